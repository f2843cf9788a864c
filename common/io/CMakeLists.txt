find_package(OpenSSL REQUIRED COMPONENTS Crypto)

add_library(homcert_io STATIC sha256.cpp)
homcert_target(homcert_io)
target_link_libraries(homcert_io PUBLIC homcert_format PRIVATE OpenSSL::Crypto)
