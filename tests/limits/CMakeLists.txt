add_executable(starved starved.c)
target_link_libraries(starved PRIVATE fuzz_harness)
target_compile_options(starved PRIVATE -fno-builtin) # or its malloc() would be compiled to call itself
