#include "backend/packet.h"

#include <stdlib.h>

enum { SPARE_BYTES = 512 };

bool packet_grow(Packet *packet, size_t more, Error *error)
{
    size_t capacity = packet->length + more + packet->capacity / 2 + SPARE_BYTES;
    char *bytes = realloc(packet->bytes, capacity);
    if (!bytes) {
        return error_set(error, STATE_NO_MEMORY, "out of memory");
    }
    packet->bytes = bytes;
    packet->capacity = capacity;
    return true;
}

void packet_free(Packet *packet)
{
    free(packet->bytes);
    *packet = (Packet){0};
}

bool packet_add_double(Packet *packet, double value, Error *error)
{
    char text[DOUBLE_TEXT_SIZE];
    return packet_add(packet, text, double_to_plain(value, text), error);
}

size_t packet_unpack(const Packet *packet, size_t offset, Cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t length = 0;
        memcpy(&length, packet->bytes + offset, sizeof length);
        offset += sizeof length;
        cells[i] = length == PACKET_NULL ? (Cell){0} : (Cell){packet->bytes + offset, length};
        offset += cells[i].length;
    }
    return offset;
}
