find_package(doctest REQUIRED)
set(HOMCERT_PYTHON "${PROJECT_BINARY_DIR}/venv/bin/python" CACHE FILEPATH
  "A Python with tests/requirements.txt installed")

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(homcert-tests ${unit_sources})
# The code under test is optimised; the tests themselves only need to compile quickly.
homcert_target(homcert-tests -O0)
target_compile_options(homcert-tests PRIVATE -Wno-error)
target_compile_definitions(homcert-tests PRIVATE "HOMCERT_CONFORMANCE=\"${HOMCERT_ROOT}/certificates-spec/conformance\"")
target_link_libraries(homcert-tests PRIVATE doctest::doctest homcert_checker homcert_solver homcert_recipe
  homcert_image homcert_text)
target_include_directories(homcert-tests SYSTEM PRIVATE "${HOMCERT_BOOST_MATH}")
set_source_files_properties(unit/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_test(NAME unit COMMAND homcert-tests)

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(path ${cli_tests})
  get_filename_component(name "${path}" NAME_WE)
  string(REPLACE "test_" "" name "${name}")
  add_test(NAME ${name} COMMAND "${HOMCERT_PYTHON}" -m pytest -q "${path}"
    WORKING_DIRECTORY "${HOMCERT_ROOT}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "HOMCERT_BUILD=${PROJECT_BINARY_DIR}"
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  if(HOMCERT_FALLBACKS)
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT HOMCERT_TEST_FALLBACKS=1)
  endif()
endforeach()

# Programs that only tests run.
file(GLOB helpers CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(path ${helpers})
  get_filename_component(folder "${path}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
