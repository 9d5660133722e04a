pkg_check_modules(ODBC REQUIRED IMPORTED_TARGET odbc)

add_executable(stress stress.c client.c)
target_link_libraries(stress PRIVATE PkgConfig::ODBC Threads::Threads)

# The driver is linked in, so that the linker can divert its own allocations and no one else's.
add_executable(allocation_faults allocation_faults.c client.c)
target_link_libraries(allocation_faults PRIVATE driver_api)
target_link_options(allocation_faults PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=free)
