#include "odbc_ini.h"

#include "base/text.h"
#include "lines.h"

#include <errno.h>
#include <limits.h>
#include <odbcinst.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_ENTRY = 990 /* libodbcinst cuts a line near 1,000 bytes */ };

#define SPACES " \t\r\n"

/* libodbcinst exports these, but the header that declares them includes others that are not installed. */
BOOL _odbcinst_UserINI(char *path, BOOL verify);
BOOL _odbcinst_SystemINI(char *path, BOOL verify);
char *odbcinst_user_file_path(char *folder);
char *odbcinst_user_file_name(char *name);
char *odbcinst_system_file_path(char *folder);
char *odbcinst_system_file_name(char *name);

OdbcIni odbc_ini_of_drivers(Job *job, Scope scope)
{
    char folder[PATH_MAX + 1], name[PATH_MAX + 1];
    const char *path =
        scope == SCOPE_USER
            ? string_format(job, "%s/%s", odbcinst_user_file_path(folder), odbcinst_user_file_name(name))
            : string_format(job, "%s/%s", odbcinst_system_file_path(folder), odbcinst_system_file_name(name));
    return (OdbcIni){job, path, scope};
}

OdbcIni odbc_ini_of_dsns(Job *job, Scope scope)
{
    char path[PATH_MAX + 1] = "";
    if (!(scope == SCOPE_USER ? _odbcinst_UserINI(path, false) : _odbcinst_SystemINI(path, false))) {
        job_fail(job, STATE_GENERAL, "libodbcinst cannot tell where odbc.ini is");
    }
    return (OdbcIni){job, string_copy(job, path), scope};
}

static const char *trimmed(Job *job, const char *text, size_t length)
{
    while (length > 0 && strchr(SPACES, text[length - 1])) {
        length--;
    }
    size_t indent = strspn(text, SPACES);
    return indent < length ? string_slice(job, text + indent, length - indent) : "";
}

static bool is_blank(const char *line)
{
    return line[strspn(line, SPACES)] == '\0';
}

/* NULL unless the line is a section's heading. */
static const char *heading_of(Job *job, const char *line)
{
    line += strspn(line, SPACES);
    return *line == '[' ? trimmed(job, line + 1, strcspn(line + 1, "]")) : NULL;
}

/* NULL for a heading, a comment or a blank line. */
static const char *key_of(Job *job, const char *line)
{
    line += strspn(line, SPACES);
    return strchr("[#;", *line) ? NULL : trimmed(job, line, strcspn(line, "="));
}

/* From the heading to the last entry: the comments after that introduce the next section. */
typedef struct Span {
    size_t start, end; /* both are the number of lines if there is no such section */
} Span;

static Span find_section(Job *job, Strings lines, const char *section)
{
    Span span = {0};
    while (span.start < lines.count &&
           !string_equal_folded(heading_of(job, lines.items[span.start]), section)) {
        span.start++;
    }
    span.end = span.start < lines.count ? span.start + 1 : span.start;
    for (size_t i = span.end; i < lines.count && !heading_of(job, lines.items[i]); i++) {
        if (key_of(job, lines.items[i])) {
            span.end = i + 1;
        }
    }
    return span;
}

Strings odbc_ini_sections(OdbcIni ini)
{
    Strings lines = lines_read(ini.job, ini.path), sections = {0};
    FOR_EACH (line, lines) {
        const char *heading = heading_of(ini.job, line);
        if (heading) {
            PUSH(ini.job, sections, heading);
        }
    }
    return sections;
}

const char *odbc_ini_get(OdbcIni ini, const char *section, const char *key)
{
    Strings lines = lines_read(ini.job, ini.path);
    Span span = find_section(ini.job, lines, section);
    for (size_t i = span.start; i < span.end; i++) {
        const char *equals = strchr(lines.items[i], '=');
        if (equals && string_equal_folded(key_of(ini.job, lines.items[i]), key)) {
            return trimmed(ini.job, equals + 1, strlen(equals + 1));
        }
    }
    return span.start < lines.count ? "" : NULL;
}

static void remove_file(void *path)
{
    unlink(path);
}

static void check_entry(Job *job, Attribute entry)
{
    if (strpbrk(entry.value, "\r\n")) {
        job_fail(job, STATE_GENERAL, "%s has a line break, which an ODBC file cannot hold", entry.key);
    }
    if (strlen(entry.key) + strlen(entry.value) > LONGEST_ENTRY) {
        job_fail(job, STATE_GENERAL, "%s is too long: the driver manager reads %d bytes of a line", entry.key,
                 LONGEST_ENTRY);
    }
}

/* The section's lines, heading first, as libodbcinst writes them. */
static Strings write_section(Job *job, const char *section, Attributes entries)
{
    char *scratch = string_copy(job, P_tmpdir "/sparqlodbc-XXXXXX");
    int descriptor = mkstemp(scratch);
    if (descriptor < 0) {
        job_fail(job, STATE_GENERAL, "cannot make a file in " P_tmpdir ": %s", strerror(errno));
    }
    close(descriptor);
    job_defer(job, remove_file, scratch);
    size_t written = 0;
    FOR_EACH (entry, entries) {
        if (entry.value) {
            check_entry(job, entry);
            SQLWritePrivateProfileString(section, entry.key, entry.value, scratch); /* checked by counting */
            written++;
        }
    }
    Strings lines = lines_read(job, scratch);
    Span span = find_section(job, lines, section);
    if (span.start != 0 || span.end != written + 1) {
        job_fail(job, STATE_GENERAL, "libodbcinst could not write the entries of %s", section);
    }
    lines.count = span.end;
    return lines;
}

static bool is_among(const char *key, Attributes entries)
{
    FOR_EACH (entry, entries) {
        if (string_equal_folded(key, entry.key)) {
            return true;
        }
    }
    return false;
}

static void append(Job *job, Strings *lines, Strings others, size_t start, size_t end)
{
    for (size_t i = start; i < end; i++) {
        if (lines->count > 0 && !string_ends_with(LAST(*lines), "\n")) {
            LAST(*lines) = string_format(job, "%s\n", LAST(*lines));
        }
        PUSH(job, *lines, others.items[i]);
    }
}

/* A user's own file may come to hold passwords. */
static mode_t mode_if_new(OdbcIni ini)
{
    return ini.scope == SCOPE_USER ? 0600 : 0644;
}

void odbc_ini_set(OdbcIni ini, const char *section, Attributes entries)
{
    Job *job = ini.job;
    Strings written = write_section(job, section, entries);
    lines_lock(job, ini.path);
    Strings old = lines_read(job, ini.path), lines = {0};
    Span span = find_section(job, old, section);
    if (span.start == old.count) {
        if (old.count > 0 && !is_blank(LAST(old))) {
            written.items[0] = string_format(job, "\n%s", written.items[0]);
        }
        append(job, &lines, old, 0, old.count);
        append(job, &lines, written, 0, written.count);
    } else {
        append(job, &lines, old, 0, span.start + 1);
        append(job, &lines, written, 1, written.count);
        for (size_t i = span.start + 1; i < old.count; i++) {
            if (i >= span.end || !is_among(key_of(job, old.items[i]), entries)) {
                append(job, &lines, old, i, i + 1);
            }
        }
    }
    lines_replace(job, ini.path, lines, mode_if_new(ini));
}

void odbc_ini_remove(OdbcIni ini, const char *section)
{
    Job *job = ini.job;
    lines_lock(job, ini.path);
    Strings old = lines_read(job, ini.path), lines = {0};
    Span span = find_section(job, old, section);
    if (span.start == old.count) {
        return;
    }
    bool gap_before = span.start > 0 && is_blank(old.items[span.start - 1]);
    bool gap_after = span.end == old.count || is_blank(old.items[span.end]);
    append(job, &lines, old, 0, gap_before && gap_after ? span.start - 1 : span.start);
    append(job, &lines, old, span.end, old.count);
    lines_replace(job, ini.path, lines, mode_if_new(ini));
}
