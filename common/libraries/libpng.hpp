#pragma once

#include <png.h>

#include "common/platform/on_demand.hpp"

namespace homcert {

HOMCERT_FROM(HOMCERT_LIBPNG, png_create_info_struct);
HOMCERT_FROM(HOMCERT_LIBPNG, png_create_read_struct);
HOMCERT_FROM(HOMCERT_LIBPNG, png_destroy_read_struct);
HOMCERT_FROM(HOMCERT_LIBPNG, png_error);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_PLTE);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_bit_depth);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_color_type);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_error_ptr);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_image_height);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_image_width);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_io_ptr);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_rowbytes);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_tRNS);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_x_pixels_per_meter);
HOMCERT_FROM(HOMCERT_LIBPNG, png_get_y_pixels_per_meter);
HOMCERT_FROM(HOMCERT_LIBPNG, png_image_begin_read_from_memory);
HOMCERT_FROM(HOMCERT_LIBPNG, png_image_finish_read);
HOMCERT_FROM(HOMCERT_LIBPNG, png_image_free);
HOMCERT_FROM(HOMCERT_LIBPNG, png_image_write_to_memory);
HOMCERT_FROM(HOMCERT_LIBPNG, png_longjmp);
HOMCERT_FROM(HOMCERT_LIBPNG, png_read_end);
HOMCERT_FROM(HOMCERT_LIBPNG, png_read_info);
HOMCERT_FROM(HOMCERT_LIBPNG, png_read_row);
HOMCERT_FROM(HOMCERT_LIBPNG, png_read_update_info);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_chunk_malloc_max);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_crc_action);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_interlace_handling);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_keep_unknown_chunks);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_longjmp_fn);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_packing);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_read_fn);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_swap);
HOMCERT_FROM(HOMCERT_LIBPNG, png_set_user_limits);

}  // namespace homcert
