// What dump-image cannot show. The formats themselves are tested in tests/cli/test_images*.py.
#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <random>

#include "common/format/errors.hpp"
#include "common/image/disk_file.hpp"
#include "common/image/image.hpp"
#include "common/image/slice_names.hpp"

using namespace homcert;

namespace {

FileBytes file_of(const std::string& bytes) { return {"image", std::make_shared<const std::string>(bytes)}; }

std::span<const uint8_t> bytes_of(const Stack& stack) { return std::get<std::span<const uint8_t>>(stack.samples); }

}  // namespace

TEST_CASE("a C-order .npy is read in place, and its stack keeps the bytes alive") {
  const std::string header = "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 1, 2)}";
  FileBytes file = file_of(std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) + '\0' + header + "abcd");
  const Stack stack = open_image(file)->read(0, 0);
  CHECK(stack.shape == std::vector<size_t>{2, 1, 2});
  CHECK(bytes_of(stack).data() == reinterpret_cast<const uint8_t*>(file.bytes->data() + 10 + header.size()));
  const std::weak_ptr<const std::string> watched = file.bytes;
  file.bytes.reset();
  CHECK_FALSE(watched.expired());
}

TEST_CASE("grey that is stored as colour can be read as any of its colours") {
  const FileBytes colour = file_of("P3 1 1 255 7 7 7");
  const FileBytes grey = file_of("P2 1 1 255 8");
  CHECK(open_image(colour)->info().channels == 1);
  CHECK(bytes_of(open_image(colour)->read(2, 0))[0] == 7);
  CHECK(bytes_of(open_slices("folder", {grey, colour})->read(1, 0))[0] == 8);
  CHECK_THROWS_AS(open_image(colour)->read(3, 0), InputError);
  CHECK_THROWS_AS(open_image(colour)->read(0, 1), InputError);
  CHECK_THROWS_AS(open_image(grey)->read(1, 0), InputError);
}

TEST_CASE("a file on disk gives the bytes that it hashes, or none") {
  const std::string path =
      std::filesystem::temp_directory_path() / ("homcert-disk-" + std::to_string(std::random_device()()));
  std::string bytes(40 << 20, 'a');
  // A long read carries the hash over the first place. The last is known by its block's own digest.
  for (const size_t place : {size_t{100'000}, bytes.size() - 1}) {
    for (const bool hashed_first : {false, true}) {
      std::ofstream(path, std::ios::binary) << bytes;
      DiskFile file(path, bytes.size());
      if (hashed_first) CHECK(file.sha256() == sha256(bytes));
      if (!hashed_first) CHECK(file.read(place, 1) == "a");
      file.read(1 << 20, 2 << 20);
      std::fstream(path, std::ios::in | std::ios::out).seekp(static_cast<std::streamoff>(place)) << 'b';
      CHECK_THROWS_AS(file.read(place, 1), InputError);
      if (!hashed_first && place > 100'000) CHECK_THROWS_AS(file.sha256(), InputError);
    }
  }
  std::filesystem::remove(path);
}

TEST_CASE("a slice that was let go is read again only if it is the same") {
  const std::string path =
      std::filesystem::temp_directory_path() / ("homcert-slice-" + std::to_string(std::random_device()()));
  const FileBytes slice{path, std::make_shared<const std::string>("P2 1 1 255 8")};
  std::ofstream(path) << *slice.bytes;
  const auto folder = [&] { return open_slices("folder", {file_of("P2 1 1 255 7"), slice.let_go()}); };
  CHECK(bytes_of(folder()->read(0, 0))[1] == 8);
  const auto opened = folder();
  std::ofstream(path) << "P2 1 1 255 9";
  CHECK_THROWS_AS(opened->read(0, 0), InputError);
  std::filesystem::remove(path);
}

TEST_CASE("natural order") {
  const std::vector<std::string> names{"2.png",
                                       "10.png",
                                       "a.png",
                                       "a01.png",
                                       "a1.png",
                                       "a1_2.png",
                                       "A1_10.png",
                                       "a99999999999999999999.png",
                                       "a100000000000000000000.png",
                                       "B1.png"};
  for (size_t i = 0; i < names.size(); ++i) {
    for (size_t j = 0; j < names.size(); ++j) {
      CHECK(image::naturally_before(names[i], names[j]) == (i < j));
    }
  }
}
