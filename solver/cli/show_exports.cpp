#include "solver/cli/show_exports.hpp"

#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/format/printable.hpp"
#include "common/io/atomic_file.hpp"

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

void add_cycles(std::vector<Export>& exports, const solver::ReductionSequence& sequence) {
  const Cells& cells = sequence.complex(0).cells;
  for (size_t k = 0; k < cells.size(); ++k) {
    solver::Generators found = sequence.generators(k);
    std::string remark = "% orders (0 is free):";
    for (const Integer& order : found.orders) remark += ' ' + order.to_string();
    exports.push_back(
        {"cycles" + std::to_string(k), std::move(found.cycles), cells[k], found.orders.size(), remark + '\n'});
  }
}

void write_matrix_market(const std::string& path, const Export& item, uint64_t modulus) {
  AtomicFile file(path);
  std::string text = "%%MatrixMarket matrix coordinate integer general\n% " + item.name + " over " +
                     ring_name(modulus) + ", from homcert show; not verified\n" + item.remark +
                     std::to_string(item.rows) + ' ' + std::to_string(item.columns) + ' ' +
                     std::to_string(item.matrix.entries()) + '\n';
  for (size_t column = 0; column < item.matrix.width(); ++column) {
    for (const auto [row, value] : item.matrix.column(column)) {
      text += std::to_string(row + 1) + ' ' + std::to_string(column + 1) + ' ';
      text += value.to_string() + '\n';
    }
    if (text.size() > 1 << 20) file.write(std::exchange(text, {}));
  }
  file.write(text);
  file.commit();
}

struct Generator {
  size_t degree;
  size_t number;
  const Integer& order;
  Matrix::Column cycle;
};

std::string in_words(const Generator& generator, const solver::CellNames& names) {
  std::string terms;
  for (const auto [cell, value] : generator.cycle) {
    const mpz_class coefficient = value.to_mpz();
    if (coefficient < 0) terms += terms.empty() ? "-" : " - ";
    if (coefficient > 0 && !terms.empty()) terms += " + ";
    if (abs(coefficient) != 1) terms += mpz_class(abs(coefficient)).get_str() + ' ';
    terms += names.name(generator.degree, cell);
  }
  const std::string order = generator.order.is_zero() ? "free" : "order " + generator.order.to_string();
  return printable("  H" + std::to_string(generator.degree) + " generator " + std::to_string(generator.number + 1) +
                   " (" + order + "): " + terms);
}

std::string in_json(const Generator& generator, const solver::CellNames& names) {
  Json cycle = Json::array();
  for (const auto [cell, value] : generator.cycle) {
    cycle.push_back({{"cell", cell}, {"coefficient", value.to_string()}, {"name", names.name(generator.degree, cell)}});
  }
  return json_text({{"degree", generator.degree}, {"order", generator.order.to_string()}, {"cycle", std::move(cycle)}});
}

}  // namespace

std::vector<std::string> export_matrices(const solver::ReductionSequence& sequence, std::optional<uint64_t> step,
                                         const std::string& folder, const std::string& input) {
  const ChainComplex& before = sequence.complex(step.value_or(0));
  Step reduction = step ? sequence.reduction(*step) : sequence.composite();
  std::vector<Export> exports;
  add_boundaries(exports, "d", before);
  add_boundaries(exports, "reduced_d", reduction.result);
  add_maps(exports, before.cells, std::move(reduction));
  if (!step) add_cycles(exports, sequence);

  std::vector<std::string> paths;
  for (const Export& item : exports) {
    paths.push_back(folder + (folder.ends_with('/') ? "" : "/") + item.name + ".mtx");
    require_not_an_input(paths.back(), {input});
  }
  if (mkdir(folder.c_str(), 0777) != 0 && errno != EEXIST) {
    throw InputError(folder + ": cannot make this folder: " + std::strerror(errno));
  }
  for (size_t i = 0; i < exports.size(); ++i) {
    write_matrix_market(paths[i], exports[i], sequence.ring().modulus());
  }
  return paths;
}

void print_generators(const solver::ReductionSequence& sequence, const solver::CellNames& names,
                      std::optional<uint64_t> degree, bool json) {
  const char* separator = "";
  if (json) std::putchar('[');
  for (size_t k = 0; k < sequence.complex(0).cells.size(); ++k) {
    if (degree && *degree != k) continue;
    const solver::Generators found = sequence.generators(k);
    for (size_t j = 0; j < found.orders.size(); ++j) {
      const Generator generator{k, j, found.orders[j], found.cycles.column(j)};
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
