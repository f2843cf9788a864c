// The formats that are read, each in one row.
#include "common/image/formats.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "common/format/errors.hpp"
#include "common/image/decoder.hpp"
#include "common/image/refusals.hpp"
#include "common/image/slice_names.hpp"
#include "common/image/tiff/structure.hpp"
#include "common/image/unread_formats.hpp"

namespace homcert::image {
namespace {

using namespace std::string_view_literals;

bool is_pnm(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' &&
         (std::isspace(static_cast<unsigned char>(bytes[2])) != 0 || bytes[2] == '#');
}

bool is_lif(std::string_view bytes) { return bytes.starts_with("\x70\0\0\0"sv) && bytes.size() > 8 && bytes[8] == '*'; }

template <std::unique_ptr<Decoder> (*open)(const Bytes&)>
std::unique_ptr<Decoder> held_whole(const FileBytes& file) {
  return open(file.bytes);
}

struct ReadFormat {
  const char* name;
  std::string_view suffixes;
  bool (*has_signature)(std::string_view);
  // It has one of these.
  std::unique_ptr<Decoder> (*open_image)(const FileBytes&);
  std::unique_ptr<Decoder> (*open_in_parts)(const FileBytes&) = nullptr;
};

constexpr auto read_formats = std::to_array<ReadFormat>({
    {"TIFF", ".tif .tiff .lsm", is_tiff, open_tiff},
    {"PNG", ".png", [](std::string_view bytes) { return bytes.starts_with("\x89PNG"); }, held_whole<open_png>},
    {"NumPy", ".npy", [](std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }, open_npy},
    {"JPEG", ".jpg .jpeg", [](std::string_view bytes) { return bytes.starts_with("\xFF\xD8\xFF"); },
     held_whole<open_jpeg>},
    {"PNM", ".pbm .pgm .ppm .pnm", is_pnm, held_whole<open_pnm>},
    {"Zeiss CZI", ".czi", [](std::string_view bytes) { return bytes.starts_with("ZISRAWFILE"); }, nullptr, open_czi},
    {"Nikon ND2", ".nd2", [](std::string_view bytes) { return bytes.starts_with("\xDA\xCE\xBE\n"); }, nullptr,
     open_nd2},
    {"Leica LIF", ".lif", is_lif, nullptr, open_lif},
});

const ReadFormat* find_format(std::string_view bytes) {
  for (const ReadFormat& format : read_formats) {
    if (format.has_signature(bytes)) return &format;
  }
  return nullptr;
}

std::unique_ptr<Decoder> open_container(const ReadFormat& format, const FileBytes& file) try {
  return format.open_in_parts(file);
} catch (const InputError& error) {
  throw InputError(std::string(format.name) + ": " + error.what());
}

// As much as tells a format. libdeflate cannot stop within a stream.
std::string start_within_gzip(std::string_view bytes) {
  std::string packed(bytes.substr(0, 8 * signature_bytes)), start(signature_bytes, 0);
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  stream.next_out = reinterpret_cast<Bytef*>(start.data());
  stream.avail_out = static_cast<uInt>(start.size());
  constexpr int with_gzip_header = 16;
  if (inflateInit2(&stream, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  inflate(&stream, Z_SYNC_FLUSH);  // what came before a fault is still worth a look
  start.resize(stream.total_out);
  inflateEnd(&stream);
  return start;
}

std::optional<Unread> unread_as_it_is(std::string_view name, std::string_view start) {
  const bool is_readable = find_format(start) != nullptr;
  const UnreadFormat* format = find_unread_format(name, start, is_readable);
  if (format == nullptr) return {};
  return Unread{format->name, format->refusal(), is_readable ? coded(format->correction) : Message(),
                format->kind != UnreadFormat::Kind::shared || has_suffix(name, format->suffixes)};
}

}  // namespace

bool has_decoder(std::string_view bytes) { return find_format(bytes) != nullptr && !is_read_in_parts(bytes); }

bool is_read_in_parts(std::string_view bytes) {
  const ReadFormat* format = find_format(bytes);
  return format != nullptr && format->open_in_parts != nullptr;
}

bool has_readable_suffix(std::string_view name) {
  return std::ranges::any_of(read_formats, [&](const ReadFormat& format) { return has_suffix(name, format.suffixes); });
}

bool has_image_extension(std::string_view name) {
  return std::ranges::any_of(read_formats, [&](const ReadFormat& format) {
    return format.open_image != nullptr && has_suffix(name, format.suffixes);
  });
}

std::optional<Unread> unread_file(std::string_view name, std::string_view bytes) {
  if (!bytes.starts_with("\x1F\x8B")) return unread_as_it_is(name, bytes);
  if (has_suffix(name, ".gz")) name.remove_suffix(3);
  const std::string start = start_within_gzip(bytes);
  if (std::optional<Unread> unread = unread_as_it_is(name, start)) {
    return Unread{unread->format, coded("unread_in_gzip", {{"cause", unread->refusal}}), {}, unread->is_image};
  }
  const ReadFormat* format = find_format(start);
  if (format == nullptr) return {};
  return Unread{std::string(format->name) + " in gzip", coded("image_in_gzip", {{"format", format->name}})};
}

bool is_image_file(std::string_view name, std::string_view bytes) {
  const std::optional<Unread> unread = unread_file(name, bytes);
  return unread ? unread->is_image : find_format(bytes) != nullptr;
}

std::unique_ptr<Decoder> open_decoder(const FileBytes& file) {
  if (!file.lent.empty()) return open_npy(file);
  const Bytes& bytes = file.bytes;
  if (bytes->empty()) throw InputError("the file is empty");
  if (const std::optional<Unread> unread = unread_file(file.name, *bytes)) {
    if (unread->correction.empty()) throw Fault(unread->refusal);
    throw NowRefused(unread->refusal, unread->correction, 3);
  }
  if (const ReadFormat* format = find_format(*bytes)) {
    return format->open_image != nullptr ? format->open_image(file) : open_container(*format, file);
  }
  if (bytes->starts_with("PK\3\4")) {
    throw InputError("a ZIP or .npz archive is not an image; unpack it first");
  }
  throw InputError("unknown format; images are read from TIFF, CZI, LIF, ND2, PNG, JPEG, PBM, PGM, PPM and .npy");
}

}  // namespace homcert::image

bool homcert::looks_like_image(const FileBytes& file) {
  return image::find_format(*file.bytes) != nullptr || image::unread_file(file.name, *file.bytes).has_value();
}

bool homcert::looks_like_image(std::string_view bytes) { return image::is_image_file("", bytes); }
