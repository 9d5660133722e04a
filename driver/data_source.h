/* A database with its mapping loaded. */
#ifndef DRIVER_DATA_SOURCE_H
#define DRIVER_DATA_SOURCE_H

#include "settings.h"

typedef struct DataSource {
    Backend *backend;
    Translator *translator;
} DataSource;

/* `login_timeout` is in seconds, 0 for none. On failure nothing is left open. */
bool data_source_open(DataSource *source, const Settings *settings, unsigned login_timeout,
                      Interrupt interrupt, Error *error);

/* Leaves zeros, and does nothing to zeros. */
void data_source_close(DataSource *source);

#endif
