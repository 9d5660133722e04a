pkg_check_modules(LIBPQ REQUIRED IMPORTED_TARGET libpq)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.39)
pkg_check_modules(ODBCINST REQUIRED IMPORTED_TARGET odbcinst)

# Never link the driver manager: its names are also our exports. odbc/manager.c loads it instead.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(backend STATIC ${sources})
target_include_directories(backend PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(backend PUBLIC translator
                              PRIVATE driver_core # for connection_string.h
                                      PkgConfig::LIBPQ PkgConfig::SQLITE PkgConfig::ODBCINST Threads::Threads
                                      ${CMAKE_DL_LIBS} m)
