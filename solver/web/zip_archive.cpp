#include "solver/web/zip_archive.hpp"

#include <zip.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>
#include <set>
#include <tuple>
#include <vector>

#include "common/format/errors.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"

namespace homcert::web {
namespace {

namespace fs = std::filesystem;
using Archive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

Archive open_archive(const std::string& path, int flags) {
  int code = 0;
  Archive archive(zip_open(path.c_str(), flags, &code), zip_discard);
  if (archive) return archive;
  zip_error_t error;
  zip_error_init_with_code(&error, code);
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  throw InputError(path + ": it cannot be opened as a zip file: " + cause);
}

struct Member {
  uint64_t index, bytes;
  std::string name;
};

std::vector<Member> members_of(zip_t* archive, const std::string& path) {
  std::vector<Member> members;
  for (int64_t index = 0; index < zip_get_num_entries(archive, 0); ++index) {
    zip_stat_t status;
    if (zip_stat_index(archive, index, 0, &status) != 0) throw InputError(path + ": " + zip_strerror(archive));
    std::string name = status.name;
    std::ranges::replace(name, '\\', '/');  // as PowerShell writes them
    const bool is_resource_fork = name.starts_with("__MACOSX/") && base_name(name).starts_with("._");
    if (!name.ends_with('/') && !is_resource_fork) members.push_back({status.index, status.size, name});
  }
  return members;
}

// What is audited must be what the user's own system would unpack, so a name may lead to only one place inside.
void require_plain_names(const std::vector<Member>& members, const std::string& path) {
  std::set<std::string> taken;
  for (const Member& member : members) {
    const std::string& name = member.name;
    if (name.empty() || name.starts_with('/') || ('/' + name + '/').find("/../") != std::string::npos) {
      throw InputError(path + ": its entry " + excerpt(name) + " leads out of it");
    }
    if (!taken.insert(lower_case(fs::path(name).lexically_normal().string())).second) {
      throw InputError(path + ": it holds " + excerpt(name) + " twice");
    }
  }
}

void extract(zip_t* archive, const Member& member, const fs::path& target) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(zip_fopen_index(archive, member.index, 0), zip_fclose);
  if (!entry) throw InputError(zip_strerror(archive));
  fs::create_directories(target.parent_path());
  std::ofstream file(target, std::ios::binary);
  std::string block(1 << 20, '\0');
  for (uint64_t left = member.bytes; const int64_t size = zip_fread(entry.get(), block.data(), block.size());) {
    if (size < 0) throw InputError(zip_file_strerror(entry.get()));
    if (static_cast<uint64_t>(size) > left) throw InputError("it is larger than it says");
    left -= size;
    file.write(block.data(), size);
  }
  if (!file.flush()) throw InputError("it cannot be written");
}

}  // namespace

std::vector<std::string> names_in_zip(const std::string& archive) {
  std::vector<std::string> names;
  std::ranges::transform(members_of(open_archive(archive, ZIP_RDONLY).get(), archive), std::back_inserter(names),
                         [](const Member& member) { return lower_case(member.name); });
  return names;
}

void unpack_zip(const std::string& archive, const std::string& folder, uint64_t& room) {
  const Archive opened = open_archive(archive, ZIP_RDONLY);
  const std::vector<Member> members = members_of(opened.get(), archive);
  require_plain_names(members, archive);
  for (const Member& member : members) {
    if (member.bytes > room) throw LimitError(archive + ": it is too large; unpack it, and give the folder");
    room -= member.bytes;
  }
  for (const Member& member : members) {
    try {
      extract(opened.get(), member, fs::path(folder) / member.name);
    } catch (const std::runtime_error& error) {
      fs::remove_all(folder);
      throw InputError(archive + ": " + excerpt(member.name) + " cannot be unpacked: " + error.what());
    }
  }
}

void pack_zip(const std::string& folder, const std::string& archive) {
  Archive packed = open_archive(archive, ZIP_CREATE | ZIP_TRUNCATE);
  const auto fail = [&] {
    throw InputError(std::string("the results cannot be packed: ") + zip_strerror(packed.get()));
  };
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    const std::string name = base_name(folder) / entry.path().lexically_relative(folder);
    zip_source_t* source = zip_source_file(packed.get(), entry.path().c_str(), 0, 0);
    if (source != nullptr && zip_file_add(packed.get(), name.c_str(), source, ZIP_FL_ENC_UTF_8) >= 0) continue;
    zip_source_free(source);
    fail();
  }
  if (zip_close(packed.get()) != 0) fail();
  std::ignore = packed.release();
}

}  // namespace homcert::web
