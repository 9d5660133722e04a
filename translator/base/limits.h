/* The stated limits. Going past one gives 54001. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    LIMIT_STATEMENT_BYTES = 4 << 20,
    LIMIT_FILE_BYTES = 64 << 20,
    LIMIT_NESTING = 200,
    LIMIT_SQL_CHAIN = 1000, /* operators or joins in a row; SQLite allows no more either */
    LIMIT_SQL_LIST = 4096,  /* more than any database takes; matching two such lists is quadratic */
    LIMIT_XML_ITEMS = 5000, /* open elements, or one element's attributes: parsing is quadratic in both */
    LIMIT_JOINED_TRIPLES = 2000,   /* more than a table has columns; optimising a join is quadratic in them */
    LIMIT_STACK_BYTES = 320 << 10, /* leaves room on a thread with 512 KiB */
    LIMIT_JOB_BYTES = 256 << 20,
    LIMIT_PLAN_RELATIONS = 200000,
    LIMIT_SQL_BYTES = 16 << 20,
};

#endif
