#include "common/image/lif/layout.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>

#include "common/format/limits.hpp"
#include "common/image/calibration.hpp"
#include "common/image/container.hpp"

namespace homcert::image::lif {
namespace {

uint64_t natural_attribute(pugi::xml_node node, const char* name) {
  const std::optional<uint64_t> value = parse_natural(node.attribute(name).value());
  if (!value) cut_short(std::string("an image has no valid ") + name);
  return product({*value});
}

uint64_t byte_step(pugi::xml_node node) {
  if (node.attribute("BitInc").as_ullong() != 0) export_instead("a LIF image whose samples are not whole bytes");
  return natural_attribute(node, "BytesInc");
}

Channel read_channel(pugi::xml_node node) {
  const uint64_t kind = natural_attribute(node, "DataType"), bits = natural_attribute(node, "Resolution");
  if (kind > 1 || bits == 0 || bits > 64 || (kind == 1 && bits != 16 && bits != 32 && bits != 64)) {
    export_instead("a LIF channel of data type " + std::to_string(kind) + " and " + std::to_string(bits) + " bits");
  }
  const SampleType type{kind == 1 ? SampleType::floating : SampleType::unsigned_integer,
                        std::max(8U, std::bit_ceil(static_cast<unsigned>(bits)))};
  Channel channel{type, byte_step(node), node.attribute("ChannelTag").as_ullong(), node.attribute("LUTName").value()};
  for (const pugi::xml_node property : node.children("ChannelProperty")) {
    const std::string_view value = property.child_value("Value");
    if (std::string_view(property.child_value("Key")) == "DyeName" && !value.empty()) channel.name = value;
  }
  return channel;
}

void read_channels(pugi::xml_node list, Layout& layout) {
  std::vector<Channel>& channels = layout.channels;
  for (const pugi::xml_node node : list.children("ChannelDescription")) {
    channels.push_back(read_channel(node));
    limits::require(channels.size(), most_channels, "channels");
  }
  if (channels.empty()) cut_short("an image has no channels");
  std::ranges::stable_sort(channels, {}, &Channel::offset);
  const auto overlap = [](const Channel& one, const Channel& next) {
    return one.offset + one.type.bits / 8 > next.offset;
  };
  if (std::ranges::adjacent_find(channels, overlap) != channels.end()) cut_short("two channels lie in one place");

  // A colour camera stores blue first.
  for (size_t first = 0; first + 3 <= channels.size(); first += 3) {
    const std::span three(channels.data() + first, 3);
    if (!std::ranges::is_permutation(three, std::array<uint64_t, 3>{1, 2, 3}, {}, &Channel::colour)) continue;
    std::ranges::stable_sort(three, {}, &Channel::colour);
    layout.colour = channels.size() == 3;
  }
}

Axis read_axis(pugi::xml_node node) {
  Axis axis{natural_attribute(node, "DimID"), natural_attribute(node, "NumberOfElements"), byte_step(node)};
  if (axis.count == 0) throw InputError("the image is empty: one of its axes has length 0");
  // The length runs from the centre of the first sample to that of the last.
  const double length = std::abs(parse_real(node.attribute("Length").value()).value_or(0));
  if (axis.count > 1) {
    axis.micrometres = length * micrometres_per(node.attribute("Unit").value()) / static_cast<double>(axis.count - 1);
  }
  return axis;
}

}  // namespace

std::string Axis::word() const {
  constexpr std::array<const char*, 7> words{"wavelength", "rotation", "xt slice", "t slice", "excitation wavelength",
                                             "tile",       "loop"};
  return id >= 5 && id - 5 < words.size() ? words[id - 5] : "axis " + std::to_string(id) + " at";
}

Layout read_layout(pugi::xml_node element) {
  if (!element.child("Data").child("SingleMoleculeDetection").empty()) {
    throw InputError("a LIF series of raw FLIM photon counts is not read; export its intensity image from LAS X");
  }
  const pugi::xml_node description = element.first_element_by_path("Data/Image/ImageDescription");
  Layout layout;
  read_channels(description.child("Channels"), layout);

  std::vector<Axis> axes;
  for (const pugi::xml_node node : description.child("Dimensions").children("DimensionDescription")) {
    if (const Axis axis = read_axis(node); axis.count > 1) axes.push_back(axis);
  }
  std::ranges::stable_sort(axes, {}, &Axis::step);
  // With channels of several sizes, a step need only clear the smallest.
  uint64_t filled = 8;
  for (const Channel& channel : layout.channels) filled = std::min<uint64_t>(filled, channel.type.bits / 8);
  const std::array<Axis*, 4> named{&layout.x, &layout.y, &layout.z, &layout.t};
  for (const Axis& axis : axes) {
    if (axis.step < filled) cut_short("the axes of an image overlap");
    filled += product({axis.count - 1, axis.step});
    if (axis.id >= 1 && axis.id <= named.size()) {
      if (named[axis.id - 1]->count > 1) export_instead("a LIF image that has one axis twice");
      *named[axis.id - 1] = axis;
    } else {
      layout.others.insert(layout.others.begin(), axis);
      layout.series = product({layout.series, axis.count});
    }
  }
  limits::require(layout.series, most_series, "series");
  return layout;
}

}  // namespace homcert::image::lif
