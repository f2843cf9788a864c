// Solves a small image in memory, and believes the answer only once it is verified.
#include <homcert/checker.hpp>
#include <homcert/solver.hpp>
#include <iostream>

int main() {
  const std::vector<uint8_t> pixels = {1, 1, 1, 0, 0,  //
                                       1, 0, 1, 0, 1,  //
                                       1, 1, 1, 0, 0};
  const homcert::Solution solution = homcert::solve_array(pixels, {3, 5});
  const homcert::CheckResult result = homcert::check(solution.certificate);
  if (result.status != homcert::CheckResult::verified) {
    std::cerr << result.json;
    return 1;
  }
  std::cout << "objects: " << result.betti[0] << ", holes: " << result.betti[1] << '\n';
}
