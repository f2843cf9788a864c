#include "solver/lab/view/session.hpp"

#include <numeric>
#include <random>

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/recipe/keys.hpp"
#include "solver/lab/batch/experiment.hpp"
#include "solver/lab/report/report.hpp"
#include "solver/lab/shell_words.hpp"
#include "solver/lab/view/manifest.hpp"
#include "solver/lab/view/preview.hpp"
#include "solver/lab/view/refusal.hpp"

namespace homcert::view {
namespace {

// The recipe that the view started from is none: it only set the controls, and may be the one that is to be replaced.
std::vector<std::string> sources_of(const Invocation& invocation, const Collection& collection) {
  std::vector<std::string> sources = collection.all_files();
  sources.push_back(invocation.points.value_or(""));
  if (collection.kind != Collection::Kind::folder) sources.push_back(invocation.inputs[0]);
  return sources;
}

Earlier earlier_in(const Json& request) {
  const Json choice = request.value("earlier", Json());
  return choice == "replace" ? Earlier::replace : choice == "keep" ? Earlier::keep : Earlier::ask;
}

Looking looking_in(const Json& request, bool blind) {
  const Json slice = request.value("slice", Json());
  return {slice.is_null() ? std::nullopt : std::optional<size_t>(as_natural(slice, "slice")),
          request.value("filtered", false),
          request.value("puncta", false),
          request.value("comparison", false),
          request.value("pictures", ""),
          blind,
          request.value("stain", false)};
}

std::vector<Drawing> first_drawings(const Collection& collection) {
  std::vector<Drawing> drawings(collection.plan.rows.size());
  for (size_t row = 0; row < drawings.size(); ++row) drawings[row].thresholds = collection.plan.rows[row].thresholds;
  return drawings;
}

bool any_has_thresholds(const std::vector<Drawing>& drawings) {
  return !std::ranges::all_of(drawings, &std::vector<Threshold>::empty, &Drawing::thresholds);
}

// Also while they are switched off.
bool thresholds_were_set(const Collection& collection, const std::vector<Drawing>& drawings) {
  return any_has_thresholds(drawings) && has_new_thresholds(collection, {}, drawings);
}

}  // namespace

Session::Session(Invocation invocation)
    : invocation_(std::move(invocation)),
      collection_(collect_images(invocation_)),
      output_(invocation_.output, sources_of(invocation_, collection_), invocation_.overwrite),
      settings_(settings_json({collection_.recipe, true, collection_.plan.lists_thresholds})),
      usable_settings_(parse_settings(settings_)),
      drawings_(first_drawings(collection_)),
      saved_marks_(drawings_.size()),
      bench_(invocation_.threads) {
  batch::reference_group(collection_.plan.rows, invocation_.reference);  // throws if there is no such group
  arrange(invocation_.blind);
  // With one image there is nothing else to look at, so what is wrong with it is said at once.
  if (drawings_.size() == 1) bench_.evaluate(trial_of({0, usable_settings_, drawings_[0]}));
  if (invocation_.points) start_with_points(*invocation_.points);
}

void Session::start_with_points(const std::string& path) {
  if (drawings_.size() > 1) throw InputError("--points applies only to a single image");
  const Trial trial = trial_of({0, {collection_.recipe, false}, drawings_[0]});
  tune::PointFile file = tune::read_point_file(path);
  const ImageInfo image = bench_.open(trial)[0];
  try {
    drawings_[0].marks = tune::place_marks(std::move(file), {}, image, bench_.evaluate(trial).segmentation).places;
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
  saved_marks_[0] = marks_content(drawings_[0].marks).bytes;
}

void Session::arrange(bool blind) {
  const bool is_first = order_.empty();
  blind_ = blind;
  first_id_ += order_.size();
  order_.resize(drawings_.size());
  std::iota(order_.begin(), order_.end(), 0);
  if (blind) std::shuffle(order_.begin(), order_.end(), chance_);
  // To stay on an image whose name was just seen would give it away.
  if (!blind && !is_first) return;
  const auto usable =
      std::ranges::find_if(order_, [&](size_t row) { return collection_.plan.rows[row].problem.empty(); });
  row_ = usable == order_.end() ? order_[0] : *usable;
}

bool Session::is_blind() const {
  const std::lock_guard lock(state_mutex_);
  return blind_;
}

size_t Session::row_in(const Json& request) const {
  const uint64_t place = as_natural(member(request, "image"), "image") - first_id_;
  if (place >= order_.size()) throw Refusal("the list of images has changed; reload the page");
  return order_[place];
}

// Requests can overtake each other, so each says when its parts were last changed.
void Session::remember(const Json& request) {
  Drawing drawing = parse_drawing(member(request, "drawing"));
  const uint64_t changed = as_natural(member(request, "changed"), "changed");
  const std::lock_guard lock(state_mutex_);
  const size_t row = row_in(request);
  if (drawing.edited > drawings_[row].edited) drawings_[row] = std::move(drawing);
  if (changed <= changed_ || !member(request, "settings").is_object()) return;
  changed_ = changed;
  row_ = row;
  settings_ = request["settings"];
  display_ = request.value("display", Json::object());
  try {
    usable_settings_ = parse_settings(settings_);
  } catch (const Refusal&) {
    return;  // the preview says what is wrong with them
  }
}

Session::Present Session::present_in(const Json& request) {
  remember(request);
  const std::lock_guard lock(state_mutex_);
  return {row_in(request), parse_settings(member(request, "settings")), parse_drawing(request["drawing"])};
}

Trial Session::trial_of(const Present& present) const {
  return make_trial(collection_, present.row, present.settings, present.drawing);
}

std::vector<Drawing> Session::all_drawings() const {
  const std::lock_guard lock(state_mutex_);
  return drawings_;
}

Json Session::on_session(const Json& /*request*/) {
  Recipe synbot;
  apply_protocol(synbot, "synbot");
  const std::lock_guard lock(state_mutex_);
  Json session = {
      {"blind", blind_},           {"is_batch", collection_.kind != Collection::Kind::files || order_.size() > 1},
      {"settings", settings_},     {"display", display_},
      {"changed", changed_},       {"synbot", parse_json(recipe_json(synbot))},
      {"notes", Json::array()},    {"task", task_.status(blind_)},
      {"keys", recipe_keys_json()}};
  for (size_t place = 0; place < order_.size(); ++place) {
    const size_t number = order_[place];
    const batch::Row& row = collection_.plan.rows[number];
    const std::string region = collection_.given_region(number);
    Json image = {{"id", first_id_ + place},
                  {"name", blind_ ? "Image " + std::to_string(place + 1) : printable(row.name)},
                  {"group", blind_ ? "" : printable(row.group)},
                  {"drawing", drawing_json(drawings_[number])}};
    if (!region.empty()) image["region"] = blind_ ? "its own file" : printable(base_name(region));
    session["images"].push_back(std::move(image));
    if (number == row_) session["place"] = place;
  }
  if (!can_save()) session["notes"].push_back(cannot_save);
  if (blind_) return session;
  for (const std::string& note : collection_.plan.notes) session["notes"].push_back(printable(note));
  return session;
}

Json Session::on_blind(const Json& request) {
  const std::lock_guard lock(state_mutex_);
  if (const bool blind = request.value("blind", true); blind != blind_) arrange(blind);
  return Json::object();
}

Json Session::on_remember(const Json& request) {
  remember(request);
  return Json::object();
}

Json Session::on_preview(const Json& request) {
  const bool blind = is_blind();
  const Trial trial = trial_of(present_in(request));
  const std::lock_guard lock(bench_mutex_);
  const Json files = files_json(bench_.open(trial), blind);
  Json preview;
  try {
    preview = preview_json(bench_, trial, looking_in(request, blind));
  } catch (const std::runtime_error& error) {
    preview = outcome_json(outcome_of(error), blind);
  }
  preview["files"] = files;
  return preview;
}

std::string Session::save_marks(size_t row, const std::vector<tune::Place>& marks) {
  const FileContent content = marks_content(marks);
  std::string name = output_.keep(collection_.plan.rows[row].stem, content);
  const std::lock_guard lock(state_mutex_);
  saved_marks_[row] = content.bytes;
  return name;
}

Json Session::save_own_thresholds(const Settings& settings) {
  const SavedThresholds saved = save_thresholds(collection_, settings, all_drawings(), output_);
  // These paths tell of no image, so they are shown while the names are hidden too.
  return {{"saved", printable(saved.manifest)}, {"recipe", printable(saved.recipe)}};
}

Json Session::on_save(const Json& request) {
  const Present present = present_in(request);
  const Json what = member(request, "what");
  if (what == "thresholds" && any_has_thresholds(all_drawings())) return save_own_thresholds(present.settings);
  std::string name;
  if (what == "region" && !present.drawing.shapes.empty()) {
    name = output_.keep(collection_.plan.rows[present.row].stem, region_content(present.drawing.shapes));
  } else if (what == "marks" && !present.drawing.marks.empty()) {
    name = save_marks(present.row, present.drawing.marks);
  } else if (what == "recipe") {
    name = output_.keep("recipe", recipe_content(present.settings));
  } else {
    throw Refusal("there is nothing to save yet");
  }
  return outcome_json({.named = {{"saved", printable(output_.path_of(name))}}}, is_blind());
}

Json Session::started(const std::string& kind, const std::function<Task::Work()>& prepare) {
  const std::lock_guard lock(start_mutex_);
  task_.require_idle();
  try {
    task_.start(kind, prepare());
  } catch (const WouldReplace& earlier) {
    return {{"would_replace", is_blind() ? std::vector<std::string>() : earlier.paths}};
  }
  return task_.status(is_blind());
}

Json Session::on_fit(const Json& request) {
  const Present present = present_in(request);
  return started("fit", [&] {
    const std::vector<Drawing> drawings = all_drawings();
    std::vector<Trial> trials;
    for (size_t row = 0; row < drawings.size(); ++row) {
      if (!drawings[row].marks.empty()) trials.push_back(trial_of({row, present.settings, drawings[row]}));
    }
    const FitOptions options{request.value("keep_filters", false), request.value("was_fitted", false)};
    return fit_work(std::move(trials), present.settings, options, invocation_.threads);
  });
}

Json Session::on_certify(const Json& request) {
  const Present present = present_in(request);
  return started("certify", [&] {
    const Trial trial = trial_of(present);
    const std::lock_guard lock(bench_mutex_);
    const size_t markers = bench_.evaluate(trial).segmentation.markers.size();
    const std::string& stem = collection_.plan.rows[present.row].stem;
    return certify_work(invocation_, trial, markers, bench_.fingerprint(), stem, output_, earlier_in(request));
  });
}

Json Session::on_batch(const Json& request) {
  const Present present = present_in(request);
  return started("batch", [&] {
    const std::vector<Drawing> drawings = all_drawings();
    Task::Work work = batch_work(invocation_, collection_, present.settings, drawings, output_, earlier_in(request));
    // A later batch may replace this one's manifest.
    if (thresholds_were_set(collection_, drawings)) save_thresholds(collection_, present.settings, drawings, output_);
    return work;
  });
}

Json Session::on_task(const Json& /*request*/) { return task_.status(is_blind()); }

Json Session::on_stop(const Json& /*request*/) {
  task_.stop();
  return Json::object();
}

std::optional<Json> Session::answer(const std::string& name, const Json& request) {
  static const std::map<std::string, Json (Session::*)(const Json&)> handlers{
      {"session", &Session::on_session}, {"blind", &Session::on_blind}, {"remember", &Session::on_remember},
      {"preview", &Session::on_preview}, {"save", &Session::on_save},   {"fit", &Session::on_fit},
      {"certify", &Session::on_certify}, {"batch", &Session::on_batch}, {"task", &Session::on_task},
      {"stop", &Session::on_stop}};
  const auto handler = handlers.find(name);
  if (handler == handlers.end()) return std::nullopt;
  try {
    return (this->*handler->second)(request);
  } catch (const std::exception& error) {
    return outcome_json(outcome_of(error), is_blind());
  }
}

std::optional<std::string> Session::read_result(const std::string& path) const {
  return is_blind() ? std::nullopt : output_.read_published(path);
}

std::string Session::last_settings() const try {
  return changed_ == 0 ? "" : json_text(parse_json(recipe_content(parse_settings(settings_)).bytes));
} catch (const Refusal&) {
  return "";  // they were left half typed
}

std::vector<std::string> Session::save_last_thresholds() try {
  if (!thresholds_were_set(collection_, drawings_)) return {};
  const SavedThresholds saved = save_thresholds(collection_, usable_settings_, drawings_, output_);
  std::vector<std::string> again{"view", saved.manifest, "--recipe", saved.recipe, "-o", invocation_.output};
  if (blind_) again.emplace_back("--blind");
  return {"Each image's thresholds are in " + saved.manifest + ". To go on with them:",
          "  " + solver::shell_command("homcert", again)};
} catch (const InputError& error) {
  // Better to show the names than to lose the work.
  std::vector<std::string> lines{std::string("The thresholds cannot be saved (") + error.what() + "). They were:"};
  for (size_t row = 0; row < drawings_.size(); ++row) {
    lines.push_back("  " + collection_.plan.rows[row].name + ' ' +
                    json_text(thresholds_json(drawings_[row].thresholds)));
  }
  return lines;
}

std::vector<std::string> Session::save_the_rest() {
  std::vector<std::string> names;
  for (size_t row = 0; row < drawings_.size(); ++row) {
    const Drawing& drawing = drawings_[row];
    if (!drawing.shapes.empty()) {
      names.push_back(output_.keep(collection_.plan.rows[row].stem, region_content(drawing.shapes)));
    }
    if (!drawing.marks.empty() && marks_content(drawing.marks).bytes != saved_marks_[row]) {
      names.push_back(save_marks(row, drawing.marks));
    }
  }
  for (std::string& name : names) name = "Kept " + output_.path_of(name);
  if (blind_ && !names.empty()) names = {"Your regions and marks are in " + output_.path()};
  std::ranges::move(save_last_thresholds(), std::back_inserter(names));
  return names;
}

}  // namespace homcert::view
