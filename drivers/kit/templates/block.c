// A block driver for sicemu: a disk in memory. The machine puts its buffer cache in front.

#include <stdlib.h>
#include <string.h>

#include "sicemu_driver.h"

#define BLOCK_SIZE 512

enum { BLOCKS, DELAY };

static const SicemuOption options[] = {
    [BLOCKS] = {"blocks", "the size", SICEMU_OPTION_NUMBER, "2048", .min = 1, .max = 1 << 20},
    [DELAY] = {"delay", "cycles to move a block", SICEMU_OPTION_NUMBER, "1000", .min = 0, .max = 1000000},
};

// One device. A run may have several, so nothing of it may be global.
typedef struct {
    uint32_t blocks;
    uint64_t delay;
    uint8_t bytes[];
} Disk;

static int disk_open(void **state, const SicemuSettings *settings, SicemuHost *host) {
    size_t blocks = settings->values[BLOCKS].number;
    Disk *disk = calloc(1, sizeof *disk + blocks * BLOCK_SIZE);
    if (!disk) return host->fail(host, "out of memory", "give fewer blocks=");
    disk->blocks = blocks;
    disk->delay = settings->values[DELAY].number;
    *state = disk;
    return SICEMU_OK;
}

static int disk_geometry(void *state, uint32_t *blocks, uint32_t *block_size, SicemuHost *host) {
    const Disk *disk = state;
    *blocks = disk->blocks;
    *block_size = BLOCK_SIZE;
    return SICEMU_OK;
}

// Fills or empties one buffer of the cache, and says how long that takes.
static int disk_strategy(void *state, uint32_t block, bool is_write, uint8_t *buffer, size_t length, uint64_t *cycles,
                         SicemuHost *host) {
    Disk *disk = state;
    uint8_t *stored = disk->bytes + (size_t)block * BLOCK_SIZE;
    if (is_write) {
        memcpy(stored, buffer, length);
    } else {
        memcpy(buffer, stored, length);
    }
    *cycles = disk->delay;
    return SICEMU_OK;
}

static int disk_close(void *state, SicemuHost *host) {
    free(state);
    return SICEMU_OK;
}

static const SicemuDriver driver = {
    .size = sizeof(SicemuDriver),
    .kind = SICEMU_BLOCK,
    .name = "{name}",
    .summary = "a disk in memory",
    .options = options,
    .option_count = SICEMU_COUNT(options),
    .open = disk_open,
    .geometry = disk_geometry,
    .strategy = disk_strategy,
    .close = disk_close,
};

SICEMU_EXPORT(&driver)
