// Source files and their hashes. What is hashed is what is decoded.
#pragma once

#include <future>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/image/image.hpp"
#include "common/recipe/raster.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

struct Head;
struct Source;
class SeriesFile;

// A file, a folder of slices, or an OME-TIFF set by one of its files.
struct Input {
  std::string path;
  bool is_folder = false;
  std::vector<FileBytes> files;            // those of a set are as read_ome_set gives them
  std::shared_future<std::string> sha256;  // computed meanwhile, or when first asked for
  unsigned threads = 0;                    // that may work on its pixels; 0 is one for each core

  bool is_array = false;  // a caller's, in memory
  std::shared_ptr<SeriesFile> series = nullptr;

  std::string name() const;  // the last part of the path
  bool is_ome_set() const { return !is_folder && files.size() > 1; }
  bool is_image() const { return is_folder || is_ome_set() || looks_like_image(files[0]); }
  std::unique_ptr<Image> open_image(const Selection& selection = {}) const;  // a wrong one is a RecipeError
  size_t count_series() const;
};

struct Inputs {
  std::vector<Input> data;
  std::optional<Input> region;
  Banding banding = {};

  // As a certificate records them. Waits for the hashes.
  std::vector<Source> sources() const;
};

// While one lives, read_input on its thread opens and hashes each path only once. A file that changes meanwhile is
// then either still as it was, or an error.
class OpenFiles {
 public:
  OpenFiles();
  OpenFiles(const OpenFiles&) = delete;
  OpenFiles& operator=(const OpenFiles&) = delete;
  ~OpenFiles();

 private:
  std::map<std::string, Input> inputs_;
  std::map<std::string, Input>* outer_;
};

// With `threads` == 1 no thread is started. These throw InputError for an unreadable file.
Input read_input(const std::string& path, unsigned threads = 0);
Input held_input(FileBytes file, unsigned threads = 0);
Inputs read_inputs(const std::vector<std::string>& paths, const Recipe& recipe, unsigned threads = 0);

// The certificate's sources, found among those given by their hashes, in the roles that it gives them.
// Throws a "source" Rejection unless each source is given and each one given is a source.
Inputs match_inputs(const Head& head, const std::vector<Input>& given);
Inputs match_inputs(const Head& head, const std::vector<std::string>& paths, unsigned threads = 0);

}  // namespace homcert
