pkg_check_modules(ODBCINST REQUIRED IMPORTED_TARGET odbcinst)

add_subdirectory(backend)

# ODBC writes a version as 00.01.0000.
string(REGEX REPLACE "^0*(..)\\.0*(..)\\.0*(....)$" "\\1.\\2.\\3" odbc_version
                     "0${PROJECT_VERSION_MAJOR}.0${PROJECT_VERSION_MINOR}.000${PROJECT_VERSION_PATCH}")

# Everything but the entry points, for the command and the tests to link too.
file(GLOB core_sources CONFIGURE_DEPENDS *.c convert/*.c)
add_library(driver_core STATIC ${core_sources})
target_include_directories(driver_core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(driver_core PRIVATE SPARQLODBC_ODBC_VERSION="${odbc_version}")
target_link_libraries(driver_core PUBLIC translator backend PRIVATE PkgConfig::ODBCINST Threads::Threads m)

file(GLOB api_sources CONFIGURE_DEPENDS api/*.c)
add_library(driver_api OBJECT ${api_sources})
target_link_libraries(driver_api PUBLIC driver_core)

# The driver manager unloads a driver with its last connection. `nodelete` keeps ours, because the libraries
# under it (OpenSSL, libxml2) leave thread destructors and memory behind.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map)
add_library(driver_library MODULE)
target_link_libraries(driver_library PRIVATE driver_api)
target_link_options(driver_library PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
set_target_properties(driver_library PROPERTIES OUTPUT_NAME sparqlodbc
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LINK_DEPENDS ${exports})
if(NOT CMAKE_C_FLAGS MATCHES "-fsanitize") # clang leaves a sanitizer's symbols to the program
    target_link_options(driver_library PRIVATE LINKER:--no-undefined)
endif()
