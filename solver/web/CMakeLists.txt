file(GLOB sources CONFIGURE_DEPENDS *.cpp ../lab/host/browser/*.cpp)
if(NOT EMSCRIPTEN)
  # Never built, but the linters need to know how it would be.
  add_library(homcert_web OBJECT EXCLUDE_FROM_ALL ${sources})
  homcert_target(homcert_web)
  target_link_libraries(homcert_web PRIVATE homcert_cli)
  return()
endif()

add_executable(homcert ${sources})
homcert_target(homcert -O1)
target_link_libraries(homcert PRIVATE homcert_cli homcert_view homcert_pages)
target_link_options(homcert PRIVATE -sEXPORT_NAME=startHomcert -sEXPORTED_FUNCTIONS=_main,_homcert_answer
  "--js-library=${CMAKE_CURRENT_SOURCE_DIR}/imports.js")
target_link_options(homcert-check PRIVATE -sEXPORT_NAME=startChecker)

# Each is a function that starts a fresh instance at once, and that runs nothing until it is asked.
foreach(program homcert homcert-check)
  target_link_options(${program} PRIVATE -O2 -sMODULARIZE -sWASM_ASYNC_COMPILATION=0 -sINVOKE_RUN=0 -sENVIRONMENT=worker
    -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB -sSTACK_SIZE=8MB -lproxyfs.js
    -sEXPORTED_RUNTIME_METHODS=FS,PROXYFS,callMain -Wno-version-check
    "--pre-js=${CMAKE_CURRENT_SOURCE_DIR}/instantiate.js")
endforeach()
