// A LIF file is a project: XML that describes a tree of images, and then a block of memory for each.
#pragma once

#include <cstdint>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "common/image/file_bytes.hpp"

namespace homcert::image::lif {

struct Block {
  uint64_t position = 0, size = 0;
};

struct StoredImage {
  pugi::xml_node element;
  Block block;

  std::string path() const;  // its folders and its name
};

// In the order of the XML, which is left in `document`.
std::vector<StoredImage> read_project(const FileBytes& file, pugi::xml_document& document);

}  // namespace homcert::image::lif
