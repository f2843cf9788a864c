// OME-XML, and the files that it puts its planes in.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "common/image/file_bytes.hpp"

namespace homcert::image {

// Either part may be empty.
struct OmeFile {
  std::string uuid;
  std::string name;

  auto operator<=>(const OmeFile&) const = default;  // NOLINT(modernize-use-nullptr): it compares with 0
};

class OmeXml {
 public:
  using Node = pugi::xml_node;

  // Null if the text is not OME-XML. Throws InputError if it is damaged.
  static std::shared_ptr<const OmeXml> parse(std::string_view text);
  // The same, for a whole file: an OME-TIFF, or the XML that is a set's companion.
  static std::shared_ptr<const OmeXml> of_file(const FileBytes& source);

  // By name, without any namespace prefix.
  static std::vector<Node> children(const Node& parent, std::string_view name);
  [[noreturn]] static void damaged(const std::string& detail);

  // True if it needs files other than its own.
  bool is_set() const;
  // 0 for the file that holds the XML, or one more than the place in `members`.
  size_t file_of(const Node& tiff_data) const;

  std::string uuid;
  std::vector<Node> images;
  std::vector<OmeFile> members;          // in the order of their first mention
  std::optional<OmeFile> metadata_file;  // if it is BinaryOnly
  bool folds_an_axis = false, folds_z = false;

 private:
  OmeFile named_in(const Node& uuid_element) const;
  void list_members();

  pugi::xml_document document_;
  std::map<std::string, std::string> name_of_uuid_;
  std::map<OmeFile, size_t> places_;
};

}  // namespace homcert::image
