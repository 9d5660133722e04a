/* Connection strings: what is read can be written and read again. Nothing is ever connected to. */
#include "connection_string.h"
#include "harness.h"
#include "settings.h"

static void read_twice(Job *job, void *text)
{
    Settings first = {0};
    Settings second = {0};
    if (settings_parse(&first, text, job->error)) {
        const char *written = settings_format(&first, job->error);
        require(written && settings_parse(&second, written, job->error), "written settings can be read",
                text);
        for (size_t key = 0; key < SETTING_COUNT; key++) {
            const char *dsn = first.values[SETTING_DSN];
            bool is_implied = key == SETTING_DRIVER && dsn && *dsn; /* ODBC wants one of the two, not both */
            require(string_equal(is_implied ? NULL : first.values[key], second.values[key]),
                    "a value survives being written", written);
        }
        (void)settings_backend_options(&first, &(BackendOptions){0}, job->error);
        (void)settings_translator_options(&first, &(TranslatorOptions){0}, job->error);
    }
    settings_free(&first);
    settings_free(&second);
    (void)connection_string_unbrace(job, text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    run_on_text(read_twice, data, size);
    return 0;
}
