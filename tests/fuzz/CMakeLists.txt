# Each fuzz_NAME.c is a libFuzzer target. Without SPARQLODBC_FUZZ it is a program that replays a file of seeds.
option(SPARQLODBC_FUZZ "Link the fuzz targets with libFuzzer; needs clang (see tests/fuzz/run)" OFF)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)

add_library(fuzz_harness STATIC harness.c catalog.c)
target_link_libraries(fuzz_harness PUBLIC driver_core PRIVATE PkgConfig::SQLITE)
target_compile_definitions(fuzz_harness PUBLIC FUZZ_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
add_library(fuzz_replay STATIC EXCLUDE_FROM_ALL replay.c)
target_link_libraries(fuzz_replay PRIVATE fuzz_harness)

add_custom_target(fuzzers)
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS targets)
    get_filename_component(target ${source} NAME_WE)
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE $<IF:$<BOOL:${SPARQLODBC_FUZZ}>,-fsanitize=fuzzer,fuzz_replay> fuzz_harness)
    add_dependencies(fuzzers ${target})
endforeach()
