#pragma once

#include <cstdio>

// These need <cstdio> first.
#include <jerror.h>
#include <jpeglib.h>

#include "common/platform/on_demand.hpp"

namespace homcert {

HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_CreateCompress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_CreateDecompress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_calc_output_dimensions);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_destroy_compress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_destroy_decompress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_finish_compress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_finish_decompress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_mem_dest);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_mem_src);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_read_header);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_read_scanlines);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_set_defaults);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_set_quality);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_start_compress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_start_decompress);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_std_error);
HOMCERT_FROM(HOMCERT_LIBJPEG, jpeg_write_scanlines);

}  // namespace homcert
