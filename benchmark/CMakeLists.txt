if(NOT SPARQLODBC_TESTS AND NOT SPARQLODBC_BENCHMARK)
    return()
endif()

pkg_check_modules(STOPWATCH REQUIRED IMPORTED_TARGET odbc libpq)
add_executable(stopwatch stopwatch.c)
target_link_libraries(stopwatch PRIVATE PkgConfig::STOPWATCH)
