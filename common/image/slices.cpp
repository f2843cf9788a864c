// A folder of 2D images as one volume.
#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "common/format/file.hpp"
#include "common/image/decoder.hpp"
#include "common/image/naming.hpp"
#include "common/image/slice_names.hpp"

namespace homcert::image {
namespace {

[[noreturn]] void system_failure(const std::string& path) {
  const std::string cause = std::strerror(errno);
  throw InputError(printable(path) + ": " + cause);
}

std::string_view base_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }

std::vector<std::string> visible_names(const std::string& folder) {
  const auto close = [](DIR* opened) { closedir(opened); };
  const std::unique_ptr<DIR, decltype(close)> listing(opendir(folder.c_str()), close);
  if (!listing) system_failure(folder);
  std::vector<std::string> names;
  errno = 0;
  while (const dirent* entry = readdir(listing.get())) {
    if (entry->d_name[0] != '.') names.emplace_back(entry->d_name);
    errno = 0;
  }
  if (errno != 0) system_failure(folder);
  return names;
}

std::string first_bytes(const std::string& path) {
  const auto close = [](FILE* opened) { return std::fclose(opened); };
  const std::unique_ptr<FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
  if (!file) system_failure(path);
  std::string bytes(signature_bytes, 0);
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  return bytes;
}

std::string describe(const ImageInfo& info) {
  return std::to_string(info.width) + " x " + std::to_string(info.height) + ", " + info.sample_type +
         (info.channels > 1 ? ", " + std::to_string(info.channels) + " channels" : "");
}

bool is_colour(const ImageInfo& info) { return info.channel_names == std::vector<std::string>{"red", "green", "blue"}; }

// Slices are opened again when they are read, so that only one is ever held with all its channels.
class SliceFolder final : public Image {
 public:
  SliceFolder(std::string folder, std::vector<FileBytes> slices)
      : folder_(std::move(folder)), slices_(std::move(slices)) {
    std::vector<std::string_view> names;
    for (const FileBytes& slice : slices_) {
      add(slice, open_image(slice)->info());
      names.push_back(base_name(slice.name));
    }
    naming(folder_, [&] {
      if (slices_.empty()) throw InputError("the folder holds no images");
      info_.format = "folder of " + info_.format + " slices";
      info_.depth = slices_.size();
      require_size_within_limits(info_);
      for (const std::string& warning : review_slice_names(names)) warn(warning);
    });
  }

  const ImageInfo& info() const override { return info_; }

  Stack read(size_t channel, size_t frame) const override {
    Stack volume;
    Buffer samples;
    for (size_t z = 0; z < slices_.size(); ++z) {
      const std::unique_ptr<Image> slice = open_image(slices_[z]);
      const bool grey_among_colour =
          slice->info().channels == 1 && channel < 3 && (info_.channels == 3 || info_.equal_colours);
      Stack plane = slice->read(grey_among_colour ? 0 : channel, frame);
      if (slices_.size() == 1) return plane;
      const auto bytes = std::visit([](auto span) { return std::as_bytes(span); }, plane.samples);
      if (z == 0) {
        samples = naming(folder_, [&] { return allocate(bytes.size() * info_.depth); });
        const auto whole = [&]<class Sample>(std::span<Sample> first) -> Samples {
          return std::span(reinterpret_cast<Sample*>(samples.get()), first.size() * info_.depth);
        };
        volume = {{info_.depth, info_.height, info_.width}, std::visit(whole, plane.samples), samples};
      }
      std::memcpy(samples.get() + z * bytes.size(), bytes.data(), bytes.size());
    }
    return volume;
  }

 private:
  void add(const FileBytes& file, const ImageInfo& slice) {
    if (slice.depth > 1 || slice.frames > 1) {
      throw InputError(printable(file.name) +
                       ": it is a stack itself, so it cannot be a slice of its folder; give it "
                       "alone, or use homcert batch for a folder of separate images");
    }
    if (info_.width == 0) info_ = slice;
    // Where the colours of a slice happen to be equal, it is grey.
    const bool grey_and_colour = (info_.channels == 1 && is_colour(slice)) || (slice.channels == 1 && is_colour(info_));
    if (slice.width != info_.width || slice.height != info_.height || slice.sample_type != info_.sample_type ||
        (slice.channels != info_.channels && !grey_and_colour)) {
      throw InputError(printable(file.name) + ": this slice is " + describe(slice) + ", but " +
                       printable(base_name(slices_[0].name)) + " is " + describe(info_) +
                       "; a folder's slices must all have the same size and type");
    }
    if (slice.channels > info_.channels) {
      info_.channels = slice.channels;
      info_.channel_names = slice.channel_names;
    }
    info_.equal_colours = info_.channels == 1 && (info_.equal_colours || slice.equal_colours);
    for (const std::string& warning : slice.warnings) warn(warning);
  }

  void warn(const std::string& warning) {
    std::vector<std::string>& given = info_.warnings;
    if (std::find(given.begin(), given.end(), warning) == given.end()) given.push_back(warning);
  }

  std::string folder_;
  std::vector<FileBytes> slices_;
  ImageInfo info_;
};

}  // namespace
}  // namespace homcert::image

namespace homcert {

std::unique_ptr<Image> open_slices(const std::string& folder, const std::vector<FileBytes>& slices) {
  return std::make_unique<image::SliceFolder>(folder, slices);
}

std::vector<FileBytes> read_slices(const std::string& folder) {
  std::vector<std::string> names = image::visible_names(folder);
  std::sort(names.begin(), names.end(), image::naturally_before);
  const std::string prefix = folder.ends_with('/') ? folder : folder + '/';
  std::vector<FileBytes> slices;
  std::optional<FileBytes> unread;
  for (const std::string& name : names) {
    const std::string path = prefix + name;
    // A file that is named as an image must be one: to skip it would drop a slice.
    const bool named_as_image = image::has_image_extension(name);
    struct stat status {};
    if (stat(path.c_str(), &status) != 0 && named_as_image) image::system_failure(path);
    if (!S_ISREG(status.st_mode)) continue;
    const std::string start = named_as_image ? "" : image::first_bytes(path);
    if (named_as_image || image::has_decoder(start)) {
      slices.push_back({path, std::make_shared<const std::string>(read_file(path))});
    } else if (!unread && looks_like_image(start)) {
      unread = {path, std::make_shared<const std::string>(start)};
    }
  }
  if (slices.empty() && unread) open_image(*unread);  // throws, naming the format
  if (slices.empty()) throw InputError(printable(folder) + ": the folder holds no images");
  return slices;
}

}  // namespace homcert
