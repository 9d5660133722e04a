pkg_check_modules(RAPTOR REQUIRED IMPORTED_TARGET raptor2)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET libpcre2-8)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET nettle)
find_library(INIPARSER iniparser REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(translator STATIC ${sources})
target_include_directories(translator PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(translator PRIVATE PkgConfig::RAPTOR PkgConfig::PCRE2 PkgConfig::UTF8PROC
                                         PkgConfig::NETTLE ${INIPARSER} Threads::Threads m)
