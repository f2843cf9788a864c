// Decompresses one Zstandard frame, for compressed.ml.
#include <caml/alloc.h>
#include <caml/fail.h>
#include <caml/memory.h>
#include <stdlib.h>
#include <zstd.h>

// Raises Failure unless the bytes are exactly one frame, and Out_of_memory if it holds more than the limit.
CAMLprim value homcert_unzstd(value frame, value limit) {
  CAMLparam2(frame, limit);
  CAMLlocal1(content);
  ZSTD_DCtx* context = ZSTD_createDCtx();
  ZSTD_inBuffer in = {String_val(frame), caml_string_length(frame), 0};
  ZSTD_outBuffer out = {NULL, 0, 0};
  size_t left = 1;
  // The decoder stops short of a full buffer only at the end of the frame or of the bytes.
  while (context != NULL && left != 0 && !ZSTD_isError(left) && out.pos == out.size) {
    const size_t size = 2 * out.size + 65536;
    void* larger = out.size > (size_t)Long_val(limit) ? NULL : realloc(out.dst, size);
    if (larger == NULL) break;
    out.dst = larger;
    out.size = size;
    left = ZSTD_decompressStream(context, &out, &in);
  }
  const int whole = left == 0 && in.pos == in.size;
  const int no_room = left != 0 && !ZSTD_isError(left) && out.pos == out.size;
  ZSTD_freeDCtx(context);
  if (whole) content = caml_alloc_initialized_string(out.pos, out.dst);
  free(out.dst);
  if (no_room) caml_raise_out_of_memory();
  if (!whole) caml_failwith(ZSTD_isError(left) ? ZSTD_getErrorName(left) : "it is cut short, or bytes follow it");
  CAMLreturn(content);
}
