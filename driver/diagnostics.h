/* Reading a handle's diagnostics. These take the handle's lock themselves, and add no diagnostic. */
#ifndef DRIVER_DIAGNOSTICS_H
#define DRIVER_DIAGNOSTICS_H

#include "transfer.h"

SQLRETURN diagnostics_get_record(SQLSMALLINT kind, Handle *handle, SQLSMALLINT number, void *state,
                                 SQLINTEGER *native_error, Output message);
SQLRETURN diagnostics_get_field(SQLSMALLINT kind, Handle *handle, SQLSMALLINT number, SQLSMALLINT field,
                                Output output);

#endif
