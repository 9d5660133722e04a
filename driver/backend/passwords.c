/* Libraries quote what they could not understand, and that may be a password or a part of one. */
#include "backend/session.h"

static void hide(char *message, const char *secret, size_t length)
{
    enum { MASK_LENGTH = 3 };
    if (length == 0) {
        return;
    }
    size_t mask = length < MASK_LENGTH ? length : MASK_LENGTH;
    for (char *at = message; (at = memmem(at, strlen(at), secret, length)) != NULL; at += mask) {
        memset(at, '*', mask);
        memmove(at + mask, at + length, strlen(at + length) + 1);
    }
}

/* A separator that was not escaped makes the library take each piece for something else. */
static void hide_with_pieces(char *message, const char *secret, size_t length, const char *separators)
{
    hide(message, secret, length);
    for (size_t at = 0; at < length;) {
        size_t piece = strcspn(secret + at, separators);
        hide(message, secret + at, piece < length - at ? piece : length - at);
        at += piece + 1;
    }
}

/* scheme://user:password@host */
static void hide_in_authority(char *message, const char *address)
{
    const char *authority = strstr(address, "://");
    const char *colon = authority ? strchr(authority + strlen("://"), ':') : NULL;
    const char *end = colon ? strrchr(colon, '@') : NULL;
    if (end) {
        hide_with_pieces(message, colon + 1, (size_t)(end - colon - 1), "@/:?&=,");
    }
}

static size_t value_length(const char *value, bool is_uri)
{
    if (is_uri || *value != '{') {
        return strcspn(value, is_uri ? "&" : ";");
    }
    const char *end = value;
    while (*end && (*end != '}' || end[1] == '}')) {
        end += *end == '}' ? 2 : 1;
    }
    return (size_t)(end - value);
}

/* key=password, in a connection string or a URI's query. */
static void hide_after_key(char *message, const char *address, const char *key)
{
    bool is_uri = address[strcspn(address, "=:")] == ':';
    for (const char *at = address; (at = strcasestr(at, key)) != NULL;) {
        at += strlen(key);
        at += strspn(at, " ");
        if (*at == '=') {
            at += 1 + strspn(at + 1, " ");
            hide_with_pieces(message, at, value_length(at, is_uri), is_uri ? "=" : "{};");
        }
    }
}

void hide_passwords(const BackendOptions *options, Error *error)
{
    if (options->password) {
        hide(error->message, options->password, strlen(options->password));
    }
    hide_in_authority(error->message, options->address);
    hide_after_key(error->message, options->address, "pwd");
    hide_after_key(error->message, options->address, "password");
}
