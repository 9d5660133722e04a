#include "data_source.h"

bool data_source_open(DataSource *source, const Settings *settings, unsigned login_timeout,
                      Interrupt interrupt, Error *error)
{
    BackendOptions backend_options;
    TranslatorOptions translator_options;
    *source = (DataSource){0};
    if (!settings_backend_options(settings, &backend_options, error) ||
        !settings_translator_options(settings, &translator_options, error)) {
        return false;
    }
    backend_options.login_timeout = login_timeout;
    source->backend = backend_connect(&backend_options, error);
    if (!source->backend) {
        return false;
    }
    Catalog catalog = backend_catalog(source->backend);
    if (backend_watch_schema(source->backend, interrupt, error)) {
        source->translator = translator_open(&translator_options, backend_dialect(source->backend), &catalog,
                                             interrupt, error);
    }
    if (!source->translator) {
        data_source_close(source);
        return false;
    }
    return true;
}

void data_source_close(DataSource *source)
{
    if (source->translator) {
        translator_close(source->translator);
    }
    if (source->backend) {
        backend_disconnect(source->backend);
    }
    *source = (DataSource){0};
}
