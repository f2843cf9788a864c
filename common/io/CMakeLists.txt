find_package(OpenSSL REQUIRED COMPONENTS Crypto)

add_library(homcert_io STATIC atomic_file.cpp compressed_writer.cpp plain_writer.cpp progress.cpp sha256.cpp
  late_face.cpp loaded_certificate.cpp places.cpp ranking.cpp subjects.cpp writer.cpp)
homcert_target(homcert_io)
target_link_libraries(homcert_io PUBLIC homcert_format homcert_platform PRIVATE OpenSSL::Crypto)
