// A folder of 2D images as one volume.

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>

#include "common/format/file.hpp"
#include "common/image/decoder.hpp"
#include "common/image/formats.hpp"
#include "common/image/naming.hpp"
#include "common/image/palette.hpp"
#include "common/image/slice_names.hpp"
#include "common/image/unread_formats.hpp"
#include "common/io/paths.hpp"
#include "common/platform/files.hpp"
#include "common/platform/open_file.hpp"
#include "common/wording/message.hpp"

namespace homcert::image {
namespace {

[[noreturn]] void system_failure(const std::string& path) {
  const std::string cause = std::strerror(errno);
  throw Fault(about(printable(path), cause));
}

std::vector<std::string> visible_names(const std::string& folder) {
  std::optional<std::vector<std::string>> names = list_folder(folder);
  if (!names) system_failure(folder);
  std::erase_if(*names, [](const std::string& name) { return name.starts_with('.'); });
  return std::move(*names);
}

// Unlike first_bytes, it refuses a file that cannot be read, which might be a slice.
std::string signature_of(const std::string& path) {
  if (!OpenFile::to_read(path).is_open()) system_failure(path);
  return first_bytes(path);
}

std::string describe(const ImageInfo& info) {
  return std::to_string(info.width) + " x " + std::to_string(info.height) + ", " + info.sample_type +
         (info.channels > 1 ? ", " + std::to_string(info.channels) + " channels" : "");
}

bool is_colour(const ImageInfo& info) { return info.channel_names == std::vector<std::string>{"red", "green", "blue"}; }

bool reads_index(const ImageInfo& info) {
  return std::ranges::count(info.revisions, index_revision().what, &Revision::what) > 0;
}

NameReview review_names_of(const std::vector<FileBytes>& slices) {
  std::vector<std::string> names;
  names.reserve(slices.size());
  for (const FileBytes& slice : slices) names.push_back(base_name(slice.name));
  return review_slice_names({names.begin(), names.end()});
}

// Slices are opened again when they are read, so that only one is ever held with all its channels.
class SliceFolder final : public Image {
 public:
  SliceFolder(std::string folder, std::vector<FileBytes> slices, const Selection& selection)
      : folder_(std::move(folder)), slices_(std::move(slices)), of_each_{selection.series} {
    for (const FileBytes& slice : slices_) add(slice, open_image(slice.taken_up(), of_each_)->info());
    naming(folder_, [&] {
      if (slices_.empty()) throw InputError("the folder holds no images");
      info_.format = "folder of " + info_.format + " slices";
      samples_ = info_.channels;
      arrange(review_names_of(slices_), selection.axes);
      require_size_within_limits(info_);
    });
  }

  const ImageInfo& info() const override { return info_; }

  Stack read(size_t channel, size_t frame) const override {
    const auto read_plane = [](const Image& slice, size_t sample) -> std::optional<Stack> {
      return slice.read(sample, 0);
    };
    return stacked(channel, frame, read_plane).value_or(Stack());
  }

  Stack read_rows(size_t channel, size_t slice, size_t frame, Rows rows) const override {
    const auto [image, sample] = plane_at(channel, slice, frame);
    return image->read_rows(sample, 0, 0, rows);
  }

  std::optional<Stack> read_indices(size_t frame) const override {
    return stacked(0, frame, [](const Image& slice, size_t) { return slice.read_indices(0); });
  }

 private:
  void arrange(const NameReview& review, const std::string& axes) {
    planes_ = {.channels = samples_, .depth = slices_.size()};
    const NamedAxes named = axes.empty() ? NamedAxes() : require_axes(axes);
    if (!review.refusal.empty() && (axes.empty() || (review.lengths.empty() && named.axes.size() > 1))) {
      if (!review.is_revised) throw Fault(review.refusal);
      throw NowRefused(review.refusal, coded("revised_folder_axes"));
    }
    if (!review.warning.empty() && (axes.empty() || review.has_gap)) warn(review.warning);
    if (!axes.empty()) {
      StoredShape shape{review.lengths.empty() ? std::vector<uint64_t>{slices_.size()} : review.lengths, samples_};
      if (samples_ > 1) shape.lengths.push_back(samples_);
      require_pixel_axes(named, shape);
      planes_ = arrange_planes(named, shape);
    }
    if (planes_.channels != samples_) {
      info_.channel_names.clear();
      info_.equal_colours = false;
    }
    info_.channels = planes_.channels;
    info_.depth = planes_.depth;
    info_.frames = planes_.frames;
  }

  // The file and its channel. The last file stays open, since it may be asked for a few rows at a time.
  std::pair<std::shared_ptr<const Image>, size_t> plane_at(size_t channel, size_t slice, size_t frame) const {
    if (info_.equal_colours && channel < 3) channel = 0;
    if (channel >= info_.channels) throw InputError(printable(folder_) + ": no channel " + std::to_string(channel + 1));
    if (frame >= info_.frames) throw InputError(printable(folder_) + ": no frame " + std::to_string(frame + 1));
    const size_t index = planes_.plane(channel, slice, frame);
    const std::lock_guard lock(mutex_);
    if (!open_ || open_number_ != index / samples_) open_ = open_image(slices_[index / samples_].taken_up(), of_each_);
    open_number_ = index / samples_;
    return {open_, open_->info().channels == 1 ? 0 : index % samples_};  // grey may stand among colour
  }

  // Nothing if `read_plane` gives nothing for some slice.
  template <class ReadPlane>
  std::optional<Stack> stacked(size_t channel, size_t frame, ReadPlane read_plane) const {
    Stack volume;
    Buffer samples;
    for (size_t z = 0; z < info_.depth; ++z) {
      const auto [image, sample] = plane_at(channel, z, frame);
      std::optional<Stack> plane = read_plane(*image, sample);
      if (!plane || info_.depth == 1) return plane;
      const auto bytes = std::visit([](auto span) { return std::as_bytes(span); }, plane->samples);
      if (z == 0) {
        samples = naming(folder_, [&] { return allocate(bytes.size() * info_.depth); });
        const auto whole = [&]<class Sample>(std::span<Sample> first) -> Samples {
          return std::span(reinterpret_cast<Sample*>(samples.get()), first.size() * info_.depth);
        };
        volume = {{info_.depth, info_.height, info_.width}, std::visit(whole, plane->samples), samples};
      }
      std::memcpy(samples.get() + z * bytes.size(), bytes.data(), bytes.size());
    }
    return volume;
  }

  void add(const FileBytes& file, const ImageInfo& slice) {
    if (slice.depth > 1 || slice.frames > 1) {
      throw Fault(about(printable(file.name),
                        "it is a stack itself, so it cannot be a slice of its folder; give it "
                        "alone, or use homcert batch for a folder of separate images"));
    }
    if (info_.width == 0) info_ = slice;
    if (reads_index(slice) != reads_index(info_)) {
      warn(coded("some_slices_indexed"));
    }
    // Where the colours of a slice happen to be equal, it is grey.
    const bool grey_and_colour = (info_.channels == 1 && is_colour(slice)) || (slice.channels == 1 && is_colour(info_));
    if (slice.width != info_.width || slice.height != info_.height || slice.sample_type != info_.sample_type ||
        (slice.channels != info_.channels && !grey_and_colour)) {
      throw Fault(about(printable(file.name), "this slice is " + describe(slice) + ", but " +
                                                  printable(base_name(slices_[0].name)) + " is " + describe(info_) +
                                                  "; a folder's slices must all have the same size and type"));
    }
    if (slice.channels > info_.channels) {
      info_.channels = slice.channels;
      info_.channel_names = slice.channel_names;
    }
    info_.equal_colours = info_.channels == 1 && (info_.equal_colours || slice.equal_colours);
    info_.index_colours &= slice.index_colours;
    for (const Message& warning : slice.warnings) warn(warning);
    for (const Revision& revision : slice.revisions) {
      // The pixel size is the first slice's alone.
      if (revision.kind != Revision::Kind::figure &&
          std::ranges::count(info_.revisions, revision.what, &Revision::what) == 0) {
        info_.revisions.push_back(revision);
      }
    }
  }

  void warn(const Message& warning) {
    std::vector<Message>& given = info_.warnings;
    if (std::find(given.begin(), given.end(), warning) == given.end()) given.push_back(warning);
  }

  std::string folder_;
  std::vector<FileBytes> slices_;
  Selection of_each_;
  ImageInfo info_;
  size_t samples_ = 1;  // the channels of one file
  PlaneOrder planes_;   // over the samples of all the files
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Image> open_;
  mutable size_t open_number_ = 0;
};

}  // namespace
}  // namespace homcert::image

namespace homcert {

std::unique_ptr<Image> open_slices(const std::string& folder, const std::vector<FileBytes>& slices,
                                   const Selection& selection) {
  return std::make_unique<image::SliceFolder>(folder, slices, selection);
}

std::vector<uint64_t> lengths_by_name(const std::vector<FileBytes>& slices) {
  return image::review_names_of(slices).lengths;
}

std::vector<FileBytes> read_slices(const std::string& folder) {
  std::vector<std::string> names = image::visible_names(folder);
  std::sort(names.begin(), names.end(), image::naturally_before);
  const std::string prefix = folder.ends_with('/') ? folder : folder + '/';
  std::vector<FileBytes> slices;
  std::optional<FileBytes> unread;
  constexpr uint64_t most_bytes_held = 64 << 20;
  uint64_t bytes = 0;
  for (const std::string& name : names) {
    const std::string path = prefix + name;
    // A file that is named as an image must be one: to skip it would drop a slice.
    const bool named_as_image = image::has_image_extension(name);
    const FileKind kind = kind_of(path);
    if (kind == FileKind::missing && named_as_image) image::system_failure(path);
    if (kind != FileKind::regular) continue;
    const std::string start = named_as_image ? "" : image::signature_of(path);
    if (named_as_image || image::has_decoder(start)) {
      const FileBytes slice{path, std::make_shared<const std::string>(read_file(path))};
      slices.push_back((bytes += slice.size()) > most_bytes_held && !slices.empty() ? slice.let_go() : slice);
    } else if (!unread && image::is_image_file(name, start)) {
      unread = {path, std::make_shared<const std::string>(start)};
    }
  }
  if (const image::UnreadFormat* store = slices.empty() ? image::find_unread_store(folder) : nullptr) {
    throw Fault(about(printable(folder), store->refusal()));
  }
  if (slices.empty() && unread && image::is_read_in_parts(*unread->bytes)) {
    throw Fault(
        about(printable(folder), "CZI, LIF and ND2 files are not slices; give one alone, or use homcert batch"));
  }
  if (slices.empty() && unread) open_image(*unread);  // throws, naming the format
  if (slices.empty()) throw Fault(about(printable(folder), "the folder holds no images"));
  return slices;
}

}  // namespace homcert
