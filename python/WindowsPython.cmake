# In a build on Linux for Windows, this machine's Python only finds nanobind. The modules are made for the Python in
# HOMCERT_WINDOWS_PYTHON, and by its stable ABI for all later ones.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)
set(Python_VERSION 3.12)
set(Python_INCLUDE_DIRS "${HOMCERT_WINDOWS_PYTHON}/include")
set(Python_SOSABI "")
foreach(module Module SABIModule)
  add_library(Python::${module} INTERFACE IMPORTED)
  target_include_directories(Python::${module} INTERFACE "${Python_INCLUDE_DIRS}")
  target_link_libraries(Python::${module} INTERFACE "${HOMCERT_WINDOWS_PYTHON}/libs/python3.lib")
endforeach()
