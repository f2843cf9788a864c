// Tells a file's format from its first bytes.
#include <array>
#include <cctype>
#include <optional>

#include "common/format/errors.hpp"
#include "common/image/decoder.hpp"

namespace homcert::image {
namespace {

using namespace std::string_view_literals;
using Opener = std::unique_ptr<Decoder> (*)(const Bytes&);

bool is_pnm(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' &&
         (std::isspace(static_cast<unsigned char>(bytes[2])) != 0 || bytes[2] == '#');
}

Opener find_opener(std::string_view bytes) {
  for (const std::string_view signature : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (bytes.starts_with(signature)) return open_tiff;
  }
  if (bytes.starts_with("\x89PNG")) return open_png;
  if (bytes.starts_with("\x93NUMPY")) return open_npy;
  if (bytes.starts_with("\xFF\xD8\xFF")) return open_jpeg;
  return is_pnm(bytes) ? open_pnm : nullptr;
}

struct Container {
  const char* format;
  std::unique_ptr<Decoder> (*open)(const FileBytes&);
};

std::optional<Container> find_container(std::string_view bytes) {
  if (bytes.starts_with("ZISRAWFILE")) return Container{"Zeiss CZI", open_czi};
  if (bytes.starts_with("\xDA\xCE\xBE\x0A")) return Container{"Nikon ND2", open_nd2};
  if (bytes.starts_with("\x70\0\0\0"sv) && bytes.size() > 8 && bytes[8] == '*') return Container{"Leica LIF", open_lif};
  return {};
}

std::unique_ptr<Decoder> open_container(const Container& container, const FileBytes& file) try {
  return container.open(file);
} catch (const InputError& error) {
  throw InputError(std::string(container.format) + ": " + error.what());
}

struct Signature {
  std::string_view start;
  size_t offset;
  std::string_view at_offset;
  const char* format;
};

constexpr std::array<Signature, 17> unread_formats{{
    {"OLYMPUSRAWFORMAT", 0, "", "Olympus OIR"},
    {"\x89HDF\r\n", 0, "", "HDF5 or Imaris"},
    {"", 4, "jP  \r\n\x87\n", "JPEG 2000 or early Nikon ND2"},
    {"\xFF\x4F\xFF\x51", 0, "", "JPEG 2000"},
    {"", 128, "DICM", "DICOM"},
    {"", 344, "n+1\0"sv, "NIfTI"},
    {"", 208, "MAP D", "MRC"},
    {"NRRD000", 0, "", "NRRD"},
    {"SIMPLE  =", 0, "", "FITS"},
    {"BM", 15, "\0\0\0"sv, "BMP"},
    {"GIF8", 5, "a", "GIF"},
    {"RIFF", 8, "WEBP", "WebP"},
    {"RIFF", 8, "AVI ", "AVI"},
    {"8BPS", 0, "", "Photoshop"},
    {"P7\n", 0, "", "PAM"},
    {"Pf\n", 0, "", "PFM"},
    {"PF\n", 0, "", "PFM"},
}};

const char* unread_format(std::string_view bytes) {
  for (const Signature& signature : unread_formats) {
    if (bytes.starts_with(signature.start) && bytes.size() >= signature.offset &&
        bytes.substr(signature.offset).starts_with(signature.at_offset)) {
      return signature.format;
    }
  }
  return nullptr;
}

}  // namespace

bool has_decoder(std::string_view bytes) { return find_opener(bytes) != nullptr; }

bool is_read_in_parts(std::string_view bytes) { return find_container(bytes).has_value(); }

std::unique_ptr<Decoder> open_decoder(const FileBytes& file) {
  if (!file.lent.empty()) return open_lent_array(file);
  const Bytes& bytes = file.bytes;
  if (const Opener open = find_opener(*bytes)) return open(bytes);
  if (const std::optional<Container> container = find_container(*bytes)) return open_container(*container, file);
  if (bytes->empty()) throw InputError("the file is empty");
  if (const char* format = unread_format(*bytes)) {
    throw InputError(std::string(format) +
                     " files are not read; to export one, open it in Fiji (File > Import > "
                     "Bio-Formats) and use File > Save As > Tiff");
  }
  if (bytes->starts_with("PK\3\4")) {
    throw InputError("a ZIP or .npz archive is not an image; unpack it first");
  }
  throw InputError("unknown format; images are read from TIFF, CZI, LIF, ND2, PNG, JPEG, PBM, PGM, PPM and .npy");
}

}  // namespace homcert::image

bool homcert::looks_like_image(std::string_view bytes) {
  return image::has_decoder(bytes) || image::is_read_in_parts(bytes) || image::unread_format(bytes) != nullptr;
}
