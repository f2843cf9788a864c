// The rows of a folder. Every image below it ends up in some row, be it a failed one.
#include <fnmatch.h>

#include <algorithm>
#include <map>

#include "common/format/claim_text.hpp"
#include "common/image/image.hpp"
#include "common/image/slice_names.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"

namespace homcert::batch {
namespace {

using Names = std::vector<std::string>;

struct Folder {
  std::string path;                     // relative, and empty or with a final slash
  std::vector<FileIdentity> ancestors;  // so that a link cannot lead in circles
  Names images;
  Names regions;
  std::string problem;

  std::string group() const { return path.substr(0, path.size() - 1); }
};

class Search {
 public:
  Search(Plan& plan, const Recipe& recipe, const FolderOptions& options)
      : plan_(plan),
        excluded_(options.excluded),
        output_(identity_of(options.output)),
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
        folder.problem = error.what();
      }
      folders.push_back(std::move(folder));
    }
    if (others_ > 0) {
      plan_.notes.push_back("left out " + counted(others_, "file that is no image", "files that are no images") +
                            (others_ == 1 ? ": " : ", such as ") + first_other_);
    }
    return folders;
  }

 private:
  bool is_excluded(const std::string& name, const std::string& relative) const {
    return std::ranges::any_of(excluded_, [&](const std::string& pattern) {
      return fnmatch(pattern.c_str(), name.c_str(), 0) == 0 || fnmatch(pattern.c_str(), relative.c_str(), 0) == 0;
    });
  }

  void visit(Folder& folder, const std::string& name) {
    const std::string relative = folder.path + name;
    if (name.starts_with('.') || is_excluded(name, relative)) return;
    const std::string path = plan_.base + relative;
    const std::optional<FileIdentity> identity = identity_of(path);
    if (identity && (identity == output_ || identity == common_region_)) return;

    const FileKind kind = kind_of(path);
    if (identity && kind == FileKind::folder) {
      if (std::ranges::count(folder.ancestors, *identity) > 0) return;
      waiting_.push_back({relative + '/', folder.ancestors});
      waiting_.back().ancestors.push_back(*identity);
    } else if (wants_regions_ && image_of_region(name)) {
      folder.regions.push_back(name);
    } else if (image::has_image_extension(name) || kind == FileKind::missing ||
               (kind == FileKind::regular && looks_like_image(first_bytes(path)))) {
      folder.images.push_back(name);  // a broken link may have led to a whole group
    } else if (others_++ == 0) {
      first_other_ = relative;
    }
  }

  Plan& plan_;
  const Names& excluded_;
  std::optional<FileIdentity> output_, common_region_;
  bool wants_regions_;
  std::vector<Folder> waiting_;
  size_t others_ = 0;
  std::string first_other_;
};

Names choose_markers(const std::vector<Folder>& folders, const FolderOptions& options) {
  if (options.pattern) return parse_pattern(*options.pattern);
  Names usual{"_red", "_green"};
  for (const Folder& folder : folders) {
    for (const std::string& name : folder.images) {
      if (find_marker(name, usual)) return usual;
    }
  }
  return {};
}

// The files that share an image's name.
struct Family {
  std::vector<Names> by_marker;
  Names regions;
  bool has_image = false;
};

Row paired_row(const Family& family, const Names& markers) {
  Row row;
  for (size_t i = 0; i < markers.size(); ++i) {
    const Names& files = family.by_marker[i];
    row.files.insert(row.files.end(), files.begin(), files.end());
    if (files.empty()) row.problem = "unpaired: there is no " + markers[i] + " file of this name";
    if (files.size() > 1) {
      row.problem = "more than one file has the marker " + markers[i] + "; see --exclude";
    }
  }
  return row;
}

void add_rows(const Folder& folder, const Names& markers, std::vector<Row>& rows) {
  const auto add = [&](Row row, const std::string& name, const Names& regions) {
    row.name = folder.path + name;
    row.group = folder.group();
    if (!regions.empty()) row.region = regions[0];
    if (regions.size() > 1) row.problem = "more than one region: " + joined(regions, ", ");
    rows.push_back(std::move(row));
  };
  if (!folder.problem.empty()) add({.problem = folder.problem}, "", {});

  std::map<std::string, Family> families;
  for (const std::string& name : folder.regions) {
    std::string image = image_of_region(name).value_or(name);
    // A region that was drawn on one marker serves them all.
    if (const auto marked = find_marker(image, markers)) image = marked->image;
    families[image].regions.push_back(folder.path + name);
  }
  for (const std::string& name : folder.images) {
    const std::optional<MarkedName> marked = find_marker(name, markers);
    Family& family = families[marked ? marked->image : without_extension(name)];
    family.has_image = true;
    if (marked) {
      family.by_marker.resize(markers.size());
      family.by_marker[marked->marker].push_back(folder.path + name);
      continue;
    }
    Row row{.files = {folder.path + name}};
    if (!markers.empty()) {
      row.problem = "unpaired: its name has no " + joined(markers, " or ") + "; see --pattern and --exclude";
    }
    add(std::move(row), name, family.regions);
  }
  for (const auto& [name, family] : families) {
    if (!family.by_marker.empty()) add(paired_row(family, markers), name, family.regions);
    if (!family.has_image) {
      add({.problem = "unpaired: no image has the name of this region"}, name, family.regions);
    }
  }
}

}  // namespace

Plan plan_folder(const std::string& folder, const Recipe& recipe, const FolderOptions& options) {
  Plan plan{(folder.starts_with('-') ? "./" : "") + folder + (folder.ends_with('/') ? "" : "/")};
  const std::vector<Folder> folders = Search(plan, recipe, options).run();
  const Names markers = choose_markers(folders, options);
  for (const Folder& found : folders) add_rows(found, markers, plan.rows);
  if (plan.rows.empty()) throw InputError(folder + ": the folder holds no images");

  plan.notes.push_back(markers.empty() ? "each image is counted by itself; --pattern pairs files"
                                       : "files are paired by " + joined(markers, " and "));
  std::stable_sort(plan.rows.begin(), plan.rows.end(), [](const Row& left, const Row& right) {
    return left.group != right.group ? image::naturally_before(left.group, right.group)
                                     : image::naturally_before(left.name, right.name);
  });
  return plan;
}

}  // namespace homcert::batch
