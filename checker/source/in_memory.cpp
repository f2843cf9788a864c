#include "checker/source/in_memory.hpp"

#include "checker/source/compare.hpp"
#include "common/io/ranking.hpp"
#include "common/io/subjects.hpp"

namespace homcert::checker {
namespace {

// Only then is there no doubt what the foreground is.
template <class T>
bool is_plain_mask(std::span<const T> samples) {
  const auto on = std::ranges::find_if(samples, [](T value) { return value > T{0}; });
  return std::ranges::all_of(
      samples, [&](T value) { return value == T{0} || (on != samples.end() && value == *on); });
}

}  // namespace

bool compare_directly(const Head& head, const InMemory& given, bool has_recipe) {
  const bool lone =
      given.sources.size() == 1 && !given.region && !has_recipe && head.sources.empty();
  const Array* array = lone ? std::get_if<Array>(given.sources.data()) : nullptr;
  if (array == nullptr && !given.complex) return false;
  if (array == nullptr && (!given.sources.empty() || given.region || has_recipe)) {
    throw InputError("a complex is compared by itself, with no other source and no recipe");
  }
  const Subject& recorded = head.subject;
  const auto compare = [&](Subject found) {
    if (head.stop_at && found.filtration) stop_levels(found, *head.stop_at);
    compare_subjects(recorded, found);
  };
  if (array != nullptr) {
    if (recorded.kind != ComplexKind::cubical) differ("its complex is not that of an array");
    const auto order =
        recorded.filtration ? std::optional(recorded.filtration->order) : std::nullopt;
    const auto is_mask = [](auto samples) { return is_plain_mask(samples); };
    if (!order && !given.nonzero_is_foreground && !std::visit(is_mask, array->samples)) {
      differ("it records no sources and no threshold, and " + array->name +
             " is not a mask of 0 and one value above");
    }
    compare(array_subject(array->samples, array->shape, recorded.connectivity, order));
  } else if (given.complex) {
    if (recorded.kind != given.complex->kind) differ("its complex is of another kind");
    head.stop_at ? compare(*given.complex) : compare_subjects(recorded, *given.complex);
  }
  return true;
}

Input read_source(const Head& head, const Origin& origin, unsigned threads) {
  Input input = read_origin(origin, threads);
  const Array* array = std::get_if<Array>(&origin);
  const auto is_recorded = [&](const std::string& hash) {
    return std::ranges::count(head.sources, hash, &Source::sha256) > 0;
  };
  if (array == nullptr || head.sources.empty() || is_recorded(input.sha256.get())) return input;
  const bool from_arrays =
      std::ranges::any_of(head.sources, [](const Source& s) { return s.name.ends_with(".npy"); });
  if (!from_arrays) differ("it was made from files, so give those in place of arrays");
  const std::optional<std::string> hash = hash_in_another_type(*array, is_recorded);
  if (!hash) {
    differ(array->name +
           " has other values, or another shape, than each array that it was made from");
  }
  input.sha256 = std::async(std::launch::deferred, [found = *hash] { return found; });
  return input;
}

void require_one_type_each(const std::vector<Input>& given) {
  for (const Input& array : given) {
    if (array.files[0].lent.empty()) continue;
    const std::string& header = *array.files[0].bytes;
    for (const Input& other : given) {
      if (other.sha256.get() != array.sha256.get() || other.files[0].bytes->starts_with(header)) {
        continue;
      }
      throw InputError(array.path + " and " + other.path +
                       " are one source in two types; give both in one type");
    }
  }
}

}  // namespace homcert::checker
