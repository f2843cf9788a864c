// The rows of a folder. Every image below it ends up in some row, be it a failed one, or in a note.

#include <algorithm>
#include <map>
#include <set>

#include "common/format/claim_text.hpp"
#include "common/image/formats.hpp"
#include "common/image/slice_names.hpp"
#include "common/image/unread_formats.hpp"
#include "common/platform/path_spelling.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/pairing.hpp"
#include "solver/lab/batch/plan.hpp"

namespace homcert::batch {
namespace {

using Names = std::vector<std::string>;

struct Folder {
  std::string path;                     // relative, and empty or with a final slash
  std::vector<FileIdentity> ancestors;  // so that a link cannot lead in circles
  Names images;
  Names regions;
  Message problem;
  std::map<std::string, image::Unread> unread;  // by name: images that must be converted first

  std::string group() const { return path.substr(0, path.size() - 1); }
};

// As labels_file() ends: a stem's hash, and ".tif".
bool is_labels_name(std::string_view name) {
  constexpr size_t ending = std::string_view("-0123456789ab.tif").size();
  if (name.size() <= ending || !name.ends_with(".tif")) return false;
  name.remove_prefix(name.size() - ending);
  return name[0] == '-' && name.find_first_not_of("0123456789abcdef", 1) == name.size() - 4;
}

class Search {
 public:
  Search(Plan& plan, const Recipe& recipe, const FolderOptions& options)
      : plan_(plan),
        excluded_(options.excluded),
        output_(identity_of(options.output)),
        labels_(identity_of(options.output + "/labels")),
        aside_(identity_of(options.output + '/' + aside_name)),
        common_region_(identity_of(recipe.region_path)),
        wants_regions_(recipe.region && recipe.region_path.empty()) {}

  std::vector<Folder> run() {
    std::vector<Folder> folders;
    waiting_.push_back({"", {identity_of(plan_.base).value_or(FileIdentity{})}});
    while (!waiting_.empty()) {
      Folder folder = std::move(waiting_.back());
      waiting_.pop_back();
      try {
        for (const std::string& name : names_in(plan_.base + folder.path)) visit(folder, name);
      } catch (const InputError& error) {
        if (folder.path.empty()) throw;
        folder.problem = seen_from(plan_.base, message_of(error));
      }
      leave_out_converted(folder);
      folders.push_back(std::move(folder));
    }
    if (others_ > 0) {
      plan_.notes.push_back("left out " + counted(others_, "file that is no image", "files that are no images") +
                            (others_ == 1 ? ": " : ", such as ") + first_other_);
    }
    for (const auto& [format, files] : converted_) {
      plan_.notes.push_back("left out " + counted(files.size(), "file", "files") + " that cannot be read (" + format +
                            ") but seem" + (files.size() == 1 ? "s" : "") + " to have been converted" +
                            (files.size() == 1 ? ": " : ", such as ") + files[0]);
    }
    if (!unused_region_.empty()) {
      plan_.notes.push_back("regions such as " + unused_region_ +
                            " are not used; to count within them, add --own-regions");
    }
    return folders;
  }

 private:
  bool is_excluded(const std::string& name, const std::string& relative) const {
    return std::ranges::any_of(excluded_, [&](const std::string& pattern) {
      return matches_pattern(pattern, name) || matches_pattern(pattern, relative);
    });
  }

  // People save what they export beside the original, as "cell.tif" or "C1-cell.tif" for "cell.oib".
  void leave_out_converted(Folder& folder) {
    std::set<std::string> exported;
    for (const std::string& name : folder.images) {
      const std::optional<SplitName> split = split_channel(name);
      exported.insert(without_projection(split ? split->image : without_extension(name)));
    }
    std::erase_if(folder.unread, [&](const auto& entry) {
      const std::string& name = entry.first;
      const std::string unpacked = name.substr(0, name.size() - (name.ends_with(".gz") ? 3 : 0));
      if (!exported.contains(unpacked) && !exported.contains(unpacked.substr(0, unpacked.rfind('.')))) return false;
      converted_[entry.second.format].push_back(folder.path + name);
      return true;
    });
  }

  void visit(Folder& folder, const std::string& name) {
    const std::string relative = folder.path + name;
    if (name.starts_with('.') || is_excluded(name, relative)) return;
    const std::string path = plan_.base + relative;
    const std::optional<FileIdentity> identity = identity_of(path);
    if (identity && (identity == output_ || identity == common_region_)) return;
    // When the output is the input, its label images lie among the user's.
    const bool holds_labels =
        folder.ancestors.back() == labels_ || (aside_ && std::ranges::count(folder.ancestors, *aside_) > 0);
    if (holds_labels && is_labels_name(name)) return;

    const FileKind kind = kind_of(path);
    // A file that is named as one that is read pairs as such, and its row tells what it is.
    const bool goes_by_content = kind == FileKind::regular && !is_image_name(name);
    const std::string start = goes_by_content ? first_bytes(path) : "";
    const std::optional<image::Unread> unread = image::unread_file(name, start);
    if (const image::UnreadFormat* store = kind == FileKind::folder ? image::find_unread_store(path) : nullptr) {
      folder.unread[name] = {store->name, store->refusal()};
    } else if (identity && kind == FileKind::folder) {
      if (std::ranges::count(folder.ancestors, *identity) > 0) return;
      waiting_.push_back({relative + '/', folder.ancestors});
      waiting_.back().ancestors.push_back(*identity);
    } else if (wants_regions_ && image_of_region(name)) {
      folder.regions.push_back(name);
    } else if (common_region_ && image_of_region(name)) {
      return;  // see review_shared_region
    } else if (unread && unread->is_image) {
      folder.unread[name] = *unread;
    } else if (is_image_name(name) || kind == FileKind::missing || image::is_image_file(name, start)) {
      folder.images.push_back(name);  // a broken link may have led to a whole group
    } else {
      if (others_++ == 0) first_other_ = relative;
      if (unused_region_.empty() && !name.ends_with(".zip") && image_of_region(name)) unused_region_ = relative;
    }
  }

  Plan& plan_;
  const Names& excluded_;
  std::optional<FileIdentity> output_, labels_, aside_, common_region_;
  bool wants_regions_;
  std::vector<Folder> waiting_;
  std::map<std::string, Names> converted_;  // by format
  size_t others_ = 0;
  std::string first_other_;
  std::string unused_region_;
};

std::vector<Pairing> choose_pairings(const std::vector<Folder>& folders, const Recipe& recipe,
                                     const FolderOptions& options, Plan& plan) {
  if (options.pattern) {
    Names markers = parse_pattern(*options.pattern);
    if (markers.empty()) return {};
    return {{std::move(markers)}};
  }
  Names paths;
  for (const Folder& folder : folders) {
    for (const std::string& name : folder.images) paths.push_back(plan.path_of(folder.path + name));
  }
  return guess_pairings(paths, recipe, plan.notes);
}

std::string markers_text(const std::vector<Pairing>& pairings, std::string_view separator) {
  Names kinds;
  for (const Pairing& pairing : pairings) {
    Names markers(pairing.markers.size());
    for (size_t i = 0; i < markers.size(); ++i) markers[i] = pairing.shown(i);
    kinds.push_back(joined(markers, separator));
  }
  return joined(kinds, ", or ");
}

// The files that share an image's name.
struct Family {
  const Pairing* pairing = nullptr;
  std::vector<Names> by_marker;
  bool is_split = false;  // by Fiji
  Names unmarked;
  Names regions;

  bool has_image() const { return pairing != nullptr || !unmarked.empty(); }
};

Row paired_row(const Family& family) {
  Row row;
  for (size_t i = 0; i < family.by_marker.size(); ++i) {
    const Names& files = family.by_marker[i];
    row.files.insert(row.files.end(), files.begin(), files.end());
    if (files.empty()) {
      row.problem =
          coded("marker_missing", {{"marker", family.pairing->shown(i)}, {"only_split", family.pairing->only_split}});
    }
    if (files.size() > 1) {
      row.problem = coded("marker_twice", {{"marker", family.pairing->shown(i)}});
    }
  }
  return row;
}

class Families {
 public:
  Families(const Folder& folder, const std::vector<Pairing>& pairings) : folder_(folder), pairings_(pairings) {
    for (const std::string& name : folder.images) add_image(name);
    for (const std::string& name : folder.regions) add_region(name);
  }

  // `spare` gets the files that Fiji split, and its channels that are no markers.
  void add_rows(std::vector<Row>& rows, Names& spare) const {
    if (!folder_.problem.empty()) rows.push_back(named({.problem = folder_.problem}, "", {}));
    for (const auto& [name, unread] : folder_.unread) {
      const std::string file = folder_.path + name;
      rows.push_back(named({.files = {file}, .problem = about(file, unread.refusal)}, name, {}));
    }
    for (const auto& [image, family] : families_) {
      if (family.pairing != nullptr) rows.push_back(named(paired_row(family), image, family.regions));
      if (!family.has_image()) {
        rows.push_back(named({.problem = "unpaired: no image has the name of this region"}, image, family.regions));
      }
      for (const std::string& name : family.unmarked) {
        if (is_spare(name)) {
          spare.push_back(folder_.path + name);
        } else {
          rows.push_back(named(single_row(name), name, family.regions));
        }
      }
    }
  }

 private:
  void add_image(const std::string& name) {
    for (const Pairing& pairing : pairings_) {
      const std::optional<MarkedName> marked = pairing.find(name);
      if (!marked) continue;
      const std::optional<SplitName> split = split_channel(name);
      Family& family = families_[marked->image];
      family.pairing = &pairing;
      family.is_split = split && split->marker == pairing.markers[marked->marker];
      family.by_marker.resize(pairing.markers.size());
      family.by_marker[marked->marker].push_back(folder_.path + name);
      return;
    }
    families_[without_extension(name)].unmarked.push_back(name);
  }

  // A region that was drawn on one channel, or before a projection, serves the whole image.
  void add_region(const std::string& name) {
    Names images{image_of_region(name).value_or(name)};
    for (const Pairing& pairing : pairings_) {
      if (const auto marked = pairing.find(images[0])) images.insert(images.begin(), marked->image);
    }
    if (const auto split = split_channel(images.back()); split && !pairings_.empty()) {
      images.insert(images.begin(), split->image);
    }
    images.push_back(without_extension(images.back()));
    const auto exact = std::ranges::find_if(images, [&](const std::string& image) { return has_row(image); });
    Names owners = exact == images.end() ? projections_of(images[0]) : Names{*exact};
    if (owners.empty()) owners.push_back(images[0]);
    for (const std::string& image : owners) families_[image].regions.push_back(folder_.path + name);
  }

  Names projections_of(const std::string& wanted) const {
    Names found;
    for (const auto& [image, family] : families_) {
      if (family.has_image() && without_projection(image) == without_projection(wanted)) found.push_back(image);
    }
    return found;
  }

  bool has_row(const std::string& image) const {
    const auto found = families_.find(image);
    return found != families_.end() && found->second.has_image();
  }

  bool is_spare(const std::string& name) const {
    const std::optional<SplitName> split = split_channel(name);
    const auto found = families_.find(split ? split->image : without_extension(name));
    return found != families_.end() && found->second.is_split;
  }

  Row single_row(const std::string& name) const {
    Row row{.files = {folder_.path + name}};
    if (!pairings_.empty()) {
      row.problem = coded("name_without_marker", {{"markers", markers_text(pairings_, " or ")}});
    }
    return row;
  }

  Row named(Row row, const std::string& name, const Names& regions) const {
    row.name = folder_.path + name;
    row.group = folder_.group();
    if (!regions.empty()) row.region = regions[0];
    if (regions.size() > 1) row.problem = "more than one region: " + joined(regions, ", ");
    return row;
  }

  const Folder& folder_;
  const std::vector<Pairing>& pairings_;
  std::map<std::string, Family> families_;
};

}  // namespace

Plan plan_folder(const std::string& folder, const Recipe& recipe, const FolderOptions& options) {
  if (const image::UnreadFormat* store = image::find_unread_store(folder)) throw Fault(about(folder, store->refusal()));
  Plan plan{(folder.starts_with('-') ? "./" : "") + folder + (folder.ends_with('/') ? "" : "/")};
  const std::vector<Folder> folders = Search(plan, recipe, options).run();
  const std::vector<Pairing> pairings = choose_pairings(folders, recipe, options, plan);
  Names spare;
  for (const Folder& found : folders) Families(found, pairings).add_rows(plan.rows, spare);
  if (plan.rows.empty()) throw InputError(folder + ": the folder holds no images");

  plan.notes.push_back(pairings.empty() ? "each file is taken by itself; --pattern pairs files"
                                        : "files are paired by " + markers_text(pairings, " and "));
  if (!spare.empty()) {
    plan.notes.push_back("left out " + counted(spare.size(), "file", "files") + " beside the split markers" +
                         (spare.size() == 1 ? ": " : ", such as ") + spare[0]);
  }
  std::stable_sort(plan.rows.begin(), plan.rows.end(), [](const Row& left, const Row& right) {
    return left.group != right.group ? image::naturally_before(left.group, right.group)
                                     : image::naturally_before(left.name, right.name);
  });
  return plan;
}

}  // namespace homcert::batch
