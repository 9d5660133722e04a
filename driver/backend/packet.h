/* Cells packed end to end, each after its length, so that rows can outlive the library that read them. */
#ifndef BACKEND_PACKET_H
#define BACKEND_PACKET_H

#include "translator.h"

#include <string.h>

/* A packet of zeros is empty. */
typedef struct Packet {
    char *bytes;
    size_t length, capacity;
} Packet;

#define PACKET_NULL SIZE_MAX

bool packet_grow(Packet *packet, size_t more, Error *error);
void packet_free(Packet *packet);

/* Room for the next cell's bytes, or NULL. Asking again for more keeps what was written. */
static inline char *packet_reserve(Packet *packet, size_t most, Error *error)
{
    size_t more = sizeof(size_t) + most;
    if (more > packet->capacity - packet->length && !packet_grow(packet, more, error)) {
        return NULL;
    }
    return packet->bytes + packet->length + sizeof(size_t);
}

/* Ends the reserved cell. The length may be PACKET_NULL. */
static inline void packet_commit(Packet *packet, size_t length)
{
    memcpy(packet->bytes + packet->length, &length, sizeof length);
    packet->length += sizeof length + (length == PACKET_NULL ? 0 : length);
}

/* `bytes` is NULL for SQL's NULL. */
static inline bool packet_add(Packet *packet, const char *bytes, size_t length, Error *error)
{
    char *room = packet_reserve(packet, length, error);
    if (!room) {
        return false;
    }
    if (bytes) {
        memcpy(room, bytes, length);
    }
    packet_commit(packet, bytes ? length : PACKET_NULL);
    return true;
}

bool packet_add_double(Packet *packet, double value, Error *error);

/* Points the cells at the row that starts at `offset`, and returns where the next one does. */
size_t packet_unpack(const Packet *packet, size_t offset, Cell *cells, size_t count);

#endif
