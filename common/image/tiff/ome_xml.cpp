#include "common/image/tiff/ome_xml.hpp"

#include <new>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/tiff/layout.hpp"
#include "common/io/words.hpp"

namespace homcert::image {
namespace {

std::string_view local_name(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

}  // namespace

std::shared_ptr<const OmeXml> OmeXml::parse(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  const auto mentions = [&](const char* word) { return text.find(word) != std::string::npos; };
  if (!trimmed(text, white_space).starts_with('<') || !(mentions("<OME") || mentions(":OME"))) return nullptr;

  auto xml = std::make_shared<OmeXml>();
  const pugi::xml_parse_result parsed =
      xml->document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!parsed) damaged(parsed.description());
  const Node root = xml->document_.document_element();
  if (local_name(root) != "OME") return nullptr;
  xml->uuid = root.attribute("UUID").value();
  xml->images = children(root, "Image");
  xml->folds_an_axis = mentions("ModuloAlong");
  xml->folds_z = mentions("ModuloAlongZ");
  for (const Node& pointer : children(root, "BinaryOnly")) {
    xml->metadata_file = {pointer.attribute("UUID").value(), pointer.attribute("MetadataFile").value()};
  }
  if (xml->images.empty() && !xml->metadata_file) damaged("it describes no image");
  xml->list_members();
  return xml;
}

std::shared_ptr<const OmeXml> OmeXml::of_file(const FileBytes& source) {
  if (!is_tiff(*source.bytes)) return parse(*source.bytes);
  const TiffStructure file(source);
  if (file.find(0, lsm_tag)) return nullptr;
  for (const std::string_view text : descriptions(file, full_pages(file)[0])) {
    if (std::shared_ptr<const OmeXml> xml = parse(text)) return xml;
  }
  return nullptr;
}

std::vector<pugi::xml_node> OmeXml::children(const Node& parent, std::string_view name) {
  std::vector<Node> found;
  for (const Node& child : parent.children()) {
    if (local_name(child) == name) found.push_back(child);
  }
  return found;
}

void OmeXml::damaged(const std::string& detail) { throw InputError("its OME-XML is damaged: " + detail); }

// The name of a lone member is not compared, since files get renamed.
bool OmeXml::is_set() const {
  return metadata_file || members.size() > 1 || (members.size() == 1 && !uuid.empty() && members[0].uuid != uuid);
}

size_t OmeXml::file_of(const Node& tiff_data) const {
  const std::vector<Node> elements = children(tiff_data, "UUID");
  return elements.empty() ? 0 : places_.at(named_in(elements[0])) + 1;
}

OmeFile OmeXml::named_in(const Node& uuid_element) const {
  OmeFile file{std::string(trimmed(uuid_element.child_value(), white_space)),
               uuid_element.attribute("FileName").value()};
  if (const auto known = name_of_uuid_.find(file.uuid); file.name.empty() && known != name_of_uuid_.end()) {
    file.name = known->second;
  }
  return file;
}

void OmeXml::list_members() {
  std::vector<Node> elements;
  for (const Node& image : images) {
    for (const Node& pixels : children(image, "Pixels")) {
      for (const Node& data : children(pixels, "TiffData")) {
        for (const Node& element : children(data, "UUID")) elements.push_back(element);
      }
    }
  }
  // A file's name need not be given at each mention.
  for (const Node& element : elements) {
    if (const OmeFile file = named_in(element); !file.name.empty()) name_of_uuid_.emplace(file.uuid, file.name);
  }
  for (const Node& element : elements) {
    const OmeFile file = named_in(element);
    if (places_.emplace(file, members.size()).second) members.push_back(file);
  }
}

}  // namespace homcert::image
