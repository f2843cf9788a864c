// Whatever a release has written must stay known here, or running its command again would be refused.
#include "solver/lab/outputs/kind.hpp"

#include <tiff.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <memory>
#include <sstream>

#include "common/format/certificate.hpp"
#include "common/format/file.hpp"
#include "common/image/tiff/structure.hpp"
#include "common/platform/open_file.hpp"
#include "common/recipe/recipe.hpp"
#include "solver/lab/planes.hpp"

namespace homcert::outputs {
namespace {

using Words = std::initializer_list<std::string_view>;

// It holds a whole block of zstd, which is the least that can be decompressed.
std::string opening_of(const std::string& path) { return start_of_file(path, size_t{2} * ZSTD_BLOCKSIZE_MAX); }

std::string_view first_line(std::string_view text) { return text.substr(0, text.find_first_of("\r\n")); }

bool is_among(std::string_view word, Words words) { return std::ranges::count(words, word) > 0; }

bool is_compressed_certificate(std::string_view opening) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  std::string start(payload_magic.size(), '\0');
  ZSTD_inBuffer input{opening.data(), opening.size(), 0};
  ZSTD_outBuffer output{start.data(), start.size(), 0};
  ZSTD_decompressStream(context.get(), &output, &input);  // damage further on does not make it another's file
  return start == payload_magic;
}

// An object whose first key is "format", with a value that starts so.
bool opens_with_format(std::string opening, const std::string& value) {
  std::erase_if(opening, [](char letter) { return is_among({&letter, 1}, {" ", "\t", "\r", "\n"}); });
  return opening.starts_with(R"({"format":")" + value);
}

bool has_title(std::string_view page, std::string_view start) {
  constexpr std::string_view tag = "<title>";
  const size_t title = page.find(tag);
  return page.starts_with("<!DOCTYPE html>") && title != std::string_view::npos &&
         page.substr(title + tag.size()).starts_with(start);
}

// The header starts with `start`, and each further column is a known one, apart from its number or axis. So a table
// that the user has added a column to is the user's.
bool has_columns(std::string_view table, std::string_view start, Words further) {
  const std::string header = std::string(first_line(table)) + ',';
  if (!header.starts_with(std::string(start) + ',')) return false;
  std::istringstream columns(header.substr(start.size() + 1));
  for (std::string column; std::getline(columns, column, ',');) {
    if (!is_among(column.substr(0, column.find_last_not_of("0123xyz") + 1), further) && !is_among(column, further)) {
      return false;
    }
  }
  return true;
}

bool is_table_of_objects(std::string_view table) {
  const Words measures{"area_um2", "volume_um3", "centroid_", "min_", "max_", "mean_intensity_", "sum_intensity_"};
  const bool has_places = first_line(table).find(",centroid_x,centroid_y,") != std::string_view::npos;
  return (has_places &&
          (has_columns(table, "object,pixels", measures) || has_columns(table, "object,voxels", measures))) ||
         is_among(first_line(table),
                  {"peak,x,y,birth,death,endless,prominence", "peak,x,y,z,birth,death,endless,prominence"});
}

// A microscope's image may have passed through ImageJ too. But ImageJ does not compress, and writes "min=0.0".
bool is_label_image(const std::string& path, std::string_view opening) {
  constexpr std::string_view little_endian("II*\0", 4);
  constexpr size_t first_strip = 8;
  constexpr char zlib_header = 0x78;
  if (!opening.starts_with(little_endian) || opening.size() <= first_strip || opening[first_strip] != zlib_header) {
    return false;
  }
  const std::string bytes = read_file(path);
  const image::TiffStructure tiff(bytes);
  const std::vector<std::string_view> texts = tiff.texts(0, TIFFTAG_IMAGEDESCRIPTION);
  if (texts.size() != 1 || !texts[0].starts_with("ImageJ=1.53t\n") ||
      texts[0].find("\nmin=0\nmax=") == std::string_view::npos) {
    return false;
  }
  std::istringstream lines{std::string(texts[0])};
  for (std::string key, value; std::getline(lines, key, '=') && std::getline(lines, value);) {
    if (!is_among(key, {"ImageJ", "images", "slices", "unit", "spacing", "min", "max"})) return false;
  }
  return tiff.number(0, TIFFTAG_COMPRESSION) == COMPRESSION_ADOBE_DEFLATE && tiff.number(0, TIFFTAG_ROWSPERSTRIP) == 64;
}

bool is_recipe(const std::string& path, std::string_view opening) {
  parse_recipe_file(opening, path);  // or it throws
  return true;
}

bool is_export(std::string_view text, std::string_view start, std::string_view mark) {
  return text.starts_with(start) && first_line(text.substr(start.size())).ends_with(mark);
}

}  // namespace

const char* name_of(Kind kind) {
  constexpr std::array names{
      "a certificate",    "a recipe",       "a report",           "a report of tuning", "a table of objects",
      "a table of bars",  "a label image",  "an exported matrix", "a list of levels",   "a batch's summary",
      "a table of ROIs",  "a batch's page", "a batch's record",   "a view's manifest",  "a comparison of groups",
      "an exported plane"};
  return names.at(static_cast<size_t>(kind));
}

bool is_of_kind(const std::string& path, Kind kind) try {
  const std::string opening = opening_of(path);
  switch (kind) {
    case Kind::certificate:
      return opening.starts_with(zstd_magic) ? is_compressed_certificate(opening)
                                             : opens_with_format(opening, "homcert\"");
    case Kind::recipe:
      return is_recipe(path, opening);
    case Kind::report:
      return has_title(opening, "homcert report: ");
    case Kind::tuning_report:
      return has_title(opening, "homcert tune: ");
    case Kind::objects:
      return is_table_of_objects(opening);
    case Kind::bars:
      return has_columns(opening, "degree,birth,death,endless", {"birth_", "death_"});
    case Kind::labels:
      return is_label_image(path, opening);
    case Kind::matrix:
      return is_export(opening, "%%MatrixMarket matrix coordinate integer general\n% ",
                       "from homcert show; not verified");
    case Kind::levels:
      return is_export(opening, "# ", "from homcert show, and not verified");
    case Kind::summary:
      return has_columns(
          opening,
          "image,group,verdict,count,density,density_unit,extent,thresholds,certificate,"
          "certificate_sha256,report,files,region,message",
          {"series", "animal", "puncta_", "chance", "objects", "labels", "bars_", "bars", "circle_pairs"});
    case Kind::roi_table:
      return has_columns(opening, "image,group,animal,roi,count,density,density_unit,extent", {});
    case Kind::comparison:
      return has_columns(opening,
                         "group,reference,measure,density_unit,unit,n,n_reference,mean,mean_reference,ratio,ratio_low,"
                         "ratio_high,difference,difference_low,difference_high,p,test",
                         {});
    case Kind::plane:
      return lab::is_exported_plane(opening);
    case Kind::index:
      return has_title(opening, "homcert batch</title>");
    case Kind::batch_record:
      return opens_with_format(opening, "homcertbatch");
    case Kind::manifest:
      return has_columns(opening, R"("name","group","animal","series","region")",
                         {R"("image")", R"("image1")", R"("image2")", R"("image3")", R"("threshold")"});
  }
  return false;
} catch (const std::runtime_error&) {
  return false;  // it is damaged, or of some other format
}

}  // namespace homcert::outputs
