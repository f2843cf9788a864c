# What is installed, in three components: checker, solver and development.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# All that `cmake --install` needs, without the tests.
add_custom_target(installable)

# The man page and the completions are made from the program's own --help.
function(homcert_install_program program component)
  install(TARGETS ${program} RUNTIME COMPONENT ${component})
  add_dependencies(installable ${program})
  if(CMAKE_CROSSCOMPILING)
    return()
  endif()
  set(from "${HOMCERT_ROOT}/cmake/manuals")
  set(to "${PROJECT_BINARY_DIR}/manuals")
  set(made "${to}/${program}.1" "${to}/${program}.bash" "${to}/_${program}")
  add_custom_command(OUTPUT ${made}
    COMMAND sh "${from}/generate.sh" "$<TARGET_FILE:${program}>" "${to}"
    DEPENDS ${program} "${from}/generate.sh" "${from}/from_help.awk" "${from}/${program}.man"
    VERBATIM)
  add_custom_target(${program}-manuals ALL DEPENDS ${made})
  add_dependencies(installable ${program}-manuals)
  install(FILES "${to}/${program}.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1"
    COMPONENT ${component})
  install(FILES "${to}/${program}.bash" RENAME ${program}
    DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" COMPONENT ${component})
  # Debian's zsh looks only in the second under /usr, and only in the first under /usr/local.
  foreach(folder site-functions vendor-completions)
    install(FILES "${to}/_${program}" DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/${folder}"
      COMPONENT ${component})
  endforeach()
endfunction()

function(homcert_install_documents folder component)
  file(GLOB documents CONFIGURE_DEPENDS
    "${HOMCERT_ROOT}/${folder}/*.md" "${HOMCERT_ROOT}/${folder}/*.json")
  install(FILES ${documents} DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/homcert/${folder}"
    COMPONENT ${component})
endfunction()

function(homcert_install_libraries)
  foreach(part format platform io wording image text recipe replay checker solver checker_api solver_api)
    if(TARGET homcert_${part})
      install(TARGETS homcert_${part} EXPORT homcert
        ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}/homcert" COMPONENT development
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
    endif()
  endforeach()
  foreach(part checker solver)
    if(TARGET homcert_${part}_api)
      add_dependencies(installable homcert_${part}_api)
      install(DIRECTORY "${HOMCERT_ROOT}/${part}/include/" TYPE INCLUDE COMPONENT development)
    endif()
  endforeach()

  set(folder "${CMAKE_INSTALL_LIBDIR}/cmake/homcert")
  set(config "${PROJECT_BINARY_DIR}/package/homcertConfig")
  configure_package_config_file("${HOMCERT_ROOT}/cmake/homcertConfig.cmake.in" "${config}.cmake"
    INSTALL_DESTINATION "${folder}" NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
  write_basic_package_version_file("${config}Version.cmake" VERSION ${HOMCERT_VERSION}
    COMPATIBILITY SameMajorVersion)
  install(FILES "${config}.cmake" "${config}Version.cmake" DESTINATION "${folder}"
    COMPONENT development)
  install(EXPORT homcert NAMESPACE homcert:: FILE homcertTargets.cmake DESTINATION "${folder}"
    COMPONENT development)
endfunction()

homcert_install_program(homcert-check checker)
homcert_install_documents(certificates-spec checker)
if(TARGET homcert)
  homcert_install_program(homcert solver)
  homcert_install_documents(docs solver)
endif()
# Users run it as `homcert view`, so it has no manual of its own.
if(TARGET homcert-view)
  install(TARGETS homcert-view RUNTIME COMPONENT solver)
  add_dependencies(installable homcert-view)
endif()
homcert_install_libraries()
set(HOMCERT_LICENCES "" CACHE PATH "A folder from cmake/release/licences.sh, to go into each package")
if(HOMCERT_LICENCES)
  set(components checker solver development)
  set(packages homcert-check homcert libhomcert-dev)
  foreach(component package IN ZIP_LISTS components packages)
    install(DIRECTORY "${HOMCERT_LICENCES}/" DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/${package}/licences"
      COMPONENT ${component})
  endforeach()
endif()
include("${CMAKE_CURRENT_LIST_DIR}/Packages.cmake")
