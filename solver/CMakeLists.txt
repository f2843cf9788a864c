find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(CLI11 REQUIRED)

add_library(homcert_solver STATIC
  homology/algebra/flow.cpp
  homology/algebra/hexagonal.cpp
  homology/algebra/lattice.cpp
  homology/algebra/reduction.cpp
  homology/algebra/ring.cpp
  homology/algebra/smith.cpp
  homology/algebra/sparse.cpp
  homology/complexes/cell_names.cpp
  homology/complexes/components.cpp
  homology/complexes/first_complex.cpp
  homology/complexes/grid.cpp
  homology/complexes/simplices.cpp
  homology/fields/coreduction.cpp
  homology/fields/markowitz.cpp
  homology/fields/order.cpp
  homology/fields/romero_sergeraert.cpp
  homology/reduce.cpp
  homology/reduction_sequence.cpp)
homcert_target(homcert_solver)
target_link_libraries(homcert_solver PUBLIC homcert_io $<BUILD_INTERFACE:Eigen3::Eigen>)

include(../cmake/Library.cmake)
homcert_public_library(solver)

add_executable(homcert
  lab/batch/csv.cpp
  lab/batch/files.cpp
  lab/batch/folder.cpp
  lab/batch/manifest.cpp
  lab/batch/names.cpp
  lab/batch/plan.cpp
  lab/batch/plot.cpp
  lab/batch/process.cpp
  lab/batch/summary.cpp
  lab/batch/workers.cpp
  lab/certify.cpp
  cli/batch.cpp
  cli/convert.cpp
  cli/main.cpp
  cli/perturb.cpp
  cli/recipe_options.cpp
  cli/report.cpp
  cli/report_options.cpp
  cli/show.cpp
  cli/show_exports.cpp
  cli/solve.cpp
  cli/solver_options.cpp
  lab/checker_process.cpp)
homcert_target(homcert)
add_subdirectory(lab/report)
target_compile_definitions(homcert PRIVATE "HOMCERT_VERSION=\"${HOMCERT_VERSION}\"")
target_link_libraries(homcert PRIVATE homcert_solver homcert_recipe CLI11::CLI11)
