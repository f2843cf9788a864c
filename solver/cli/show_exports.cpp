#include "solver/cli/show_exports.hpp"

#include <cstdio>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/format/printable.hpp"
#include "common/text/written_levels.hpp"
#include "solver/lab/outputs/guard.hpp"

namespace homcert::cli {
namespace {

struct Export {
  std::string name;
  Matrix matrix;
  uint64_t rows, columns;
  std::string remark;
};

void add_boundaries(std::vector<Export>& exports, const std::string& name, const ChainComplex& complex) {
  for (size_t k = 0; k < complex.d.size(); ++k) {
    exports.push_back({name + std::to_string(k + 1), complex.d[k], complex.cells[k], complex.cells[k + 1]});
  }
}

void add_maps(std::vector<Export>& exports, const Cells& cells, Step step) {
  const Cells& left = step.result.cells;
  for (size_t k = 0; k < cells.size(); ++k) {
    const std::string degree = std::to_string(k);
    exports.push_back({'f' + degree, std::move(step.f[k]), left[k], cells[k]});
    exports.push_back({'g' + degree, std::move(step.g[k]), cells[k], left[k]});
    if (k < step.h.size()) {
      exports.push_back({'h' + degree, std::move(step.h[k]), cells[k + 1], cells[k]});
    }
  }
}

std::string bar_words(const Filtration& filtration, Bar bar) {
  const std::string birth = "from " + rank_text(filtration, bar.birth);
  return birth + (bar.death == filtration.never() ? " on" : " to " + rank_text(filtration, bar.death));
}

std::string cycles_remark(const solver::Generators& found, const std::optional<Filtration>& filtration) {
  std::string remark;
  if (filtration) {
    for (const Bar bar : found.bars) remark += "% bar " + bar_words(*filtration, bar) + '\n';
    return remark;
  }
  for (const Integer& order : found.orders) remark += ' ' + order.to_string();
  return "% orders (0 is free):" + remark + '\n';
}

// As `homcert barcode` reads them, and so ascending.
std::string levels_file(Filtration filtration) {
  std::string text = "# The level of each cell, with a line for each degree; from homcert show, and not verified\n";
  if (filtration.order == Order::descending) {
    text += "# High values entered first, so each is negated here.\n";
    for (Level& level : filtration.levels) level = 0 - level;
  }
  for (const Ranks& ranks : filtration.ranks) {
    for (size_t cell = 0; cell < ranks.size(); ++cell)
      text += (cell == 0 ? "" : " ") + rank_text(filtration, ranks[cell]);
    text += '\n';
  }
  return text;
}

void add_cycles(std::vector<Export>& exports, const solver::ReductionSequence& sequence) {
  const Cells& cells = sequence.complex(0).cells;
  for (size_t k = 0; k < cells.size(); ++k) {
    solver::Generators found = sequence.generators(k);
    exports.push_back({"cycles" + std::to_string(k), std::move(found.cycles), cells[k], found.orders.size(),
                       cycles_remark(found, sequence.filtration())});
  }
}

void write_matrix_market(AtomicFile& file, const Export& item, uint64_t modulus) {
  std::string text = "%%MatrixMarket matrix coordinate integer general\n% " + item.name + " over " +
                     ring_name(modulus) + ", from homcert show; not verified\n" + item.remark +
                     std::to_string(item.rows) + ' ' + std::to_string(item.columns) + ' ' +
                     std::to_string(item.matrix.entries()) + '\n';
  for (size_t column = 0; column < item.matrix.width(); ++column) {
    const std::string between = ' ' + std::to_string(column + 1) + ' ';
    for (const auto [row, value] : item.matrix.column(column)) {
      text += std::to_string(row + 1);
      text += between;
      text += value.to_string();
      text += '\n';
    }
    if (text.size() > 1 << 20) file.write(std::exchange(text, {}));
  }
  file.write(text);
}

struct Generator {
  size_t degree;
  size_t number;
  const Integer& order;
  Matrix::Column cycle;
  const std::optional<Filtration>& filtration;
  Bar bar;  // if there is a filtration
};

std::string in_words(const Generator& generator, const solver::CellNames& names) {
  std::string terms;
  for (const auto [cell, value] : generator.cycle) {
    const bool negative = value.is_small() ? value.small() < 0 : value.large() < 0;
    if (negative) terms += terms.empty() ? "-" : " - ";
    if (!negative && !terms.empty()) terms += " + ";
    if (!value.is_one() && value != -1) terms.append(value.to_string(), negative ? 1 : 0) += ' ';
    names.append_name(terms, generator.degree, cell);
  }
  std::string order = generator.order.is_zero() ? "free" : "order " + generator.order.to_string();
  if (generator.filtration) order = bar_words(*generator.filtration, generator.bar);
  return "  H" + std::to_string(generator.degree) + " generator " + std::to_string(generator.number + 1) + " (" +
         order + "): " + (names.has_labels() ? printable(terms) : terms);
}

// The cycles of a volume have millions of terms, too many to make a Json of each.
std::string in_json(const Generator& generator, const solver::CellNames& names) {
  std::string text = "{", name;
  if (const std::optional<Filtration>& filtration = generator.filtration) {
    Json bar;
    for (const Rank rank : {generator.bar.birth, generator.bar.death}) {
      bar.push_back(rank == filtration->never() ? Json() : level_json(filtration->levels[rank]));
    }
    text += R"("bar":)" + json_text(bar) + ',';
  }
  text += R"("cycle":[)";
  const char* separator = "";
  for (const auto [cell, value] : generator.cycle) {
    text.append(std::exchange(separator, ",")).append(R"({"cell":)").append(std::to_string(cell));
    text.append(R"(,"coefficient":")").append(value.to_string()).append(R"(","name":)");
    name.clear();
    names.append_name(name, generator.degree, cell);
    if (names.has_labels()) {
      text.append(json_text(name)) += '}';
    } else {
      (text += '"').append(name).append(R"("})");
    }
  }
  text.append(R"(],"degree":)").append(std::to_string(generator.degree));
  text.append(R"(,"order":")").append(generator.order.to_string()).append(R"("})");
  return text;
}

}  // namespace

std::vector<std::string> export_matrices(const solver::ReductionSequence& sequence, std::optional<uint64_t> step,
                                         const std::string& folder, const std::string& input, bool overwrite) {
  const ChainComplex& before = sequence.complex(step.value_or(0));
  Step reduction = step ? sequence.reduction(*step) : sequence.composite();
  std::vector<Export> exports;
  add_boundaries(exports, "d", before);
  add_boundaries(exports, "reduced_d", reduction.result);
  add_maps(exports, before.cells, std::move(reduction));
  if (!step) add_cycles(exports, sequence);

  outputs::Files files({input}, overwrite);
  std::vector<std::string> paths;
  const auto add = [&](const std::string& name, outputs::Kind kind) -> AtomicFile& {
    return files.add(paths.emplace_back(outputs::place_in(folder, name)), kind);
  };
  for (const Export& item : exports) {
    write_matrix_market(add(item.name + ".mtx", outputs::Kind::matrix), item, sequence.ring().modulus());
  }
  const std::optional<Filtration>& filtration = sequence.filtration();
  if (filtration && !step) add("levels.txt", outputs::Kind::levels).write(levels_file(*filtration));
  files.commit();
  return paths;
}

void print_generators(const solver::HomologyBasis& basis, const solver::CellNames& names,
                      std::optional<uint64_t> degree, bool json) {
  const char* separator = "";
  if (json) std::putchar('[');
  for (size_t k = 0; k < basis.degrees(); ++k) {
    if (degree && *degree != k) continue;
    const solver::Generators found = basis.generators(k);
    for (size_t j = 0; j < found.orders.size(); ++j) {
      const Generator generator{k,
                                j,
                                found.orders[j],
                                found.cycles.column(j),
                                basis.filtration(),
                                found.bars.empty() ? Bar{} : found.bars[j]};
      if (json) {
        std::printf("%s%s", std::exchange(separator, ","), in_json(generator, names).c_str());
      } else {
        std::puts(in_words(generator, names).c_str());
      }
    }
  }
  if (json) std::putchar(']');
}

}  // namespace homcert::cli
