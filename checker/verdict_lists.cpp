// The lists of a verdict that can have millions of items. They are written as text, since a tree of
// JSON would take ten times the memory.
#include <nlohmann/json.hpp>

#include "checker/verify.hpp"
#include "common/format/claim_text.hpp"

namespace homcert::checker {
namespace {

Json object_json(const Object& object, const Head& head) {
  Json node = {{"size", object.size}, {"counted", head.filter.passes(object.size)}};
  for (size_t axis = 0; axis < head.subject.mask.dimension(); ++axis) {
    node["first"].push_back(object.first[axis]);
    node["min"].push_back(object.min[axis]);
    node["max"].push_back(object.max[axis]);
    node["centroid"].push_back(static_cast<double>(object.sum[axis]) /
                               static_cast<double>(object.size));
  }
  return node;
}

Json pixel_json(const Mask& mask, size_t pixel) {
  Json node = {pixel % mask.width(), pixel / mask.width() % mask.height()};
  if (mask.dimension() == 3) node.push_back(pixel / mask.width() / mask.height());
  return node;
}

// A list whose items `write` appends, each with a comma. It ends with a comma of its own.
void add_list(std::string& json, const char* start, const std::function<void()>& write) {
  json += start;
  write();
  if (json.ends_with(',')) json.pop_back();
  json += "],";
}

// Calls visit(bar, birth's pixel, death's pixel) in the order in which bars are listed.
void for_placed_bars(const Verified& verified, size_t k, const auto& visit) {
  const Subject& subject = verified.head.subject;
  for (const size_t i : in_order(verified.found.bars[k])) {
    const Bar bar = verified.found.bars[k][i], place = verified.places[k][i];
    const bool ends = bar.death != subject.filtration.value().never();
    visit(bar, pixel_json(subject.mask, place.birth),
          ends ? pixel_json(subject.mask, place.death) : Json());
  }
}

}  // namespace

void add_long_lists(const Verified& verified, std::string& json) {
  const Head& head = verified.head;
  const auto add = [&](const Json& item) { json += json_text(item) + ','; };
  const auto by_degree = [&](const char* start, const std::function<void(size_t)>& write) {
    add_list(json, start, [&] {
      for (size_t k = 0; k < verified.found.bars.size(); ++k)
        add_list(json, "[", [&] { write(k); });
    });
  };
  if (verified.objects) {
    add_list(json, R"("objects":[)", [&] {
      for (const Object& object : *verified.objects) add(object_json(object, head));
    });
  }
  if (verified.lists_bars) {
    by_degree(R"("bars":[)", [&](size_t k) { json += joined(bar_texts(verified, k), ","); });
  }
  if (verified.places.empty()) return;
  const std::vector<Level>& levels = head.subject.filtration.value().levels;
  add_list(json, R"("objects":[)", [&] {
    for_placed_bars(verified, 0, [&](Bar bar, const Json& born, const Json& dies) {
      if (!is_prominent(head, bar)) return;
      add({{"peak", born},
           {"birth", level_json(levels[bar.birth])},
           {"death", dies.is_null() ? dies : level_json(levels[bar.death])}});
    });
  });
  if (!verified.lists_bars) return;
  by_degree(R"("bar_pixels":[)", [&](size_t k) {
    for_placed_bars(verified, k, [&](Bar /*bar*/, const Json& born, const Json& dies) {
      add({born, dies});
    });
  });
}

}  // namespace homcert::checker
