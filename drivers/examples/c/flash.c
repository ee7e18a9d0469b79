// `flash`: flash memory. A write can only clear bits, so setting one first erases the block, which is slow and wears it.
//
// Run a program on it with several --cache-buffers to see how many erases delayed writes save.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sicemu_driver.h"

#define BLOCK_SIZE 512
#define ERASED 0xFF
#define READ_CYCLES 25
#define WRITE_CYCLES 200
#define ERASE_CYCLES 1500

enum { BLOCKS, ENDURANCE };

static const SicemuOption options[] = {
    [BLOCKS] = {"blocks", "the size", SICEMU_OPTION_NUMBER, "2048", .min = 1, .max = 65536},
    [ENDURANCE] = {"endurance", "erases that a block survives", SICEMU_OPTION_NUMBER, "10000", .max = 1000000},
};

static const SicemuCommand commands[] = {{5, "erase the block in the address field"}};

typedef struct {
    uint32_t erases;
    uint8_t bytes[BLOCK_SIZE];
} Block;

typedef struct {
    uint32_t count, endurance;
    Block blocks[];
} Flash;

static int flash_open(void **state, const SicemuSettings *settings, SicemuHost *host) {
    size_t count = settings->values[BLOCKS].number;
    Flash *flash = calloc(1, sizeof *flash + count * sizeof(Block));
    if (!flash) return host->fail(host, "out of memory", "give fewer blocks=");
    flash->count = count;
    flash->endurance = settings->values[ENDURANCE].number;
    for (size_t i = 0; i < count; i++) memset(flash->blocks[i].bytes, ERASED, BLOCK_SIZE);
    *state = flash;
    return SICEMU_OK;
}

static int flash_geometry(void *state, uint32_t *blocks, uint32_t *block_size, SicemuHost *host) {
    *blocks = ((Flash *)state)->count;
    *block_size = BLOCK_SIZE;
    return SICEMU_OK;
}

static int erase(Flash *flash, uint32_t number, uint64_t *cycles, SicemuHost *host) {
    Block *block = &flash->blocks[number];
    if (block->erases == flash->endurance) return host->fail(host, "a block has worn out", "raise endurance=");
    block->erases++;
    memset(block->bytes, ERASED, BLOCK_SIZE);
    *cycles += ERASE_CYCLES;
    return SICEMU_OK;
}

static int flash_strategy(void *state, uint32_t number, bool is_write, uint8_t *buffer, size_t length, uint64_t *cycles,
                          SicemuHost *host) {
    Flash *flash = state;
    uint8_t *stored = flash->blocks[number].bytes, bits_to_set = 0;
    *cycles = is_write ? WRITE_CYCLES : READ_CYCLES;
    if (!is_write) {
        memcpy(buffer, stored, length);
        return SICEMU_OK;
    }
    for (size_t i = 0; i < length; i++) bits_to_set |= buffer[i] & ~stored[i];
    int status = bits_to_set ? erase(flash, number, cycles, host) : SICEMU_OK;
    if (status == SICEMU_OK) memcpy(stored, buffer, length);
    return status;
}

static int flash_control(void *state, uint8_t code, uint32_t number, uint8_t *data, size_t length, uint64_t *cycles,
                         SicemuHost *host) {
    Flash *flash = state;
    if (number >= flash->count) return host->refuse(host, "there is no such block", "check the address field");
    return erase(flash, number, cycles, host);
}

static int flash_save(void *state, uint8_t *buffer, size_t capacity, size_t *length, SicemuHost *host) {
    Flash *flash = state;
    *length = flash->count * sizeof(Block);
    if (capacity >= *length) memcpy(buffer, flash->blocks, *length);
    return SICEMU_OK;
}

static int flash_restore(void *state, const uint8_t *bytes, size_t length, SicemuHost *host) {
    Flash *flash = state;
    if (length != flash->count * sizeof(Block)) return host->fail(host, "that is no state of this device", NULL);
    memcpy(flash->blocks, bytes, length);
    return SICEMU_OK;
}

static int flash_close(void *state, SicemuHost *host) {
    Flash *flash = state;
    unsigned long long erases = 0;
    for (size_t i = 0; i < flash->count; i++) erases += flash->blocks[i].erases;
    char summary[64];
    snprintf(summary, sizeof summary, "%llu erases", erases);
    host->log(host, summary);
    free(flash);
    return SICEMU_OK;
}

static const SicemuDriver driver = {
    .size = sizeof(SicemuDriver),
    .kind = SICEMU_BLOCK,
    .name = "flash",
    .summary = "flash memory, with erase times and wear",
    .options = options,
    .option_count = SICEMU_COUNT(options),
    .commands = commands,
    .command_count = SICEMU_COUNT(commands),
    .open = flash_open,
    .geometry = flash_geometry,
    .strategy = flash_strategy,
    .control = flash_control,
    .save = flash_save,
    .restore = flash_restore,
    .close = flash_close,
};

SICEMU_EXPORT(&driver)
