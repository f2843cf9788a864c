// NeuronJ's .ndf files. Lines that start with // head the sections. Under each "// Segment" come
// x and y, each on its own line, and the segments of a "// Tracing" join into one line.
#include <algorithm>
#include <string>

#include "common/format/errors.hpp"
#include "common/platform/parse_number.hpp"
#include "common/recipe/regions/outline.hpp"

namespace homcert {
namespace {

class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  // The next line that is not blank, trimmed. Empty at the end.
  std::string_view next() {
    while (!rest_.empty()) {
      std::string_view line = rest_.substr(0, rest_.find_first_of("\r\n"));
      rest_.remove_prefix(line.size());
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<size_t>(rest_.size(), 1));
      ++number_;
      line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
      if (!line.empty()) return line.substr(0, line.find_last_not_of(" \t") + 1);
    }
    return {};
  }

  double coordinate(std::string_view line) const {
    const std::optional<double> value = parse_number<double>(line);
    if (!value) throw InputError("line " + std::to_string(number_) + ": expected a coordinate");
    return *value;
  }

 private:
  std::string_view rest_;
  size_t number_ = 0;
};

}  // namespace

void read_tracing(std::string_view text, Outlines& outlines) {
  Lines lines(text);
  if (!lines.next().starts_with("// NeuronJ Data File")) {
    throw InputError("unknown format: not a mask image, ImageJ .roi or .zip, or NeuronJ .ndf");
  }
  Path tracing;
  const auto end_tracing = [&] {
    if (!tracing.empty()) outlines.lines.push_back(std::move(tracing));
    tracing.clear();
  };
  bool in_segment = false;
  for (std::string_view line = lines.next(); !line.empty(); line = lines.next()) {
    if (line.starts_with("// End of NeuronJ Data File")) return end_tracing();
    if (line.starts_with("//")) {
      in_segment = line.starts_with("// Segment");
      if (!in_segment) end_tracing();
    } else if (in_segment) {
      const double x = lines.coordinate(line);
      const Point point = checked_point(x, lines.coordinate(lines.next()));
      outlines.spend_on_points(1);
      if (tracing.empty() || tracing.back() != point) tracing.push_back(point);
    }
  }
  throw InputError("the tracing is cut short: its closing line is missing");
}

}  // namespace homcert
