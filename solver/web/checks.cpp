#include "solver/web/checks.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "common/format/file.hpp"
#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/audit/parts.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::web {
namespace {

using lab::Lines;

// The page has the words for it.
struct Obstacle {
  const char* code;
};

class Planner {
 public:
  Planner(const Dropped& dropped, const Json& pins)
      : dropped_(dropped),
        pins_(pins),
        originals_(dropped.folder),
        unused_(dropped.originals.begin(), dropped.originals.end()) {}

  Json audit_of(const std::string& name, const char* kind) {
    // An audit has its own say on those.
    std::erase_if(unused_, [](const std::string& file) {
      return batch::is_image_name(file) || batch::image_of_region(base_name(file));
    });
    Lines arguments{"audit", dropped_.path_of(name), "--sources", dropped_.folder};
    add_pins(arguments, {{"recipe", "--recipe="}, {"manifest", "--manifest="}, {"project_every", "--project-every="}});
    Json check = {{"name", printable(name)}, {"kind", kind}, {"program", "homcert"}, {"compared", true}};
    check["arguments"] = arguments;
    if (is_pinned({"region", "markers", "ring", "count", "at"})) {
      check["obstacle"] = {{"exit", 2}, {"code", "pins_need_certificate"}};
    }
    return check;
  }

  Json check_of(const std::string& name) {
    Lines arguments{dropped_.path_of(name)};
    Json check = {{"name", printable(name)}, {"kind", "certificate"}, {"program", lab::checker_program}};
    add_pins(arguments, {{"recipe", "--recipe="}, {"ring", "--ring="}, {"count", "--expect=count="}, {"at", "--at="}});
    Lines sources;
    try {
      if (is_pinned({"manifest", "project_every"})) throw Obstacle{"pins_need_batch"};
      sources = source_arguments(arguments[0]);
    } catch (const Obstacle& obstacle) {
      check["obstacle"] = {{"exit", 2}, {"code", obstacle.code}};
    } catch (const std::exception& error) {
      const bool is_rejection = dynamic_cast<const Rejection*>(&error) != nullptr;
      check["obstacle"] = {{"exit", is_rejection ? 1 : 2}, {"message", printable(error.what())}};
    }
    arguments.insert(arguments.end(), sources.begin(), sources.end());
    check.update({{"arguments", arguments}, {"compared", !sources.empty()}});
    return check;
  }

  const std::set<std::string>& unused() const { return unused_; }

 private:
  bool is_pinned(std::initializer_list<const char*> keys) const {
    return std::ranges::any_of(keys, [&](const char* key) { return pins_.contains(key); });
  }

  void add_pins(Lines& arguments, std::initializer_list<std::pair<const char*, std::string>> flags) const {
    for (const auto& [key, flag] : flags) {
      if (pins_.contains(key)) arguments.push_back(flag + pins_[key].get<std::string>());
    }
  }

  std::string use(const std::string& name) {
    std::erase_if(unused_, [&](const std::string& other) { return other == name || folder_of(other) == name + '/'; });
    return "--source=" + dropped_.path_of(name);
  }

  std::string use(const Source& source) {
    const audit::Entry& found = originals_.find(source.name, source.sha256);
    if (&found != &originals_.folder().entries().at("")) return use(found.name);
    unused_.clear();  // they are its slices
    return use("");
  }

  // The certificate may say which of the files it is about, but under a required recipe only the user may give them
  // their roles: the same files in another order give another count.
  Lines source_arguments(const std::string& certificate) {
    Lines arguments;
    add_pins(arguments, {{"region", "--region="}});
    if (dropped_.originals.empty()) {
      if (is_pinned({"region"})) throw Obstacle{"region_needs_originals"};
      return arguments;
    }
    const std::vector<Source> sources = audit::head_of(read_file(certificate), {}).sources;
    if (sources.empty()) throw Obstacle{"no_sources"};
    const bool has_markers = is_pinned({"markers"});
    if (has_markers && !is_pinned({"recipe"})) throw Obstacle{"markers_need_recipe"};
    if (!has_markers && is_pinned({"recipe"}) && dropped_.originals.size() > 1) throw Obstacle{"recipe_needs_markers"};
    for (const std::string& name : pins_.value("markers", Lines())) arguments.push_back(use(name));
    for (const Source& source : sources) {
      if (source.role == "region" ? !is_pinned({"region"}) : !has_markers) arguments.push_back(use(source));
    }
    return arguments;
  }

  const Dropped& dropped_;
  const Json& pins_;
  audit::Originals originals_;
  std::set<std::string> unused_;
};

}  // namespace

Json plan_checks(const Dropped& dropped, const Json& pins) {
  Planner planner(dropped, pins);
  Json checks = Json::array();
  for (const std::string& name : dropped.batches) checks.push_back(planner.audit_of(name, "batch"));
  for (const std::string& name : dropped.reports) checks.push_back(planner.audit_of(name, "report"));
  for (const std::string& name : dropped.certificates) checks.push_back(planner.check_of(name));
  Lines unused(planner.unused().begin(), planner.unused().end());
  unused.insert(unused.begin(), dropped.others.begin(), dropped.others.end());
  return {{"checks", checks}, {"faults", dropped.faults}, {"unused", unused}};
}

}  // namespace homcert::web
