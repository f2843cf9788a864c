// The XML of Fiji's Cell Counter. A marker has the pixel that was clicked, and the plane that was shown.
#include <pugixml.hpp>

#include "common/format/errors.hpp"
#include "common/text/numbers.hpp"
#include "solver/lab/tune/point_file.hpp"

namespace homcert::tune {

PointFile read_cell_counter(std::string_view text) {
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!parsed) throw InputError(std::string("its XML is damaged or cut short: ") + parsed.description());
  const pugi::xml_node data = document.document_element().child("Marker_Data");
  if (data.empty()) throw InputError("it is XML, but not Cell Counter's: it has no Marker_Data");

  PointFile found;
  for (const pugi::xml_node type : data.children("Marker_Type")) {
    for (const pugi::xml_node marker : type.children("Marker")) {
      const auto x = read_decimal(marker.child_value("MarkerX")), y = read_decimal(marker.child_value("MarkerY"));
      const auto plane = small_whole_number(marker.child("MarkerZ").text().as_string("0"));
      if (!x || !y || !plane) {
        throw InputError("marker " + std::to_string(found.points.size() + 1) +
                         " needs numbers as its MarkerX and MarkerY, and a whole number as its MarkerZ");
      }
      found.points.push_back({.x = *x, .y = *y, .plane = *plane, .counter = natural(type.child_value("Type"))});
    }
  }
  return found;
}

}  // namespace homcert::tune
