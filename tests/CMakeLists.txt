option(SPARQLODBC_TESTS "Build the test programs too; needs cmocka" OFF)
if(NOT SPARQLODBC_TESTS)
    return()
endif()

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each unit/test_NAME.c is a program, left in BUILD/tests/unit. Other C files there are shared by them all.
file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB shared CONFIGURE_DEPENDS unit/*.c)
list(FILTER shared EXCLUDE REGEX "/test_[^/]*$")

add_library(unit_base INTERFACE)
target_link_libraries(unit_base INTERFACE translator $<TARGET_NAME_IF_EXISTS:driver_core> PkgConfig::CMOCKA m)
target_compile_definitions(unit_base INTERFACE SPARQLODBC_SOURCE="${PROJECT_SOURCE_DIR}")
if(shared)
    add_library(unit_shared STATIC ${shared})
    target_link_libraries(unit_shared PRIVATE unit_base)
endif()

foreach(source IN LISTS units)
    get_filename_component(unit ${source} NAME_WE)
    add_executable(${unit} ${source})
    target_link_libraries(${unit} PRIVATE $<TARGET_NAME_IF_EXISTS:unit_shared> unit_base)
    set_target_properties(${unit} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/unit)
endforeach()

file(GLOB areas CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(area IN LISTS areas)
    get_filename_component(folder ${area} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
