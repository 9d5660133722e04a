include(GNUInstallDirs)
pkg_check_modules(ODBCINST REQUIRED IMPORTED_TARGET odbcinst)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(command ${sources})
target_include_directories(command PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(command PRIVATE driver_core PkgConfig::ODBCINST PkgConfig::UTF8PROC)
set_target_properties(command PROPERTIES OUTPUT_NAME sparqlodbc RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The command finds the driver from its own place, so an installed tree can be moved.
file(RELATIVE_PATH path_to_driver ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/odbc)
target_compile_definitions(command PRIVATE PATH_TO_DRIVER="${path_to_driver}")
