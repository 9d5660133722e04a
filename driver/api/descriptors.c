/* Entry points on a descriptor. */
#include "api/api.h"

SQLRETURN SQL_API SQLGetDescField(SQLHDESC descriptor, SQLSMALLINT number, SQLSMALLINT field,
                                  SQLPOINTER value, SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_DESCRIPTOR(descriptor, descriptor_get_field(descriptor, number, field,
                                                          long_output(NARROW, value, capacity, length), NULL,
                                                          descriptor));
}

SQLRETURN SQL_API SQLGetDescFieldW(SQLHDESC descriptor, SQLSMALLINT number, SQLSMALLINT field,
                                   SQLPOINTER value, SQLINTEGER capacity, SQLINTEGER *length)
{
    return ON_DESCRIPTOR(descriptor, descriptor_get_field(descriptor, number, field,
                                                          long_output(WIDE_IN_BYTES, value, capacity, length),
                                                          NULL, descriptor));
}

SQLRETURN SQL_API SQLSetDescField(SQLHDESC descriptor, SQLSMALLINT number, SQLSMALLINT field,
                                  SQLPOINTER value, UNUSED SQLINTEGER length)
{
    return ON_DESCRIPTOR(descriptor, descriptor_set_field(descriptor, number, field, value));
}

SQLRETURN SQL_API SQLSetDescFieldW(SQLHDESC descriptor, SQLSMALLINT number, SQLSMALLINT field,
                                   SQLPOINTER value, UNUSED SQLINTEGER length)
{
    return ON_DESCRIPTOR(descriptor, descriptor_set_field(descriptor, number, field, value));
}

SQLRETURN SQL_API SQLGetDescRec(SQLHDESC descriptor, SQLSMALLINT number, SQLCHAR *name, SQLSMALLINT capacity,
                                SQLSMALLINT *length, SQLSMALLINT *type, SQLSMALLINT *subtype,
                                SQLLEN *octet_length, SQLSMALLINT *precision, SQLSMALLINT *scale,
                                SQLSMALLINT *nullable)
{
    return ON_DESCRIPTOR(
        descriptor,
        descriptor_get_record(descriptor, number, short_output(NARROW, name, capacity, length),
                              (RecordSummary){type, subtype, octet_length, precision, scale, nullable}));
}

SQLRETURN SQL_API SQLGetDescRecW(SQLHDESC descriptor, SQLSMALLINT number, SQLWCHAR *name,
                                 SQLSMALLINT capacity, SQLSMALLINT *length, SQLSMALLINT *type,
                                 SQLSMALLINT *subtype, SQLLEN *octet_length, SQLSMALLINT *precision,
                                 SQLSMALLINT *scale, SQLSMALLINT *nullable)
{
    return ON_DESCRIPTOR(
        descriptor,
        descriptor_get_record(descriptor, number, short_output(WIDE, name, capacity, length),
                              (RecordSummary){type, subtype, octet_length, precision, scale, nullable}));
}

SQLRETURN SQL_API SQLSetDescRec(SQLHDESC descriptor, SQLSMALLINT number, SQLSMALLINT type,
                                SQLSMALLINT subtype, SQLLEN octet_length, SQLSMALLINT precision,
                                SQLSMALLINT scale, SQLPOINTER value, SQLLEN *length, SQLLEN *indicator)
{
    Record given = {
        .type = type,
        .datetime_interval_code = subtype,
        .octet_length = octet_length,
        .precision = precision,
        .scale = scale,
        .data_ptr = value,
        .octet_length_ptr = length,
        .indicator_ptr = indicator,
    };
    return ON_DESCRIPTOR(descriptor, descriptor_set_record(descriptor, number, &given));
}

SQLRETURN SQL_API SQLCopyDesc(SQLHDESC source, SQLHDESC target)
{
    if (!handle_is(source, SQL_HANDLE_DESC) || !handle_is(target, SQL_HANDLE_DESC)) {
        return SQL_INVALID_HANDLE;
    }
    return descriptor_copy(source, target);
}
