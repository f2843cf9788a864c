# `cpack` makes one tarball of everything, and a .deb of each component.
set(CPACK_PACKAGE_NAME ${PROJECT_NAME})
set(CPACK_PACKAGE_VERSION ${HOMCERT_VERSION})
set(CPACK_PACKAGE_VENDOR homcert)
set(CPACK_PACKAGE_CONTACT "The homcert maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "certified homology of images and chain complexes")
set(CPACK_PACKAGE_FILE_NAME
  "${PROJECT_NAME}-${HOMCERT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}/packages")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git/" "/build[^/]*/" "/__pycache__/" "/\\.snakemake/")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_GENERATOR TGZ)
find_program(HOMCERT_DPKG_SHLIBDEPS dpkg-shlibdeps)
if(HOMCERT_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Whatever the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
  GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_CHECKER_PACKAGE_NAME homcert-check)
set(CPACK_DEBIAN_CHECKER_DESCRIPTION
  "The checker, which verifies a certificate without any of the solver's code.")

set(CPACK_DEBIAN_SOLVER_PACKAGE_NAME homcert)
set(CPACK_DEBIAN_SOLVER_PACKAGE_DEPENDS "homcert-check (>= ${HOMCERT_VERSION})")
set(CPACK_DEBIAN_SOLVER_DESCRIPTION
  "The solver, which counts objects, computes homology and writes certificates.")

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libhomcert-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SHLIBDEPS OFF)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "Static libraries, headers and the CMake package.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "pkg-config, libgmp-dev, libzstd-dev")
if(HOMCERT_SOURCE_REPLAY)
  string(APPEND CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS ", libdeflate-dev, libjpeg-dev"
    ", libpng-dev, libpugixml-dev, libssl-dev, libtiff-dev, libzip-dev")
endif()

include(CPack)
