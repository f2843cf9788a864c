# The view speaks plain HTTP on the loopback address, and so needs no GnuTLS.
set(microhttpd_options --disable-https --disable-bauth --disable-dauth --disable-postprocessor --disable-httpupgrade
  --disable-curl --disable-doc --disable-examples --disable-thread-names --disable-sendfile)
