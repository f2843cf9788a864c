// homcert._solver. It gives certificates, and no result: those come from the checker.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "common/format/parallel.hpp"
#include "common/format/reader.hpp"
#include "common/recipe/markers.hpp"
#include "python/native/request.hpp"
#include "python/native/waiting.hpp"
#include "solver/homology/complexes/components.hpp"
#include "solver/lab/count.hpp"
#include "solver/lab/host/system_host.hpp"
#include "solver/lab/outputs/guard.hpp"

namespace homcert::python {
namespace {

// An error becomes a ValueError that holds its JSON.
template <class Work>
auto run(Work work, const nb::list& lent, bool brief) try {
  return result_of(std::move(work), lent, brief);
} catch (const std::runtime_error& error) {
  PyErr_SetObject(PyExc_ValueError, to_text(json_text(told_json(message_of(error)))).ptr());
  throw nb::python_error();
}

Inputs inputs_of(const Request& request, const Recipe& recipe, unsigned threads) {
  Inputs inputs;
  for (const Origin& source : request.sources) inputs.data.push_back(read_origin(source, threads));
  if (const std::optional<Origin> region = region_of(request, recipe)) inputs.region = read_origin(*region, threads);
  if (recipe.region && !inputs.region) throw RecipeError(coded("region_not_given"));
  return inputs;
}

nb::bytes solve(nb::handle given, bool colocalize, const std::string& ring, int form, unsigned threads, bool brief) {
  if (threads == 0) threads = static_cast<unsigned>(default_threads());
  nb::list lent;
  const Request held = read_request(given, lent);
  lab::CountRequest request;
  request.recipe = held.recipe.value_or(RecipeChoice{});
  request.solving = {.form = static_cast<solver::StepForm>(form), .threads = threads};
  request.colocalize = colocalize;
  request.ring = ring;
  request.read_sources = [held, threads](const Recipe& recipe) { return inputs_of(held, recipe, threads); };
  if (held.complex) request.complex = [complex = held.complex] { return complex(true); };
  // The package has the checker as a module of its own, and asks that next.
  auto work = [request = std::move(request)] {
    std::string certificate;
    lab::SystemHost host;
    lab::count(request, host, [&](std::string_view bytes) { certificate += bytes; });
    return certificate;
  };
  const std::string certificate = run(std::move(work), lent, brief);
  return nb::bytes(certificate.data(), certificate.size());
}

// Its canonical text, and the paths that it names for "region", "within" and "outside".
nb::tuple settled_recipe(nb::handle given) {
  nb::list lent;
  const Recipe recipe =
      run([request = read_request(given, lent)] { return request.recipe.value().settled(); }, lent, true);
  const auto bytes = [](const std::string& path) { return nb::bytes(path.data(), path.size()); };
  return nb::make_tuple(recipe_json(recipe), bytes(recipe.region_path), bytes(recipe.within.path),
                        bytes(recipe.outside.path));
}

Head read_head(std::string_view certificate) {
  Budget budget;
  return std::move(Reader(certificate, budget).head());
}

void label(nb::handle certificate, nb::handle zeros) {
  nb::list lent;
  auto work = [bytes = borrow_bytes(certificate, lent), out = borrow_bytes(zeros, lent)] {
    Head head = read_head(bytes);
    const size_t width = head.subject.mask.width();
    if (out.size() != head.subject.mask.rows() * width * sizeof(uint32_t)) throw InputError("the labels do not fit");
    auto* const labels = reinterpret_cast<uint32_t*>(const_cast<char*>(out.data()));
    uint32_t count = 0;
    solver::for_each_object(std::move(head.subject.mask), head.subject.connectivity, [&](const auto& spans) {
      uint64_t size = 0;
      for (const solver::Span& span : spans) size += span.end - span.begin;
      if (!head.filter.passes(size)) return;
      ++count;
      for (const auto [row, begin, end] : spans) std::fill_n(labels + row * width + begin, end - begin, count);
    });
    return count;
  };
  run(std::move(work), lent, false);
}

nb::list markers(nb::handle certificate, nb::handle given) {
  nb::list lent;
  auto work = [bytes = borrow_bytes(certificate, lent), request = read_request(given, lent)] {
    const Head head = read_head(bytes);
    const Inputs inputs = inputs_of(request, request.recipe.value_or(RecipeChoice{}).settled(), 1);
    std::vector<Input> all = inputs.data;
    if (inputs.region) all.push_back(*inputs.region);
    Segmentation segmentation;
    read_markers(segmentation, match_inputs(head, all).data, parse_recipe(head.recipe));
    std::vector<std::vector<float>> pixels;
    for (const Marker& marker : segmentation.markers) {
      std::visit([&](auto samples) { pixels.emplace_back(samples.begin(), samples.end()); },
                 marker.raw.whole().samples);
    }
    return pixels;
  };
  nb::list buffers;
  for (const std::vector<float>& pixels : run(std::move(work), lent, false)) buffers.append(to_buffer(pixels));
  return buffers;
}

void save(nb::handle certificate, nb::handle name, const nb::list& sources, bool overwrite) {
  nb::list lent;
  std::vector<std::string> inputs;
  for (const nb::handle source : sources) inputs.emplace_back(borrow_bytes(source, lent));
  auto work = [bytes = borrow_bytes(certificate, lent), path = std::string(borrow_bytes(name, lent)), inputs,
               overwrite] {
    outputs::Files files(inputs, overwrite);
    files.add(path, outputs::Kind::certificate).write(bytes);
    files.commit();
    return true;
  };
  run(std::move(work), lent, true);
}

}  // namespace
}  // namespace homcert::python

NB_MODULE(_solver, module) {
  module.attr("version") = HOMCERT_VERSION;
  module.def("solve", homcert::python::solve);
  module.def("read_recipe", homcert::python::settled_recipe);
  module.def("label", homcert::python::label);
  module.def("markers", homcert::python::markers);
  module.def("save", homcert::python::save);
}
