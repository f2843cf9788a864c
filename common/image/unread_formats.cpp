#include "common/image/unread_formats.hpp"

#include <algorithm>
#include <array>

#include "common/image/decoder.hpp"
#include "common/image/tiff/structure.hpp"
#include "common/io/words.hpp"
#include "common/platform/files.hpp"

namespace homcert::image {
namespace {

using namespace std::string_view_literals;
using Start = std::string_view;

// A literal with its zeros, which a template can take.
template <size_t N>
struct Magic {
  consteval Magic(const char (&literal)[N]) { std::copy_n(literal, N, bytes.begin()); }  // NOLINT(*-c-arrays)
  std::array<char, N> bytes{};
};

// Whether one of these stands there.
template <size_t offset, Magic... any>
bool at(Start start) {
  return start.size() >= offset &&
         (start.substr(offset).starts_with(std::string_view(any.bytes.data(), any.bytes.size() - 1)) || ...);
}

template <auto... test>
bool all(Start start) {
  return (test(start) && ...);
}

// The 128 bytes before it are free, and often a TIFF header. A TIFF's own pixels lack the group that follows.
bool is_dicom(Start start) { return is_tiff(start) ? at<128, "DICM\2\0">(start) : at<128, "DICM">(start); }

// After the TIFF header comes that of Olympus's own tags: its length, 24, and "IS". An export as OME-TIFF is whole.
bool is_vsi(Start bytes) { return is_tiff(bytes) && at<8, "\x18\0IS">(bytes) && bytes.find("<OME") == Start::npos; }

// Settings in UTF-16.
bool is_oif(Start start) {
  std::string text(start.substr(0, signature_bytes));
  std::erase(text, '\0');
  const auto holds = [&](const char* section) { return text.find(section) != std::string::npos; };
  return text.starts_with("\xFF\xFE[") &&
         (holds("[Acquisition Parameters") || holds("[FileInformation]") || holds("[ProfileSaveInfo]"));
}

// The first line only declares the separators.
bool is_ics(Start start) { return at<2, "ics_version", "\nics_version">(start); }

constexpr auto is_compound = at<0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1">;
constexpr auto is_hdf5 = at<0, "\x89HDF\r\n">;
constexpr auto has_mrc_mode = at<13, "\0\0">;  // a small number in either byte order, which text has not
constexpr auto shared = UnreadFormat::Kind::shared, disguised = UnreadFormat::Kind::disguised,
               preview = UnreadFormat::Kind::preview;

// Of those with one signature, the first is for a file whose name tells nothing.
constexpr auto unread_formats = std::to_array<UnreadFormat>({
    {"Olympus VSI", ".vsi", is_vsi, "export_whole_slide", preview, "revised_preview"},
    {"3DHISTECH MRXS", ".mrxs", nullptr, "export_with_qupath", preview, "revised_preview"},
    {"DICOM", ".dcm .dicom .ima", is_dicom, "export_with_fiji", disguised, "revised_dicom"},
    {"Olympus ETS", ".ets", at<0, "SIS\0">, "export_whole_slide"},
    {"Olympus OIR", ".oir", at<0, "OLYMPUSRAWFORMAT">},
    {"Olympus OIF", ".oif", is_oif},
    {"Olympus OIB, Zeiss ZVI and Microsoft Office", "", is_compound, "export_if_image", shared},
    {"Olympus OIB", ".oib", is_compound, "export_with_fiji", shared},
    {"Zeiss ZVI", ".zvi", is_compound, "export_with_fiji", shared},
    {"HDF5 or Imaris", "", is_hdf5, "export_hdf5"},
    {"Imaris IMS", ".ims", is_hdf5},
    {"NIfTI", ".nii .hdr", at<344, "n+1\0", "ni1\0">},
    {"NIfTI-2", ".nii", at<4, "n+2\0", "ni2\0">, "export_with_nibabel"},
    {"Analyze", ".hdr", at<0, "\x5C\1\0\0", "\0\0\1\x5C">},
    {"Analyze or NIfTI", ".img", nullptr, "export_by_header"},
    {"DeltaVision", ".dv .r3d", all<has_mrc_mode, at<96, "\xA0\xC0", "\xC0\xA0">>},
    {"MRC", ".mrc .mrcs", all<has_mrc_mode, at<208, "MAP ", "MAP\0">>},
    {"Gatan DM3", ".dm3", all<at<0, "\0\0\0\3">, at<8, "\0\0\0\1", "\0\0\0\0">>},
    {"Gatan DM4", ".dm4", all<at<0, "\0\0\0\4">, at<12, "\0\0\0\1", "\0\0\0\0">>},
    {"ICS", ".ics", is_ics},
    {"ICS", ".ids", nullptr, "export_by_header"},
    {"Bio-Rad PIC", ".pic", nullptr},
    {"SlideBook", ".sld", nullptr},
    {"Imspector", ".obf .msr", at<0, "OMAS_BF\n">},
    {"Hamamatsu DCIMG", ".dcimg", at<0, "DCIMG\0">},
    {"Amira", ".am", at<0, "# AmiraMesh BINARY", "# AmiraMesh 3D", "# Avizo BINARY", "# Avizo 3D">},
    {"MetaImage", ".mha", at<0, "ObjectType = Image">, "open_in_fiji"},
    {"NRRD", ".nrrd", at<0, "NRRD000">},
    {"FITS", ".fits", at<0, "SIMPLE  =">},
    {"JPEG 2000 or early Nikon ND2", "", at<4, "jP  \r\n\x87\n">},
    {"JPEG 2000", ".jp2 .j2k", at<0, "\xFF\x4F\xFF\x51">},
    {"BMP", ".bmp", all<at<0, "BM">, at<15, "\0\0\0">>},
    {"GIF", ".gif", at<0, "GIF87a", "GIF89a">},
    {"WebP", ".webp", all<at<0, "RIFF">, at<8, "WEBP">>, "export_with_editor"},
    {"AVI", ".avi", all<at<0, "RIFF">, at<8, "AVI ">>},
    {"Photoshop", ".psd", at<0, "8BPS">},
    {"PAM", "", at<0, "P7\n">, "export_with_editor"},
    {"PFM", "", at<0, "Pf\n", "PF\n">, "export_with_editor"},
});

constexpr UnreadFormat zarr_store{"Zarr", ".zarr", nullptr, "export_store"};
constexpr UnreadFormat n5_store{"N5", ".n5", nullptr, "export_store"};

// A list of facets may have any name.
bool may_be_text(Start start) {
  return at<0, "\xFF\xFE", "\xFE\xFF">(start) || std::ranges::none_of(start, [](uint8_t byte) { return byte < '\t'; });
}

}  // namespace

homcert::Message UnreadFormat::refusal() const {
  return coded("unread_format", {{"format", name}, {"advice", coded(advice)}});
}

bool has_suffix(std::string_view name, std::string_view suffixes) {
  const size_t point = name.rfind('.');
  return point != std::string_view::npos &&
         (std::string(suffixes) + ' ').find(lower_case(name.substr(point)) + ' ') != std::string::npos;
}

const UnreadFormat* find_unread_format(std::string_view name, std::string_view bytes, bool is_readable) {
  const UnreadFormat *by_signature = nullptr, *by_name = nullptr;
  for (const UnreadFormat& format : unread_formats) {
    if (is_readable && format.kind != preview && !(format.kind == disguised && is_tiff(bytes))) continue;
    const bool is_signed = format.has_signature != nullptr && format.has_signature(bytes);
    const bool is_named = has_suffix(name, format.suffixes) && (!is_readable || format.kind == preview);
    if (is_signed && is_named) return &format;
    if (is_signed && by_signature == nullptr) by_signature = &format;
    if (is_named && by_name == nullptr) by_name = &format;
  }
  if (by_signature != nullptr) return by_signature;
  return !is_readable && may_be_text(bytes.substr(0, signature_bytes)) ? nullptr : by_name;
}

const UnreadFormat* find_unread_store(const std::string& folder) {
  const std::string path = folder.substr(0, folder.find_last_not_of('/') + 1);
  const auto holds = [&](const char* name) { return status_of(path + name).exists(); };
  if (holds("/.zarray") || holds("/.zgroup") || holds("/zarr.json")) return &zarr_store;
  const std::string attributes = first_bytes(path + "/attributes.json");
  if (attributes.find("\"n5\"") != std::string::npos || attributes.find("\"blockSize\"") != std::string::npos) {
    return &n5_store;
  }
  for (const UnreadFormat* store : {&zarr_store, &n5_store}) {
    if (has_suffix(path, store->suffixes)) return store;
  }
  return nullptr;
}

}  // namespace homcert::image
