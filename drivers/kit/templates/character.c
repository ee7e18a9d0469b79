// A character driver for sicemu. It reads back what was written to it.

#include <stdlib.h>
#include <string.h>

#include "sicemu_driver.h"

enum { LIMIT };

static const SicemuOption options[] = {
    [LIMIT] = {"limit", "the most bytes that it holds", SICEMU_OPTION_NUMBER, "268435456", .min = 1, .max = 1 << 30},
};

// One device. A run may have several, so nothing of it may be global.
typedef struct {
    uint8_t *bytes;
    size_t start, end; // what has yet to be read
    size_t capacity, limit;
} Fifo;

static int fifo_open(void **state, const SicemuSettings *settings, SicemuHost *host) {
    Fifo *fifo = calloc(1, sizeof *fifo);
    if (!fifo) return host->fail(host, "out of memory", NULL);
    fifo->limit = settings->values[LIMIT].number;
    *state = fifo;
    return SICEMU_OK;
}

// A count of 0 is the end of input, until something is written.
static int fifo_read(void *state, uint8_t *buffer, size_t capacity, size_t *count, SicemuHost *host) {
    Fifo *fifo = state;
    size_t held = fifo->end - fifo->start;
    *count = held < capacity ? held : capacity;
    if (*count > 0) memcpy(buffer, fifo->bytes + fifo->start, *count);
    fifo->start += *count;
    return SICEMU_OK;
}

// It may take fewer bytes than it is offered, but one at least.
static int fifo_write(void *state, const uint8_t *bytes, size_t length, size_t *count, SicemuHost *host) {
    Fifo *fifo = state;
    size_t held = fifo->end - fifo->start, room = fifo->limit - held;
    if (room == 0) return host->fail(host, "the device is full", "read from it, or raise limit=");
    *count = length < room ? length : room;
    if (fifo->end + *count > fifo->capacity) {
        size_t capacity = 2 * (held + *count);
        uint8_t *moved = malloc(capacity);
        if (!moved) return host->fail(host, "out of memory", "lower limit=");
        if (held > 0) memcpy(moved, fifo->bytes + fifo->start, held);
        free(fifo->bytes);
        *fifo = (Fifo){moved, 0, held, capacity, fifo->limit};
    }
    memcpy(fifo->bytes + fifo->end, bytes, *count);
    fifo->end += *count;
    return SICEMU_OK;
}

static int fifo_close(void *state, SicemuHost *host) {
    Fifo *fifo = state;
    free(fifo->bytes);
    free(fifo);
    return SICEMU_OK;
}

static const SicemuDriver driver = {
    .size = sizeof(SicemuDriver),
    .kind = SICEMU_CHARACTER,
    .flags = SICEMU_READS_BACK,
    .name = "{name}",
    .summary = "reads back what was written to it",
    .options = options,
    .option_count = SICEMU_COUNT(options),
    .open = fifo_open,
    .read = fifo_read,
    .write = fifo_write,
    .close = fifo_close,
};

SICEMU_EXPORT(&driver)
