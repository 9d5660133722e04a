/* From the Backend key to a connection string for the backend's own driver. */
#include "backend/odbc/odbc.h"
#include "connection_string.h"

#include <odbcinst.h>

typedef struct DriverKey {
    KnownDriver driver;
    const char *key, *value;
    bool may_be_changed; /* by the user's string; it only tunes */
} DriverKey;

static const DriverKey driver_keys[] = {
    {DRIVER_PSQLODBC, "UseDeclareFetch", "1", true},
    {DRIVER_PSQLODBC, "Fetch", "10000", true},
    {DRIVER_PSQLODBC, "Protocol", "7.4-1", false}, /* no savepoint around each statement */
    {DRIVER_PSQLODBC, "UpdatableCursors", "0", false},
    {DRIVER_PSQLODBC, "BoolsAsChar", "0", false},
    {DRIVER_PSQLODBC, "TrueIsMinus1", "0", false},
    {DRIVER_PSQLODBC, "LFConversion", "0", false},
    {DRIVER_PSQLODBC, "Parse", "0", false},
    {DRIVER_SQLITEODBC, "StepAPI", "1", true},
    {DRIVER_SQLITEODBC, "NoCreat", "1", false},
    {DRIVER_SQLITEODBC, "BigInt", "1", false},
    {DRIVER_SQLITEODBC, "NoWCHAR", "1", false},
    {DRIVER_MARIADB, "CHARSET", "utf8mb4", false},
    {DRIVER_MYSQL, "CHARSET", "utf8mb4", false},
};

static const char *value_of(Attributes attributes, const char *key)
{
    FOR_EACH (attribute, attributes) {
        if (string_equal_folded(attribute.key, key)) {
            return attribute.value;
        }
    }
    return NULL;
}

static void drop_key(Attributes *attributes, const char *key)
{
    for (size_t i = attributes->count; i-- > 0;) {
        if (string_equal_folded(attributes->items[i].key, key)) {
            REMOVE_AT(*attributes, i);
        }
    }
}

/* Drivers differ on which of two values for a key wins. */
static void set_key(Job *job, Attributes *attributes, const char *key, const char *value)
{
    drop_key(attributes, key);
    PUSH(job, *attributes, (Attribute){key, value});
}

static const char *driver_entry(Job *job, const char *section, const char *file)
{
    enum { LONGEST_ENTRY = 1024 };
    char *value = NEW_ARRAY(job, char, LONGEST_ENTRY);
    (void)SQLGetPrivateProfileString(section, "Driver", "", value, LONGEST_ENTRY, file);
    return *value ? value : section;
}

/* By its library's name, since the keys are needed before it can be asked. */
static KnownDriver recognise_driver(Job *job, Attributes attributes)
{
    static const char *const libraries[] = {[DRIVER_PSQLODBC] = "psqlodbc",
                                            [DRIVER_SQLITEODBC] = "sqlite3odbc",
                                            [DRIVER_MARIADB] = "maodbc",
                                            [DRIVER_MYSQL] = "myodbc"};
    const char *driver = value_of(attributes, "Driver");
    const char *source = value_of(attributes, "DSN");
    if (!driver && !source) {
        return DRIVER_OTHER;
    }
    const char *library =
        driver_entry(job, driver ? driver : driver_entry(job, source, "odbc.ini"), "odbcinst.ini");
    library = strrchr(library, '/') ? strrchr(library, '/') : library;
    for (size_t known = DRIVER_OTHER + 1; known < COUNT_OF(libraries); known++) {
        if (strstr(library, libraries[known])) {
            return (KnownDriver)known;
        }
    }
    return DRIVER_OTHER;
}

static void set_login(Job *job, Attributes *attributes, const BackendOptions *options)
{
    if (options->user) {
        drop_key(attributes, "User");
        drop_key(attributes, "Username");
        set_key(job, attributes, "UID", options->user);
    }
    if (options->password) {
        drop_key(attributes, "Password");
        set_key(job, attributes, "PWD", options->password);
    }
}

static bool is_password_key(const char *key)
{
    return string_equal_folded(key, "PWD") || string_equal_folded(key, "Password");
}

static bool has_outer_space(const char *value)
{
    return *value == ' ' || string_ends_with(value, " ");
}

/* Some drivers keep braces as part of a value, so only a value that needs them gets them. Without them
 * psqlODBC would decode % and + in a password. */
static void add_attribute(Text *text, Attribute attribute, KnownDriver driver)
{
    const char *value = attribute.value;
    bool needs_braces = strchr(value, ';') || *value == '{' || has_outer_space(value) ||
                        (driver == DRIVER_PSQLODBC && is_password_key(attribute.key));
    text_add_format(text, "%s%s=%s", text->length > 0 ? ";" : "", attribute.key,
                    needs_braces ? connection_string_brace(text->job, value) : value);
}

static Attributes attributes_of(Job *job, const char *address)
{
    if (!string_starts_with(address, "dsn:")) {
        return connection_string_parse(job, address);
    }
    Attributes attributes = {0};
    PUSH(job, attributes, (Attribute){"DSN", address + strlen("dsn:")});
    return attributes;
}

/* MariaDB's does so even inside braces. */
bool odbc_trims_password(Job *job, const BackendOptions *options, KnownDriver driver)
{
    Attributes attributes = attributes_of(job, options->address);
    set_login(job, &attributes, options);
    FOR_EACH (attribute, attributes) {
        if (is_password_key(attribute.key) && has_outer_space(attribute.value)) {
            return driver == DRIVER_MARIADB;
        }
    }
    return false;
}

const char *odbc_connection_string(Job *job, const BackendOptions *options, KnownDriver *driver)
{
    Attributes attributes = attributes_of(job, options->address);
    *driver = recognise_driver(job, attributes);
    if (*driver != DRIVER_SQLITEODBC) {
        set_login(job, &attributes, options);
    }
    for (const DriverKey *key = driver_keys; key < driver_keys + COUNT_OF(driver_keys); key++) {
        if (key->driver == *driver && !(key->may_be_changed && value_of(attributes, key->key))) {
            set_key(job, &attributes, key->key, key->value);
        }
    }
    if (*driver == DRIVER_MARIADB && options->login_timeout > 0) { /* it ignores the attribute */
        set_key(job, &attributes, "CONN_TIMEOUT", string_format(job, "%u", options->login_timeout));
    }
    Text text = {.job = job};
    FOR_EACH (attribute, attributes) {
        add_attribute(&text, attribute, *driver);
    }
    return text_string(&text);
}
