#include "common/image/series_file.hpp"

#include <utility>

#include "common/image/decoder.hpp"
#include "common/image/naming.hpp"

namespace homcert {

// A decoder serves one image at a time, and returns to the shelf when that has gone.
std::shared_ptr<image::Decoder> SeriesFile::borrow_decoder() {
  std::unique_lock lock(shelf_->mutex);
  std::shared_ptr<image::Decoder> decoder = std::exchange(shelf_->idle, {});
  lock.unlock();
  if (!decoder) {
    decoder = image::naming(
        name_, [&] { return files_.size() > 1 ? image::open_tiff_set(files_) : image::open_decoder(files_.at(0)); });
  }
  // Only a format with series can select afresh.
  if (decoder->series_count() == 1) return decoder;
  return {decoder.get(), [decoder, shelf = shelf_](image::Decoder* /*same*/) {
            const std::lock_guard returning(shelf->mutex);
            shelf->idle = decoder;
          }};
}

size_t SeriesFile::count_series() { return borrow_decoder()->series_count(); }

std::unique_ptr<Image> SeriesFile::open(const Selection& selection) {
  return image::image_of(name_, borrow_decoder(), selection);
}

}  // namespace homcert
