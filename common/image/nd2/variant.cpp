#include "common/image/nd2/variant.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <pugixml.hpp>

#include "common/format/limits.hpp"
#include "common/image/calibration.hpp"
#include "common/image/container.hpp"
#include "common/image/cursor.hpp"
#include "common/image/nd2/chunks.hpp"
#include "common/io/words.hpp"

namespace homcert::image::nd2 {
namespace {

enum Tag : uint8_t { boolean = 1, int32, uint32, int64, uint64, real64, pointer, utf16, array, level = 11, zlib = 76 };

class VariantParser {
 public:
  void read_binary(std::string_view bytes, uint64_t count, size_t depth, Variant& parent) {
    Cursor cursor(bytes, "the metadata");
    for (; count > 0 && !cursor.rest().empty(); --count) {
      const size_t before = cursor.rest().size();
      const uint64_t tag = cursor.natural(1), name_units = cursor.natural(1);
      if (tag == zlib) {
        cursor.take(10);
        return read_compressed(cursor.rest(), depth + 1, parent);
      }
      Variant& value = add_child(parent, depth);
      value.name = utf8_from_utf16(cursor.take(2 * name_units));
      if (tag != level) {
        read_value(tag, cursor, value);
        continue;
      }
      // Its length counts from its tag, and leaves out the table of offsets that follows.
      const uint64_t items = cursor.natural(4), length = cursor.natural(8);
      read_binary(cursor.take(length - std::min<uint64_t>(length, before - cursor.rest().size())), items, depth + 1,
                  value);
      cursor.take(std::min<uint64_t>(8 * items, cursor.rest().size()));
    }
  }

  void read_xml(pugi::xml_node node, size_t depth, Variant& parent) {
    for (const pugi::xml_node child : node.children()) {
      if (child.type() != pugi::node_element) continue;
      Variant& value = add_child(parent, depth);
      value.name = child.name();
      const std::string_view type = child.attribute("runtype").value();
      const pugi::xml_attribute content = child.attribute("value");
      if (type == "bool") {
        value.number = content.as_bool() ? 1 : 0;
      } else if (type.starts_with("lx_") || type == "double" || type == "float") {
        value.number = parse_real(content.value());
      } else {
        value.text = content.value();
      }
      read_xml(child, depth + 1, value);
    }
  }

 private:
  static constexpr size_t deepest = 64;
  static constexpr uint64_t most_values = 1 << 22, most_inflated_bytes = 1 << 27;

  Variant& add_child(Variant& parent, size_t depth) {
    limits::require(depth, deepest, "levels of metadata");
    limits::require(++values_, most_values, "values of metadata");
    return parent.children.emplace_back();
  }

  void read_compressed(std::string_view stream, size_t depth, Variant& parent) {
    limits::require(depth, deepest, "levels of metadata");
    for (size_t room = 4 * stream.size() + 64;; room *= 4) {
      limits::require(inflated_ += room, most_inflated_bytes, "bytes of compressed metadata");
      const Buffer bytes = allocate(room);
      if (const std::optional<size_t> size = inflate_into(stream, {bytes.get(), room})) {
        return read_binary({reinterpret_cast<const char*>(bytes.get()), *size}, 1, depth, parent);
      }
    }
  }

  static void read_value(uint64_t tag, Cursor& cursor, Variant& value) {
    if (tag == boolean) {
      value.number = cursor.natural(1) != 0 ? 1 : 0;
    } else if (tag == int32) {
      value.number = cursor.int32();
    } else if (tag == int64) {
      value.number = static_cast<double>(static_cast<int64_t>(cursor.natural(8)));
    } else if (tag == uint32 || tag == uint64 || tag == pointer) {
      value.number = static_cast<double>(cursor.natural(tag == uint32 ? 4 : 8));
    } else if (tag == real64) {
      value.number = std::bit_cast<double>(cursor.natural(8));
    } else if (tag == utf16) {
      value.text = utf8_from_utf16(cursor.rest());
      while (cursor.natural(2) != 0) continue;
    } else if (tag == array) {
      value.text = cursor.take(cursor.natural(8));
    } else {
      cut_short("its metadata has a value of the unknown type " + std::to_string(tag));
    }
  }

  uint64_t values_ = 0, inflated_ = 0;
};

}  // namespace

const Variant& Variant::operator[](std::string_view key) const {
  static const Variant absent;
  const auto found = std::ranges::find(children, key, &Variant::name);
  return found == children.end() ? absent : *found;
}

const Variant& Variant::unwrapped() const {
  if (children.size() != 1) return *this;
  const std::string& only = children[0].name;
  const bool wrapper = only.empty() || only == "no_name" || only == "variant" || only.starts_with("SLx");
  return wrapper ? children[0].unwrapped() : *this;
}

uint64_t Variant::natural(uint64_t if_absent) const {
  if (!number) return if_absent;
  if (!(*number >= 0 && *number <= UINT32_MAX) || *number != std::floor(*number)) {
    cut_short("its metadata has no valid " + excerpt(name));
  }
  return static_cast<uint64_t>(*number);
}

Variant parse_variant(std::string_view bytes) {
  Variant root;
  if (bytes.starts_with('<')) {
    pugi::xml_document document;
    parse_metadata_xml(before_nul(bytes), document);
    VariantParser().read_xml(document, 0, root);
  } else {
    VariantParser().read_binary(bytes, 1, 0, root);
  }
  return root.unwrapped();
}

}  // namespace homcert::image::nd2
