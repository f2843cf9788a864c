#include "solver/lab/batch/company.hpp"

#include <algorithm>
#include <map>

#include "common/format/reader.hpp"
#include "common/recipe/inputs.hpp"

namespace homcert::batch {
namespace {

// About the bytes that it will take until its row is finished. A verdict grows with the image.
uint64_t weight_of(const report::Question& question) {
  Budget budget = Budget::for_file(question.certificate.size(), question.check.checker.limits.work);
  Reader reader(question.certificate, budget);
  const Subject& subject = reader.head().subject;
  return question.certificate.size() + (subject.is_image() ? subject.mask.rows() * subject.mask.width() : 0);
}

}  // namespace

std::vector<Company> companies_of(const std::vector<Row>& rows, const std::vector<size_t>& numbers, size_t workers) {
  std::map<std::pair<std::vector<std::string>, std::string>, Company> by_files;
  for (const size_t number : numbers) by_files[{rows[number].files, rows[number].region}].push_back(number);
  std::vector<Company> companies;
  for (const auto& [files, all] : by_files) {
    const size_t count = std::min(all.size(), workers);
    for (size_t i = 0; i < count; ++i) {
      companies.emplace_back(all.data() + all.size() * i / count, all.data() + all.size() * (i + 1) / count);
    }
  }
  std::ranges::sort(companies);
  return companies;
}

void work_in_company(const Company& company, const std::function<report::Question&(size_t)>& ask,
                     const std::function<void(size_t)>& finish) {
  constexpr uint64_t most_weight = 1 << 27, most_at_once = 128;  // a command has room for only so many recipes
  const OpenFiles open;
  if (company.size() == 1) return finish(company[0]);
  for (size_t asked = 0, finished = 0; finished < company.size();) {
    std::vector<report::Question*> questions;
    for (uint64_t weight = 0; asked < company.size() && weight < most_weight && questions.size() < most_at_once;
         ++asked) {
      try {
        report::Question& question = ask(company[asked]);
        weight += weight_of(question);
        questions.push_back(&question);
      } catch (const std::exception&) {
        continue;  // by itself, the row will name the cause
      }
    }
    report::answer_together(questions);
    while (finished < asked) finish(company[finished++]);
  }
}

}  // namespace homcert::batch
