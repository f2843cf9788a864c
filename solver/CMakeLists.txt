find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(CLI11 REQUIRED)

add_library(homcert_solver STATIC
  algebra/flow.cpp
  algebra/hexagonal.cpp
  algebra/lattice.cpp
  algebra/reduction.cpp
  algebra/ring.cpp
  algebra/smith.cpp
  algebra/sparse.cpp
  complexes/cell_names.cpp
  complexes/components.cpp
  complexes/first_complex.cpp
  complexes/grid.cpp
  complexes/simplices.cpp
  fields/coreduction.cpp
  fields/markowitz.cpp
  fields/order.cpp
  fields/romero_sergeraert.cpp
  reduce.cpp
  tower.cpp)
homcert_target(homcert_solver)
target_link_libraries(homcert_solver PUBLIC homcert_io $<BUILD_INTERFACE:Eigen3::Eigen>)

include(../cmake/Library.cmake)
homcert_public_library(solver)

add_executable(homcert
  batch/csv.cpp
  batch/files.cpp
  batch/folder.cpp
  batch/manifest.cpp
  batch/names.cpp
  batch/plan.cpp
  batch/plot.cpp
  batch/process.cpp
  batch/summary.cpp
  batch/workers.cpp
  certify.cpp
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
  referee.cpp)
homcert_target(homcert)
add_subdirectory(report)
target_compile_definitions(homcert PRIVATE "HOMCERT_VERSION=\"${HOMCERT_VERSION}\"")
target_link_libraries(homcert PRIVATE homcert_solver homcert_recipe CLI11::CLI11)
