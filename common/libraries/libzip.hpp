#pragma once

#include <zip.h>

#include "common/platform/on_demand.hpp"

namespace homcert {

HOMCERT_FROM(HOMCERT_LIBZIP, zip_close);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_discard);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_fclose);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_file_add);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_file_set_mtime);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_file_strerror);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_fopen_index);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_fread);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_get_name);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_get_num_entries);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_open_from_source);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_buffer);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_buffer_create);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_close);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_free);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_keep);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_open);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_read);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_source_stat);
HOMCERT_FROM(HOMCERT_LIBZIP, zip_strerror);

}  // namespace homcert
