#include "solver/lab/batch/pairing.hpp"

#include <algorithm>
#include <map>

#include "common/io/paths.hpp"
#include "common/recipe/extremes.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::batch {
namespace {

// The files of one channel, across all images.
struct SplitFiles {
  std::string marker;
  std::vector<std::string> paths;
};

bool has_one_value(const std::shared_ptr<const Image>& image) {
  for (size_t frame = 0; frame < image->info().frames; ++frame) {
    for (size_t channel = 0; channel < image->info().channels; ++channel) {
      if (!only_value(read_raster(image, channel, frame))) return false;
    }
  }
  return true;
}

// Splitting a picture of two colours leaves an empty file for the third.
bool is_empty_throughout(const SplitFiles& channel) {
  size_t empty = 0;
  for (const std::string& path : channel.paths) {
    if (kind_of(path) != FileKind::regular) continue;
    try {
      if (!has_one_value(read_input(path, 1).open_image())) return false;
      ++empty;
    } catch (const std::exception&) {
      // A damaged file says nothing of its channel.
    }
  }
  return empty > 0;
}

Pairing pairing_of(const std::vector<SplitFiles>& channels) {
  Pairing pairing{.only_split = true};
  for (const SplitFiles& channel : channels) pairing.markers.push_back(channel.marker);
  return pairing;
}

[[noreturn]] void ask_for_pattern(const Pairing& all, std::optional<size_t> wanted) {
  std::vector<std::string> shown(all.markers.size());
  for (size_t i = 0; i < shown.size(); ++i) shown[i] = all.shown(i);
  const std::string found = joined(shown, ", ");
  shown.resize(wanted.value_or(2));
  throw Fault(coded("choose_markers", {{"channels", found},
                                       {"wanted", wanted ? Json(*wanted) : Json()},
                                       {"example", solver::shell_word(joined(shown, ","))}}));
}

Pairing choose_channels(std::vector<SplitFiles> channels, std::optional<size_t> wanted,
                        std::vector<std::string>& notes) {
  for (size_t i = channels.size(); i-- > 0 && channels.size() > wanted.value_or(2);) {
    if (!is_empty_throughout(channels[i])) continue;
    notes.push_back("the channel " + pairing_of(channels).shown(i) + " is empty in every image, and is no marker");
    channels.erase(channels.begin() + static_cast<ptrdiff_t>(i));
  }
  Pairing pairing = pairing_of(channels);
  if (channels.size() > wanted.value_or(most_markers)) ask_for_pattern(pairing, wanted);
  return pairing;
}

}  // namespace

std::optional<MarkedName> Pairing::find(std::string_view name) const {
  if (const std::optional<SplitName> split = split_channel(name)) {
    const auto place = std::ranges::find(markers, split->marker);
    if (place != markers.end()) return MarkedName{static_cast<size_t>(place - markers.begin()), split->image};
  }
  return only_split ? std::nullopt : find_marker(name, markers);
}

std::string Pairing::shown(size_t marker) const {
  const std::string& text = markers[marker];
  return only_split && text.starts_with('c') ? 'C' + text.substr(1) : text;
}

std::vector<Pairing> guess_pairings(const std::vector<std::string>& paths, const Recipe& recipe,
                                    std::vector<std::string>& notes) {
  const std::optional<size_t> wanted = markers_listed(recipe);
  Pairing suffixes{{"_red", "_green"}};
  if (wanted == most_markers) suffixes.markers.emplace_back("_blue");
  // Where the files have channels of their own, "C2-" is something else, such as a well.
  const bool may_be_split = std::ranges::all_of(recipe.channels, [](uint64_t channel) { return channel == 1; });

  bool has_suffixes = false;
  std::map<bool, std::map<size_t, SplitFiles>> kinds;  // colours apart from numbers
  for (const std::string& path : paths) {
    const std::string name = base_name(path);
    if (suffixes.find(name)) {
      has_suffixes = true;
    } else if (const std::optional<SplitName> split = split_channel(name)) {
      const bool is_colour = split->marker.starts_with('(');
      if (!is_colour && !may_be_split) continue;
      SplitFiles& channel = kinds[is_colour][split->channel];
      channel.marker = split->marker;
      channel.paths.push_back(path);
    }
  }

  std::vector<Pairing> pairings;
  if (has_suffixes) pairings.push_back(suffixes);
  for (auto& [is_colour, by_number] : kinds) {
    if (by_number.size() < 2) continue;
    std::vector<SplitFiles> channels;
    channels.reserve(by_number.size());
    for (auto& [number, channel] : by_number) channels.push_back(std::move(channel));
    pairings.push_back(choose_channels(std::move(channels), wanted, notes));
    if (pairings.back().markers.size() != pairings[0].markers.size()) {
      throw Fault(coded("two_and_three_markers"));
    }
  }
  return pairings;
}

}  // namespace homcert::batch
