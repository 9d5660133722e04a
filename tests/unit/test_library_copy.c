/* A copy of a library is its own instance, and a damaged file is refused rather than read. */
#include "backend/odbc/library_copy.h"

#include <dlfcn.h>
#include <link.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#define LIBRARY "libltdl.so.7"

typedef ElfW(Ehdr) FileHeader;
typedef const char *Report(void);

static Report *report_of(void *library)
{
    Report *report = NULL;
    void *address = dlsym(library, "lt_dlerror");
    memcpy(&report, &address, sizeof address);
    return report;
}

static void a_copy_has_state_of_its_own(void **state)
{
    (void)state;
    Error error;
    void *original = dlopen(LIBRARY, RTLD_NOW | RTLD_GLOBAL);
    void *copy = library_copy_open(LIBRARY, (Supplier){0}, &error);
    assert_non_null(copy);
    int (*shut_down)(void) = NULL;
    void *address = dlsym(copy, "lt_dlexit");
    memcpy(&shut_down, &address, sizeof address);
    assert_int_not_equal(shut_down(), 0); /* it was never started, and keeps that as its last error */
    assert_null(report_of(original)());
    assert_non_null(report_of(copy)());
}

/* As a package manager does: whoever has the old file keeps it. */
static void replace_file(const char *path, const void *bytes, size_t size)
{
    (void)unlink(path);
    FILE *file = fopen(path, "wbx");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static void assert_refused(const char *path, const void *bytes, size_t size)
{
    Error error;
    replace_file(path, bytes, size);
    assert_null(library_copy_open(path, (Supplier){0}, &error));
    assert_string_equal(error.state, "08001");
}

static void a_damaged_file_is_refused(void **state)
{
    (void)state;
    static union {
        FileHeader header;
        char bytes[1 << 20];
    } image;
    struct link_map *loaded = NULL;
    assert_int_equal(dlinfo(dlopen(LIBRARY, RTLD_NOW), RTLD_DI_LINKMAP, &loaded), 0);
    FILE *file = fopen(loaded->l_name, "rb");
    assert_non_null(file);
    size_t size = fread(&image, 1, sizeof image, file);
    assert_int_equal(fclose(file), 0);

    char path[] = P_tmpdir "/sparqlodbc-library-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    replace_file(path, &image, size);
    assert_non_null(dlopen(path, RTLD_NOW));

    assert_refused(path, "", 0);
    assert_refused(path, &image, sizeof image.header - 1);
    assert_refused(path, &image, size / 2);
    image.header.e_shnum = 0;
    assert_refused(path, &image, size);
    image.header.e_shnum = UINT16_MAX;
    assert_refused(path, &image, size);
    assert_int_equal(unlink(path), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_copy_has_state_of_its_own),
                                       cmocka_unit_test(a_damaged_file_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
