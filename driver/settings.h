/* The connection keys. No ODBC handle is involved, so the command shares this with the driver. Relative paths
 * start at the process's current directory. */
#ifndef DRIVER_SETTINGS_H
#define DRIVER_SETTINGS_H

#include "backend/backend.h"

typedef enum SettingKey {
    SETTING_DSN,
    SETTING_DRIVER,
    SETTING_BACKEND,
    SETTING_UID,
    SETTING_PWD,
    SETTING_MAPPING,
    SETTING_BASE_IRI,
    SETTING_ONTOLOGY,
    SETTING_CONSTRAINTS,
    SETTING_VIEWS,
    SETTING_TERMS,
    SETTING_OPTIMIZE,
    SETTING_TRUST_FOREIGN_KEYS,
    SETTING_DIALECT,
    SETTING_TEXT_SIZE,
    SETTING_COUNT
} SettingKey;

/* Settings of zeros are empty and ready. The first value given for a key wins, so give them in order of
 * precedence. A value may be assigned directly, if it outlives the settings. An empty value means the key's
 * default, and still wins over the DSN's, unless it is UID or PWD. */
typedef struct Settings {
    const char *values[SETTING_COUNT]; /* NULL where none was given */
    Strings warnings;                  /* of unknown keys, each a 01S00 */
    Arena arena;
} Settings;

/* As it is spelt in a connection string: "BaseIRI". */
const char *setting_name(SettingKey key);

bool settings_set(Settings *settings, SettingKey key, const char *value, Error *error);
bool settings_parse(Settings *settings, const char *connection_string, Error *error);

/* Adds what odbc.ini has for SETTING_DSN, if that is set. Fails with IM002 if there is no such DSN. */
bool settings_read_dsn(Settings *settings, Error *error);

/* A connection string that gives the same settings, password included. It lasts as long as they do. */
const char *settings_format(Settings *settings, Error *error);

void settings_free(Settings *settings);

/* The options point into the settings. A missing Backend, or a value that its key does not take, is 08001. */
bool settings_backend_options(const Settings *settings, BackendOptions *options, Error *error);
bool settings_translator_options(const Settings *settings, TranslatorOptions *options, Error *error);

#endif
