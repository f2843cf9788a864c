// A file, or an OME-TIFF set, whose list of series is read once however many of them are opened.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "common/image/image.hpp"

namespace homcert {

namespace image {
class Decoder;
}

// Throws as open_image does. Threads may share one.
class SeriesFile {
 public:
  // Several files are a set, as read_ome_set gives them.
  SeriesFile(std::string name, std::vector<FileBytes> files) : name_(std::move(name)), files_(std::move(files)) {}

  size_t count_series();
  std::unique_ptr<Image> open(const Selection& selection);

 private:
  struct Shelf {
    std::mutex mutex;
    std::shared_ptr<image::Decoder> idle;
  };
  std::shared_ptr<image::Decoder> borrow_decoder();

  std::string name_;
  std::vector<FileBytes> files_;
  std::shared_ptr<Shelf> shelf_ = std::make_shared<Shelf>();
};

}  // namespace homcert
