// What the user may require beyond a true claim (spec, section 8).
#include <charconv>

#include "checker/verify.hpp"
#include "common/format/reader.hpp"

#ifdef HOMCERT_SOURCE_REPLAY
#include "checker/source/replay.hpp"
#endif

namespace homcert::checker {

Expectation Expectation::parse(const std::string& text) {
  std::string_view rest = text;
  const auto word = [&](std::string_view wanted) {
    const bool found = rest.starts_with(wanted);
    rest.remove_prefix(found ? wanted.size() : 0);
    return found;
  };
  const auto number = [&](auto& value) {
    const auto [stop, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
    return error == std::errc() && word({rest.data(), stop});
  };

  Expectation result{text, {}};
  const bool named = word("count") || (word("b") && number(result.degree.emplace()));
  const bool assigned = named && word("=");
  const bool has_min = number(result.min);
  const bool is_range = word("..");
  const bool has_max = is_range && number(result.max);
  if (!is_range) result.max = result.min;
  if (!assigned || !(has_min || has_max) || !rest.empty() || result.min > result.max) {
    throw InputError(
        Parts{"", "--expect", ' ' + text + ": write it as b1=3, count=10..20 or b0=1.."});
  }
  return result;
}

void check_ring(const Options& options, Verified& verified) {
  if (!options.ring) return;
  const auto modulus = parse_ring(*options.ring);
  if (!modulus || !Ring::exists(*modulus)) {
    throw InputError(Parts{
        "", "--ring", ' ' + *options.ring + ": write Z, or Z and a prime below 2^31, such as Z2"});
  }
  if (*modulus != verified.head.modulus) {
    throw Rejection("ring", "the certificate is over " + ring_name(verified.head.modulus) +
                                ", not " + *options.ring);
  }
  verified.checks.emplace_back("ring");
}

void check_kind(const Options& options, const Verified& verified) {
  if ((options.bars || options.at) && !verified.head.subject.filtration) {
    throw Rejection("barcode",
                    Parts{"", "--bars", " and ", "--at",
                          " need the certificate of a barcode, as homcert barcode writes"});
  }
}

#ifdef HOMCERT_SOURCE_REPLAY
void check_origin(const Options& options, Verified& verified) {
  const Pins pins{options.sources,
                  options.region,
                  options.recipe,
                  options.in_memory,
                  options.bars || options.at,
                  options.is_one_of_many};
  verified.files =
      require_origin(verified.head, pins, static_cast<unsigned>(options.threads), verified.checks);
}

void add_remarks(Verified& verified) {
  if (verified.files.empty()) return;
  Remarks remarks = remarks_on(verified.head, verified.found.count);
  verified.remarks = std::move(remarks.lines);
  verified.warnings = std::move(remarks.warnings);
  verified.densities = std::move(remarks.densities);
}
#else
void check_origin(const Options& options, Verified& /*verified*/) {
  if (options.recipe || options.region || !options.sources.empty() ||
      options.in_memory != nullptr) {
    throw InputError("this checker was built without --source and --recipe, or --region");
  }
}

void add_remarks(Verified& /*verified*/) {}
#endif

void check_expectations(const Options& options, Verified& verified) {
  const Claim& found = verified.found;
  for (const Expectation& expected : options.expectations) {
    std::optional<uint64_t> value = found.count;
    if (found.betti.empty() && (expected.degree || !value)) {
      throw Rejection("expect", Parts{"expected " + expected.text +
                                          ", but this is a barcode; name a threshold with ",
                                      "--at"});
    }
    if (verified.head.max_degree && expected.degree > verified.head.max_degree) {
      throw Rejection("expect", "expected " + expected.text + ", but that degree was not computed");
    }
    if (expected.degree) {
      value = *expected.degree < found.betti.size() ? found.betti[*expected.degree] : 0;
    }
    if (!value) {
      throw Rejection("expect",
                      "expected " + expected.text + ", but it has no count, only b0, b1 ...");
    }
    if (*value < expected.min || *value > expected.max) {
      throw Rejection("expect", "expected " + expected.text + ", found " + std::to_string(*value),
                      expected.degree);
    }
  }
  if (!options.expectations.empty()) verified.checks.emplace_back("expect");
}

}  // namespace homcert::checker
