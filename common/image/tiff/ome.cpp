// OME-XML, in the description of an OME-TIFF's first page.
#include <algorithm>
#include <new>
#include <pugixml.hpp>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/samples.hpp"
#include "common/image/tiff/layout.hpp"

namespace homcert::image {
namespace {

using Node = pugi::xml_node;

constexpr size_t unassigned = SIZE_MAX;
constexpr const char* how_to_export =
    "; to export one image, open it in Fiji (File > Import > Bio-Formats) and use File > Save As > "
    "Tiff";

[[noreturn]] void damaged(const std::string& detail) { throw InputError("its OME-XML is damaged: " + detail); }

[[noreturn]] void multi_file() {
  throw InputError(std::string("it is part of a multi-file OME-TIFF set") + how_to_export);
}

// Without any namespace prefix.
std::string_view local_name(const Node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::vector<Node> children(const Node& parent, std::string_view name) {
  std::vector<Node> found;
  for (const Node& child : parent.children()) {
    if (local_name(child) == name) found.push_back(child);
  }
  return found;
}

uint64_t natural(const Node& node, const char* name, uint64_t otherwise) {
  const pugi::xml_attribute attribute = node.attribute(name);
  if (!attribute) return otherwise;
  const std::optional<uint64_t> value = parse_natural(attribute.value());
  if (!value) damaged(std::string(name) + " is " + excerpt(attribute.value()));
  return *value;
}

double physical_size(const Node& pixels, const std::string& axis) {
  const std::string name = "PhysicalSize" + axis;
  const double unit = micrometres_per(pixels.attribute((name + "Unit").c_str()).as_string("um"));
  return unit * parse_real(pixels.attribute(name.c_str()).value()).value_or(0);
}

Node only_pixels(const Node& root) {
  if (!children(root, "BinaryOnly").empty()) multi_file();
  const std::vector<Node> images = children(root, "Image");
  if (images.empty()) damaged("it describes no image");
  std::string_view own = root.attribute("UUID").value();
  for (const Node& image : images) {
    for (const Node& pixels : children(image, "Pixels")) {
      for (const Node& data : children(pixels, "TiffData")) {
        for (const Node& uuid : children(data, "UUID")) {
          // File names are not compared, since files get renamed.
          if (own.empty()) own = trimmed(uuid.child_value());
          if (trimmed(uuid.child_value()) != own) multi_file();
        }
      }
    }
  }
  if (images.size() > 1) {
    throw InputError("this OME-TIFF holds " + std::to_string(images.size()) + " separate images (series)" +
                     how_to_export);
  }
  const std::vector<Node> pixels = children(images[0], "Pixels");
  if (pixels.size() != 1) damaged("its image does not have one Pixels element");
  return pixels[0];
}

void read_axes(const Node& pixels, const TiffFacts& facts, TiffLayout& layout) {
  if (natural(pixels, "SizeX", 0) != facts.width || natural(pixels, "SizeY", 0) != facts.height) {
    damaged("SizeX and SizeY are not the size of the first page");
  }
  const uint64_t channels = natural(pixels, "SizeC", 1);  // each sample of a page counts
  layout.channels = channels % facts.samples == 0 ? channels / facts.samples : channels;
  layout.depth = natural(pixels, "SizeZ", 1);
  layout.frames = natural(pixels, "SizeT", 1);
  if (layout.planes() == 0) damaged("an axis has length 0");
  const std::string_view order = pixels.attribute("DimensionOrder").value();
  if (order.size() != 5 || !order.starts_with("XY") || !std::is_permutation(order.begin(), order.end(), "XYZCT")) {
    damaged("DimensionOrder is " + excerpt(order));
  }
  layout.order = order.substr(2);
}

void assign_planes(const Node& data, const TiffFacts& facts, TiffLayout& layout) {
  const uint64_t channel = natural(data, "FirstC", 0);
  const uint64_t slice = natural(data, "FirstZ", 0);
  const uint64_t frame = natural(data, "FirstT", 0);
  if (channel >= layout.channels || slice >= layout.depth || frame >= layout.frames) {
    damaged("a TiffData element lies outside the image");
  }
  const size_t first = layout.plane(channel, slice, frame);
  const uint64_t directory = natural(data, "IFD", 0);
  const uint64_t usual_count = data.attribute("IFD").empty() ? facts.directories : 1;
  const uint64_t count =
      std::min<uint64_t>(natural(data, "PlaneCount", natural(data, "NumPlanes", usual_count)), layout.planes() - first);
  if (directory > facts.directories || count > facts.directories - directory) {
    cut_short("its OME-XML names pages that it does not have");
  }
  for (size_t i = 0; i < count; ++i) {
    if (layout.directories[first + i] != unassigned) damaged("a plane is given twice");
    layout.directories[first + i] = directory + i;
  }
}

void read_planes(const Node& pixels, const TiffFacts& facts, TiffLayout& layout) {
  const std::string planes = std::to_string(layout.planes()) + " planes";
  if (layout.planes() > facts.directories) {
    throw InputError("its OME-XML declares " + planes + ", but it has " + std::to_string(facts.directories) +
                     ": it is cut short, or part of a multi-file OME-TIFF set" + how_to_export);
  }
  const std::vector<Node> blocks = children(pixels, "TiffData");
  if (blocks.empty()) return;
  layout.directories.assign(layout.planes(), unassigned);
  for (const Node& data : blocks) assign_planes(data, facts, layout);
  if (std::count(layout.directories.begin(), layout.directories.end(), unassigned) > 0) {
    damaged("it does not place all its " + planes);
  }
  if (layout.planes() < facts.pages) {
    layout.warnings.push_back("its OME-XML describes " + planes + "; the other pages are not read");
  }
}

}  // namespace

std::optional<TiffLayout> ome_layout(std::string_view description, const TiffFacts& facts) {
  if (description.starts_with("\xEF\xBB\xBF")) description.remove_prefix(3);
  const auto mentions = [&](const char* word) { return description.find(word) != std::string::npos; };
  if (!trimmed(description).starts_with('<') || !(mentions("<OME") || mentions(":OME"))) return {};

  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(description.data(), description.size(), pugi::parse_default, pugi::encoding_utf8);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!parsed) damaged(parsed.description());
  if (local_name(document.document_element()) != "OME") return {};
  const Node pixels = only_pixels(document.document_element());

  TiffLayout layout;
  layout.format = "OME-TIFF";
  read_axes(pixels, facts, layout);
  if (layout.depth > 1 && mentions("ModuloAlongZ")) {
    throw InputError(std::string("this OME-TIFF folds another axis, such as angle or phase, into z") + how_to_export);
  }
  read_planes(pixels, facts, layout);
  for (const Node& channel : children(pixels, "Channel")) {
    layout.channel_names.emplace_back(channel.attribute("Name").value());
  }
  layout.calibration =
      make_calibration(physical_size(pixels, "X"), physical_size(pixels, "Y"), physical_size(pixels, "Z"));
  return layout;
}

}  // namespace homcert::image
