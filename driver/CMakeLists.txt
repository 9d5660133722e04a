pkg_check_modules(ODBCINST REQUIRED IMPORTED_TARGET odbcinst)

if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/backend/CMakeLists.txt)
    add_subdirectory(backend)
endif()

# Everything but the entry points, for the command and the tests to link too.
file(GLOB core_sources CONFIGURE_DEPENDS *.c)
add_library(driver_core STATIC ${core_sources})
target_include_directories(driver_core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(driver_core PUBLIC translator $<TARGET_NAME_IF_EXISTS:backend>
                                  PRIVATE PkgConfig::ODBCINST Threads::Threads m)
