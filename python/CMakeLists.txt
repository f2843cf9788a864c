# The solver and the checker are two modules, so that neither has any of the other's code.
if(HOMCERT_WINDOWS_PYTHON)
  include(WindowsPython.cmake)
else()
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module OPTIONAL_COMPONENTS Development.SABIModule)
endif()
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED NO_CMAKE_FIND_ROOT_PATH)

add_custom_target(python_package)
foreach(part solver checker)
  nanobind_add_module(_${part} STABLE_ABI NB_SUPPRESS_WARNINGS
    native/${part}.cpp native/request.cpp native/waiting.cpp)
  homcert_target(_${part})
  target_link_libraries(_${part} PRIVATE homcert_${part} homcert_recipe)
  # Or the two would share whatever has the same name in both.
  target_link_options(_${part} PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:LINKER:--exclude-libs,ALL>)
  add_dependencies(python_package _${part})
endforeach()

target_link_libraries(_solver PRIVATE homcert_lab)

if(SKBUILD)
  install(TARGETS _solver _checker LIBRARY DESTINATION homcert)
  foreach(program homcert homcert-check homcert-view)
    if(TARGET ${program})
      add_dependencies(python_package ${program})
      install(TARGETS ${program} RUNTIME DESTINATION homcert/bin)
    endif()
  endforeach()
endif()
