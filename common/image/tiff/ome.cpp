// The series of an OME-TIFF: one for each Image of its OME-XML.
#include <tiff.h>

#include <algorithm>
#include <array>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/tiff/layout.hpp"
#include "common/image/tiff/ome_modulo.hpp"
#include "common/image/tiff/ome_xml.hpp"
#include "common/io/words.hpp"

namespace homcert::image {
namespace {

using Node = pugi::xml_node;
using TiffFiles = std::vector<const TiffStructure*>;

constexpr size_t unassigned = SIZE_MAX;

uint64_t natural(const Node& node, const char* name, uint64_t otherwise) {
  const pugi::xml_attribute attribute = node.attribute(name);
  if (!attribute) return otherwise;
  const std::optional<uint64_t> value = parse_natural(attribute.value());
  if (!value) OmeXml::damaged(std::string(name) + " is " + excerpt(attribute.value()));
  return *value;
}

double physical_size(const Node& pixels, const std::string& axis) {
  const std::string name = "PhysicalSize" + axis;
  const double unit = micrometres_per(pixels.attribute((name + "Unit").c_str()).as_string("um"));
  return unit * parse_real(pixels.attribute(name.c_str()).value()).value_or(0);
}

std::optional<SampleType> signed_or_floating(std::string_view type) {
  if (type == "float" || type == "double") return SampleType{SampleType::floating, type == "float" ? 32U : 64U};
  if (type != "int8" && type != "int16" && type != "int32") return {};
  return SampleType{SampleType::signed_integer, type == "int8" ? 8U : type == "int16" ? 16U : 32U};
}

Node pixels_of(const Node& image) {
  const std::vector<Node> pixels = OmeXml::children(image, "Pixels");
  if (pixels.size() != 1) OmeXml::damaged("its image does not have one Pixels element");
  return pixels[0];
}

PlaneOrder declared_planes(const Node& pixels, const PageFacts& page) {
  if (natural(pixels, "SizeX", 0) != page.width || natural(pixels, "SizeY", 0) != page.height) {
    OmeXml::damaged("SizeX and SizeY are not the size of the first page");
  }
  const uint64_t channels = natural(pixels, "SizeC", 1);  // each sample of a page counts
  const std::string_view order = pixels.attribute("DimensionOrder").value();
  if (order.size() != 5 || !order.starts_with("XY") || !std::is_permutation(order.begin(), order.end(), "XYZCT")) {
    OmeXml::damaged("DimensionOrder is " + excerpt(order));
  }
  PlaneOrder declared{channels % page.samples == 0 ? channels / page.samples : channels, natural(pixels, "SizeZ", 1),
                      natural(pixels, "SizeT", 1), std::string(order.substr(2))};
  if (declared.planes() == 0) OmeXml::damaged("an axis has length 0");
  return declared;
}

// Lays out one Image.
class OmeImage {
 public:
  OmeImage(const OmeXml& xml, const TiffFiles& files, size_t series)
      : xml_(xml), files_(files), pixels_(pixels_of(xml.images[series])) {
    layout.format = "OME-TIFF";
    layout.name = xml.images[series].attribute("Name").value();
    layout.index = TiffLayout::Index::measured;
    const std::vector<Node> blocks = OmeXml::children(pixels_, "TiffData");
    blocks.empty() ? take_pages_in_turn(series) : take_named_pages(blocks);
    if (layout.depth > 1 && xml.folds_z) {
      layout.axes_refusal = coded("axis_folded_into_z");
    }
    std::ranges::copy(folded_axis_warnings(xml, xml.images[series]), std::back_inserter(layout.warnings));
    for (const Node& channel : OmeXml::children(pixels_, "Channel")) {
      layout.channel_names.emplace_back(channel.attribute("Name").value());
    }
    read_values_and_sizes();
  }

  TiffLayout layout;

 private:
  const TiffStructure& file(size_t index) const {
    if (files_[index] == nullptr) OmeXml::damaged("it does not say which file holds each plane");
    return *files_[index];
  }

  size_t file_of(const Node& data) const { return files_.size() == 1 ? 0 : xml_.file_of(data); }

  std::string planes_text() const { return std::to_string(layout.planes()) + " planes"; }

  void require_planes(size_t pages) const {
    if (layout.planes() <= pages) return;
    throw InputError("its OME-XML declares " + planes_text() + ", but it has " + std::to_string(pages) +
                     ": it is cut short, or part of a multi-file set whose other files it does not name");
  }

  void take_pages_in_turn(size_t series) {
    const Pages pages = full_pages(file(0));
    std::span<const size_t> rest = pages;
    for (size_t i = 0; i <= series; ++i) {
      if (i > 0) rest = rest.subspan(layout.planes());
      if (rest.empty()) cut_short("its OME-XML names pages that it does not have");
      const Node pixels = pixels_of(xml_.images[i]);
      if (!OmeXml::children(pixels, "TiffData").empty()) OmeXml::damaged("it does not place the planes of this image");
      static_cast<PlaneOrder&>(layout) = declared_planes(pixels, PageFacts(file(0), rest[0]));
      require_planes(rest.size());
    }
    tagged_ = {0, rest[0]};
    layout.set_pages(series + 1 == xml_.images.size() ? rest : rest.first(layout.planes()));
  }

  void take_named_pages(const std::vector<Node>& blocks) {
    tagged_ = {file_of(blocks[0]), natural(blocks[0], "IFD", 0)};
    const TiffStructure& first = file(tagged_.file);
    if (tagged_.directory >= first.directories().size()) cut_short("its OME-XML names pages that it does not have");
    const PageFacts facts(first, tagged_.directory);
    static_cast<PlaneOrder&>(layout) = declared_planes(pixels_, facts);
    size_t directories = 0;
    for (const TiffStructure* member : files_) directories += member != nullptr ? member->directories().size() : 0;
    require_planes(directories);

    layout.pages.assign(layout.planes(), {0, unassigned});
    const std::array<uint64_t, 3> origin{counted_from(blocks, "FirstC"), counted_from(blocks, "FirstZ"),
                                         counted_from(blocks, "FirstT")};
    for (const Node& data : blocks) assign_planes(data, origin);
    if (std::ranges::count(layout.pages, unassigned, &PagePlace::directory) > 0) {
      OmeXml::damaged("it does not place all its " + planes_text());
    }
    if (files_.size() > 1 || xml_.images.size() > 1) return;
    const Pages pages = full_pages(first);
    if (layout.planes() < pages.size()) {
      layout.warnings.push_back(coded("pages_not_described", {{"planes", layout.planes()}}));
    }
    PageFacts opening(first, pages[0]);
    if (layout.channels > 1) opening.photometric = facts.photometric;
    if (opening == facts) {
      tagged_.directory = pages[0];
    } else {
      layout.revisions.push_back({Revision::Kind::newly_read, "an OME-TIFF may start with a page of another kind"});
    }
  }

  // Some plane must come first, so a writer that never says 0 counts from 1.
  uint64_t counted_from(const std::vector<Node>& blocks, const char* name) {
    if (std::ranges::any_of(blocks, [&](const Node& data) { return natural(data, name, 0) == 0; })) return 0;
    layout.revisions.push_back({Revision::Kind::newly_read, "OME-XML may count its planes from 1"});
    return 1;
  }

  void assign_planes(const Node& data, const std::array<uint64_t, 3>& origin) {
    const uint64_t channel = natural(data, "FirstC", 0) - origin[0];
    const uint64_t slice = natural(data, "FirstZ", 0) - origin[1];
    const uint64_t frame = natural(data, "FirstT", 0) - origin[2];
    if (channel >= layout.channels || slice >= layout.depth || frame >= layout.frames) {
      OmeXml::damaged("a TiffData element lies outside the image");
    }
    const size_t member = file_of(data);
    const size_t directories = file(member).directories().size();
    const size_t first = layout.plane(channel, slice, frame);
    const uint64_t directory = natural(data, "IFD", 0);
    const uint64_t usual_count = data.attribute("IFD").empty() ? directories : 1;
    const uint64_t count = std::min<uint64_t>(natural(data, "PlaneCount", natural(data, "NumPlanes", usual_count)),
                                              layout.planes() - first);
    if (directory > directories || count > directories - directory) {
      cut_short("its OME-XML names pages that it does not have");
    }
    for (size_t i = 0; i < count; ++i) {
      if (layout.pages[first + i].directory != unassigned) OmeXml::damaged("a plane is given twice");
      layout.pages[first + i] = {member, directory + i};
    }
  }

  void read_values_and_sizes() {
    const TiffStructure& tags = file(tagged_.file);
    if (!tags.find(tagged_.directory, TIFFTAG_SAMPLEFORMAT)) {
      layout.true_type = signed_or_floating(pixels_.attribute("Type").value());
    }
    layout.calibration =
        make_calibration(physical_size(pixels_, "X"), physical_size(pixels_, "Y"), physical_size(pixels_, "Z"));
    if (!layout.calibration) layout.calibration = tag_calibration(tags, tagged_.directory);
  }

  const OmeXml& xml_;
  const TiffFiles& files_;
  Node pixels_;
  PagePlace tagged_;  // the page whose tags speak for the image
};

TiffSeries series_of(const std::shared_ptr<const OmeXml>& xml, const TiffFiles& files) {
  return {std::max<size_t>(xml->images.size(), 1), [xml, files](size_t series) {
            if (files.size() == 1 && xml->is_set()) {
              throw InputError("it is part of a multi-file OME-TIFF set; give one file of the set, not its folder");
            }
            TiffLayout layout = OmeImage(*xml, files, series).layout;
            if (files.size() > 1) layout.revisions.push_back({Revision::Kind::newly_read, "OME-TIFF sets are read"});
            return layout;
          }};
}

}  // namespace

std::optional<TiffSeries> ome_series(std::string_view description, const TiffStructure& file) {
  const std::shared_ptr<const OmeXml> xml = OmeXml::parse(description);
  if (!xml) return {};
  return series_of(xml, {&file});
}

TiffSeries ome_set_series(const FileBytes& first_file, const std::vector<const TiffStructure*>& files) {
  const std::shared_ptr<const OmeXml> xml = OmeXml::of_file(first_file);
  if (!xml || xml->members.empty() || xml->members.size() + 1 != files.size()) {
    throw InputError("these files are not one OME-TIFF set");
  }
  return series_of(xml, files);
}

}  // namespace homcert::image
