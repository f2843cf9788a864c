# All that the checker needs without replay is part of common/format.
set(sources files.cpp machine.cpp open_file.cpp signals.cpp)
if(NOT WIN32)
  list(APPEND sources path_spelling.cpp)
endif()
list(TRANSFORM sources PREPEND ${HOMCERT_SYSTEM}/)
add_library(homcert_platform STATIC ${sources})
homcert_target(homcert_platform -O1)
target_link_libraries(homcert_platform PUBLIC homcert_format PRIVATE $<$<BOOL:${WIN32}>:bcrypt>)
