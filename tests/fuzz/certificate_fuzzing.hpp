// What must hold for any bytes that are given to the checker.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>

#include "checker/verify.hpp"
#include "common/format/claim_text.hpp"
#include "common/format/reader.hpp"

namespace homcert::fuzzing {

// Anything else that verify() throws is a fault, and ends the program.
inline checker::Verdict verdict_on(std::string_view file, bool as_barcode) {
  checker::Options options;
  options.max_work = 1 << 22;
  options.objects = file.size() % 2 == 0;
  options.bars = as_barcode;
  if (as_barcode) options.at = "5";
  try {
    return checker::verify(file, options);
  } catch (const Rejection& rejection) {
    return rejection;
  } catch (const InputError& error) {
    return checker::Unchecked{error.what()};
  } catch (const LimitError& error) {
    return checker::Unchecked{error.what()};
  }
}

// No step changes the Euler number, so this catches many false results.
inline bool is_plausible(std::string_view file, const checker::Verified& verified) {
  const auto& filtration = verified.head.subject.filtration;
  if (!filtration) return euler_number(verified.found.betti) == euler_number(verified.cells);

  const Rank never = filtration->never();
  std::vector<uint64_t> endless;
  for (const std::vector<Bar>& bars : verified.found.bars) {
    if (std::ranges::any_of(bars, [&](Bar bar) { return bar.birth >= bar.death || bar.death > never; })) return false;
    endless.push_back(std::ranges::count(bars, never, &Bar::death));
  }
  if (verified.head.max_degree) return true;
  const auto all_enter = [&](const Ranks& ranks) { return std::ranges::count(ranks, never) == 0; };
  Budget budget = Budget::for_file(file.size(), std::nullopt);
  Reader reader(file, budget);  // the checker has freed the ranks
  return !std::ranges::all_of(reader.head().subject.filtration.value().ranks, all_enter) ||
         euler_number(endless) == euler_number(verified.cells);
}

inline void check_certificate(std::string_view file, bool as_barcode = false) {
  const checker::Verdict verdict = verdict_on(file, as_barcode);
  const std::string json = checker::verdict_json("input", verdict);
  const std::string text = checker::verdict_text("input", verdict);
  if (std::ranges::count(json, '\n') != 1 || text.find('\033') != std::string::npos) std::abort();

  const auto* verified = std::get_if<checker::Verified>(&verdict);
  if (verified == nullptr) return;
  if (!is_plausible(file, *verified)) std::abort();
  if (verified->head.subject.filtration && !as_barcode) check_certificate(file, true);
}

}  // namespace homcert::fuzzing
