// Shows tests what the image readers make of files and folders.
//
//   dump-image PATH...           for each: lines of "key value", then "samples TYPE BYTES" and the
//                                raw samples in the order frame, channel, z, y, x; or "error ..."
//                                --series=N and --axes=AXES apply to the paths after them
//   dump-image --cuts STEP FILE  the length of each prefix that is not refused, in steps of STEP
#include <array>
#include <iostream>
#include <type_traits>

#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/format/printable.hpp"
#include "common/image/disk_file.hpp"
#include "common/image/image.hpp"
#include "common/image/ome_set.hpp"
#include "common/image/series_file.hpp"
#include "common/image/tiff/structure.hpp"
#include "common/platform/files.hpp"
#include "common/platform/process.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

std::unique_ptr<Image> open_path(const std::string& path, const Selection& selection) {
  if (kind_of(path) == FileKind::folder) return open_slices(path, read_slices(path), selection);
  const FileBytes file{path, std::make_shared<const std::string>(read_file(path))};
  const std::vector<FileBytes> set = read_ome_set(file);
  return set.empty() ? open_image(file, selection) : SeriesFile(path, set).open(selection);
}

std::vector<Stack> read_all(const Image& image) {
  std::vector<Stack> stacks;
  for (size_t frame = 0; frame < image.info().frames; ++frame) {
    for (size_t channel = 0; channel < image.info().channels; ++channel) {
      stacks.push_back(image.read(channel, frame));
    }
  }
  return stacks;
}

void print_info(const ImageInfo& info) {
  std::cout << "format " << info.format << "\nshape " << info.frames << ' ' << info.channels << ' ' << info.depth << ' '
            << info.height << ' ' << info.width << '\n';
  for (const std::string& name : info.channel_names) std::cout << "name " << printable(name) << '\n';
  for (const std::string& warning : say_each(info.warnings)) std::cout << "warning " << warning << '\n';
  for (const Revision& revision : info.revisions) {
    std::cout << "revision " << std::array{"newly_read", "pixels", "figure"}[static_cast<size_t>(revision.kind)]
              << '\n';
  }
  if (const std::optional<Calibration> size = info.calibration) {
    std::cout << "calibration " << size->x << ' ' << size->y;
    if (size->z) std::cout << ' ' << *size->z;
    std::cout << (size->screen_resolution ? "\nscreen yes\n" : "\n");
  }
}

// Nothing if it is refused.
std::optional<std::string> samples_of(const FileBytes& file, const Selection& selection) try {
  std::string all;
  for (const Stack& stack : read_all(*open_image(file, selection))) {
    all += sample_bytes(stack.samples);
  }
  return all;
} catch (const Failure&) {
  return std::nullopt;
}

// Only a large TIFF or array is left on disk, so each small one of the tests is read that way too.
void require_same_from_disk(const std::string& path, const Selection& selection) {
  const std::string start = first_bytes(path);
  if (!image::is_tiff(start) && !start.starts_with("\x93NUMPY")) return;
  const FileBytes held{path, std::make_shared<const std::string>(read_file(path))};
  const FileBytes left{path, std::make_shared<const std::string>(start), std::make_shared<DiskFile>(path, held.size())};
  if (samples_of(held, selection) != samples_of(left, selection)) throw std::logic_error(path + " differs on disk");
}

// Likewise only a large image is read in bands. These overlap, as halos make them.
void require_same_in_bands(const Image& image, const std::vector<Stack>& stacks) {
  const ImageInfo& info = image.info();
  const size_t step = info.height / 5 + 1;
  for (size_t i = 0; i < stacks.size() * info.depth; ++i) {
    const size_t stack = i / info.depth, slice = i % info.depth;
    for (size_t top = 0; top < info.height; top += step) {
      const Rows rows{top, std::min(step + 1, info.height - top)};
      const Stack band = image.read_rows(stack % info.channels, slice, stack / info.channels, rows);
      if (sample_bytes(band.samples) != sample_bytes(rows_of(stacks[stack], slice, rows).samples)) {
        throw std::logic_error("the image differs in bands");
      }
    }
  }
}

void dump(const std::string& path, const Selection& selection) {
  require_same_from_disk(path, selection);
  const std::unique_ptr<Image> image = open_path(path, selection);
  const std::vector<Stack> stacks = read_all(*image);
  require_same_in_bands(*image, stacks);
  print_info(image->info());
  const auto print_type = [&]<class Sample>(std::span<Sample> samples) {
    const char kind = std::is_floating_point_v<Sample> ? 'f' : std::is_signed_v<Sample> ? 'i' : 'u';
    std::cout << "samples " << kind << sizeof(Sample) << ' ' << samples.size_bytes() * stacks.size() << '\n';
  };
  std::visit(print_type, stacks[0].samples);
  for (const Stack& stack : stacks) std::cout << sample_bytes(stack.samples);
}

// Prints the message of a refusal, if asked to. Any other exception ends the program.
template <class Work>
void refusable(Work work, bool print) {
  try {
    work();
  } catch (const InputError& error) {
    if (print) std::cout << "error " << error.what() << '\n';
  } catch (const LimitError& error) {
    if (print) std::cout << "error " << error.what() << '\n';
  }
}

void try_cuts(size_t step, const std::string& path) {
  const std::string bytes = read_file(path);
  for (size_t size = 0; size < bytes.size(); size += step) {
    const auto read_prefix = [&] {
      read_all(*open_image({path, std::make_shared<const std::string>(bytes, 0, size)}));
      std::cout << size << '\n';
    };
    refusable(read_prefix, false);
  }
}

}  // namespace
}  // namespace homcert

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments = homcert::start_program(argc, argv);
  std::cout.precision(17);
  if (arguments.size() == 3 && arguments[0] == "--cuts") {
    homcert::try_cuts(std::stoul(arguments[1]), arguments[2]);
    return 0;
  }
  homcert::Selection selection;
  for (const std::string& argument : arguments) {
    if (argument.starts_with("--series=")) {
      selection.series = std::stoul(argument.substr(9));
    } else if (argument.starts_with("--axes=")) {
      selection.axes = argument.substr(7);
    } else {
      homcert::refusable([&] { homcert::dump(argument, selection); }, true);
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
