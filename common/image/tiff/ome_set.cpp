// Finds the other files of an OME-TIFF set. Only here do the names in its OME-XML matter.
#include "common/image/ome_set.hpp"

#include <algorithm>
#include <set>

#include "common/image/naming.hpp"
#include "common/image/samples.hpp"
#include "common/image/tiff/ome_xml.hpp"
#include "common/image/tiff/structure.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"
#include "common/platform/files.hpp"

namespace homcert::image {
namespace {

struct SetFile {
  FileBytes file;
  std::shared_ptr<const OmeXml> xml;  // null for a plain TIFF
};

[[noreturn]] void broken_set(const OmeFile& member, const std::string& cause) {
  throw InputError("its multi-file OME-TIFF set needs " + excerpt(member.name.empty() ? member.uuid : member.name) +
                   ", " + cause);
}

SetFile read_beside(const std::string& path, const OmeFile& wanted, const MemberFilter& may_open) {
  if (wanted.name.find_first_of("/\\") != std::string::npos || is_absolute(wanted.name)) {
    broken_set(wanted, "which is a path; only files in the same folder are read");
  }
  const std::string beside = path.substr(0, path.rfind('/') + 1) + wanted.name;
  const bool refused = may_open && !may_open(wanted.name);
  if (refused || path == "-" || beside == "-" || kind_of(beside) != FileKind::regular) {
    broken_set(wanted, "which is not in its folder; put it there, under that name");
  }
  SetFile found{open_file(beside), nullptr};
  found.xml = naming(wanted.name, [&] { return OmeXml::of_file(found.file); });
  if (found.xml && !found.xml->uuid.empty() && !wanted.uuid.empty() && found.xml->uuid != wanted.uuid) {
    broken_set(wanted, "but the file of that name has another UUID");
  }
  return found;
}

// The named file may have been renamed, and is then known by its UUID.
bool is_named_file(const SetFile& named, const OmeFile& member, const std::vector<OmeFile>& members) {
  const std::string& uuid = named.xml->uuid;
  if (!uuid.empty() && !member.uuid.empty()) {
    if (member.uuid != uuid) return false;
    if (std::ranges::count(members, uuid, &OmeFile::uuid) == 1) return true;
  }
  return member.name == named.file.name.substr(named.file.name.rfind('/') + 1);
}

std::vector<FileBytes> gather_set(const SetFile& named, const MemberFilter& may_open) {
  const std::optional<OmeFile>& pointer = named.xml->metadata_file;
  const SetFile holder = pointer ? read_beside(named.file.name, *pointer, may_open) : named;
  if (!holder.xml || holder.xml->metadata_file || holder.xml->members.empty()) {
    throw InputError("the OME-XML of its multi-file set does not say which files hold the planes");
  }
  const std::vector<OmeFile>& members = holder.xml->members;
  std::vector<FileBytes> files{holder.file};
  bool named_is_member = false;
  bool first_has_the_xml = false;
  std::set<std::string_view> names;
  for (const OmeFile& member : members) {
    // Otherwise a short list could have one large file held and hashed over and over.
    if (!names.insert(member.name).second) broken_set(member, "but gives that name to two files");
    const bool is_named = is_named_file(named, member, members);
    const SetFile found = is_named ? named : read_beside(named.file.name, member, may_open);
    named_is_member = named_is_member || is_named;
    if (files.size() == 1) first_has_the_xml = found.xml && found.xml->members == members;
    files.push_back(found.file);
  }
  if (pointer && !named_is_member) throw InputError("it is not among the files of the multi-file set that it names");
  // Each member has its own copy of the XML. Taking the first's makes the set one source, whichever is named.
  if (!pointer && named_is_member && first_has_the_xml) files[0] = files[1];
  return files;
}

}  // namespace
}  // namespace homcert::image

std::vector<homcert::FileBytes> homcert::read_ome_set(const FileBytes& named, const MemberFilter& may_open) {
  std::shared_ptr<const image::OmeXml> xml;
  try {
    xml = image::OmeXml::of_file(named);
  } catch (const std::runtime_error&) {
    return {};  // a damaged file is still a source with a hash, and opening it names the damage
  }
  if (!xml || (image::is_tiff(*named.bytes) && !xml->is_set())) return {};
  return image::naming(named.name, [&] { return image::gather_set({named, xml}, may_open); });
}
