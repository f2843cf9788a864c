#include "common/image/lif/project.hpp"

#include <map>

#include "common/image/calibration.hpp"
#include "common/image/container.hpp"
#include "common/image/cursor.hpp"
#include "common/io/words.hpp"

namespace homcert::image::lif {
namespace {

using Blocks = std::map<std::string, Block>;

constexpr uint64_t block_mark = 0x70, field_mark = 0x2A;
constexpr uint64_t xml_start = 13;
constexpr size_t deepest_folder = 64;

Blocks read_blocks(const FileBytes& file, uint64_t position, size_t size_bytes) {
  Blocks blocks;
  while (position < file.size()) {
    // Some files end in padding. A block that is missed because of damage is noticed when it is looked for.
    if (file.read(position, 1)[0] != block_mark) break;
    const std::string header = file.read(position, 14 + size_bytes);
    Cursor cursor(header, "a block");
    cursor.take(8);
    const bool marked = cursor.natural(1) == field_mark;
    const uint64_t size = cursor.natural(size_bytes);
    if (!marked || cursor.natural(1) != field_mark)
      cut_short("no block starts at position " + std::to_string(position));
    const std::string name = read_metadata(file, position + header.size(), 2 * cursor.natural(4));
    position += header.size() + name.size();
    require_backing(size, file.size() - position, 1);
    blocks[utf8_from_utf16(name)] = {position, size};
    position += size;
  }
  return blocks;
}

Block block_of(pugi::xml_node element, const Blocks& blocks) {
  const pugi::xml_node memory = element.child("Memory");
  const char* name = memory.attribute("MemoryBlockID").value();
  if (const auto found = blocks.find(name); found != blocks.end()) return found->second;
  if (parse_natural(memory.attribute("Size").value()).value_or(0) != 0) {
    cut_short("the block " + excerpt(name) + " is missing");
  }
  return {};
}

void collect_images(pugi::xml_node parent, const Blocks& blocks, size_t depth, std::vector<StoredImage>& images) {
  if (depth > deepest_folder) cut_short("its folders are nested too deeply");
  for (const pugi::xml_node element : parent.children("Element")) {
    const Block block = block_of(element, blocks);
    const pugi::xml_node data = element.child("Data");
    if (!data.child("Image").empty() || data.child("SingleMoleculeDetection").attribute("IsImage").as_bool()) {
      images.push_back({element, block});
    }
    collect_images(element.child("Children"), blocks, depth + 1, images);
  }
}

}  // namespace

std::string StoredImage::path() const {
  std::string text = element.attribute("Name").value();
  const auto folder_of = [](pugi::xml_node node) { return node.parent().parent(); };
  // The outermost element is the project itself.
  for (auto folder = folder_of(element); folder_of(folder).type() == pugi::node_element; folder = folder_of(folder)) {
    text.insert(0, 1, '/').insert(0, folder.attribute("Name").value());
  }
  return text;
}

std::vector<StoredImage> read_project(const FileBytes& file, pugi::xml_document& document) {
  const uint64_t xml_bytes = 2 * load_unsigned(file.read(xml_start - 4, 4).data(), 4, false);
  const std::string xml = utf8_from_utf16(read_metadata(file, xml_start, xml_bytes));
  if (xml == "LMS_Object_File") export_instead("a Leica LOF file");
  parse_metadata_xml(xml, document);
  const pugi::xml_node root = document.document_element();
  if (std::string_view(root.name()) == "LMSDataContainerEnhancedHeader") export_instead("a Leica LIFEXT file");
  const std::string_view version = root.attribute("Version").value();
  if (version != "1" && version != "2") export_instead("LIF version " + excerpt(version));

  std::vector<StoredImage> images;
  collect_images(root, read_blocks(file, xml_start + xml_bytes, version == "1" ? 4 : 8), 0, images);
  return images;
}

}  // namespace homcert::image::lif
