// `homcert convert`. It copies a certificate as it is, true or not.
#include "common/io/writer.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/homology/complexes/first_complex.hpp"
#include "solver/lab/outputs/guard.hpp"

namespace homcert::cli {
namespace {

class Convert : public Command {
 public:
  std::string name() const override { return "convert"; }
  std::string summary() const override { return "Write a certificate in the other encoding"; }

  std::vector<Option> options() override {
    return {{"CERT", "FILE", "The certificate", &input_, true},
            {"-o,--output", "OUT", "Plain JSON if it ends in .json, else compressed", &output_, true},
            {"--matrices", "", "Write the complex as boundary matrices, without mask or sources", &matrices_},
            overwrite_option(overwrite_),
            limits_.reading_option()};
  }

  int run() override {
    outputs::Files files({input_}, overwrite_);
    AtomicFile& file = files.add(output_, outputs::Kind::certificate);
    Certificate certificate = load_certificate(input_, limits_.limits().work);
    try {
      if (certificate.head.subject.filtration && certificate.claim.bars.empty()) malformed("the claim has no degree");
      if (matrices_) certificate = solver::with_matrices(std::move(certificate));
    } catch (const std::runtime_error& error) {
      throw InputError(input_ + ": " + error.what());
    }
    write_certificate(certificate, form_of(output_), [&](std::string_view bytes) { file.write(bytes); });
    files.commit();
    return 0;
  }

 private:
  std::string input_, output_;
  bool matrices_ = false, overwrite_ = false;
  LimitOptions limits_;
};

}  // namespace

std::unique_ptr<Command> convert_command() { return std::make_unique<Convert>(); }

}  // namespace homcert::cli
