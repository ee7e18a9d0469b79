// Drivers that are wrong on purpose. `cc -DFLAW=NAME -DKIND=...` gives one that has that flaw and no other.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "sicemu_driver.h"

#define TEXT(word) #word
#define NAMED(flaw, word) (!strcmp(TEXT(flaw), TEXT(word)))
#define IS(word) NAMED(FLAW, word)

typedef struct {
    uint8_t bytes[4096];
    size_t start, end;
    unsigned ends, polls;
    uint64_t written_at;
} Device;

static int open_device(void **state, const SicemuSettings *settings, SicemuHost *host) {
    static Device shared;
    if (settings->values[0].number == 0) {
        if (IS(crashes_on_option)) abort();
        if (IS(fails_silently)) return SICEMU_FAILED;
    }
    if (settings->target && truncate(settings->target, 0)) return host->fail(host, "cannot empty it", NULL);
    if (IS(none)) printf("a line of the plugin's own, without its end");
    *state = IS(is_global) ? memset(&shared, 0, sizeof shared) : calloc(1, sizeof(Device));
    return SICEMU_OK;
}

static int close_device(void *state, SicemuHost *host) {
    if (IS(crashes_on_close)) *(volatile int *)NULL = 0;
    if (!IS(is_global)) free(state);
    return SICEMU_OK;
}

static int ready(void *state, uint64_t *busy_until, SicemuHost *host) {
    Device *device = state;
    if (IS(is_always_busy)) *busy_until = host->now + 1;
    if (IS(gives_a_duration) && device->end > 0) *busy_until = 100;
    if (IS(is_busy_but_batched)) *busy_until = device->written_at + 100;
    if (IS(ends_while_waiting)) return SICEMU_WAITING;
    if (IS(never_wakes) && device->polls++ < 3) return SICEMU_WAITING;
    return IS(waits_unannounced) ? SICEMU_WAITING : SICEMU_OK;
}

static int read_bytes(void *state, uint8_t *buffer, size_t capacity, size_t *count, SicemuHost *host) {
    Device *device = state;
    size_t held = device->end - device->start;
    if (IS(never_wakes) && device->polls < 4) return SICEMU_WAITING;
    if (IS(hangs)) sleep(1000);
    if (IS(crashes)) *(volatile int *)NULL = 0;
    if (IS(exits)) exit(0);
    if (IS(fails_at_end) && held == 0) return host->fail(host, "empty", NULL);
    if (IS(comes_back) && held == 0 && device->ends++ == 1) device->start = device->end - (held = device->end > 0);
    *count = held < capacity ? held : capacity;
    if (!IS(stores_nothing)) memcpy(buffer, device->bytes + device->start, *count);
    if (IS(overruns)) buffer[capacity] = 0;
    if (IS(uses_the_time) && *count > 0) buffer[0] = time(NULL);
    device->start += IS(drops_the_rest) ? held : *count;
    if (IS(boasts)) *count = capacity + 1;
    return SICEMU_OK;
}

static int unread(void *state, const uint8_t *bytes, size_t length, bool *is_taken, SicemuHost *host) {
    if (IS(unreads_in_secret)) ((Device *)state)->start -= length;
    *is_taken = IS(pretends_to_unread);
    return SICEMU_OK;
}

static int write_bytes(void *state, const uint8_t *bytes, size_t length, size_t *count, SicemuHost *host) {
    Device *device = state;
    for (size_t i = 0; i < length; i++) device->bytes[device->end++] = IS(loses_a_bit) ? bytes[i] & 0x7F : bytes[i];
    device->written_at = host->now;
    *count = IS(takes_nothing) ? 0 : length;
    return SICEMU_OK;
}

static int control(void *state, uint8_t code, uint32_t argument, uint8_t *data, size_t length, uint64_t *cycles,
                   SicemuHost *host) {
    if (IS(ignores_the_count)) memset(data, 0, 3);
    return SICEMU_OK;
}

static int save(void *state, uint8_t *buffer, size_t capacity, size_t *length, SicemuHost *host) {
    *length = sizeof(Device);
    if (capacity >= *length) memcpy(buffer, state, *length);
    return SICEMU_OK;
}

static int restore(void *state, const uint8_t *bytes, size_t length, SicemuHost *host) {
    if (!IS(does_not_restore)) memcpy(state, bytes, length);
    return SICEMU_OK;
}

static int geometry(void *state, uint32_t *blocks, uint32_t *block_size, SicemuHost *host) {
    *blocks = 8;
    *block_size = IS(has_empty_blocks) ? 0 : 512;
    return SICEMU_OK;
}

static int strategy(void *state, uint32_t block, bool is_write, uint8_t *buffer, size_t length, uint64_t *cycles,
                    SicemuHost *host) {
    uint8_t *stored = ((Device *)state)->bytes + (IS(wraps_round) ? block % 4 : block) * length;
    if (is_write) memcpy(stored, buffer, length);
    else memcpy(buffer, stored, IS(fills_half) ? length / 2 : length);
    *cycles = IS(takes_random_time) ? rand() : IS(gives_a_moment) ? host->now + 1 : 1;
    return SICEMU_OK;
}

static int down(void *state, SicemuMessage message, SicemuHost *host) {
    if (IS(needs_pairs) && message.length == 1) return host->fail(host, "half a pair", NULL);
    if (IS(marks_each_message) && message.length > 0) host->send_down(host, (SicemuMessage){SICEMU_MESSAGE_DATA, (uint8_t *)"", 1});
    if (!IS(swallows_the_end) || message.kind != SICEMU_MESSAGE_END) host->send_down(host, message);
    return SICEMU_OK;
}

static const SicemuOption options[] = {{"size", "", SICEMU_OPTION_NUMBER, "1", .max = 9}, {"latency", "", SICEMU_OPTION_TEXT}};
static const SicemuCommand commands[] = {{5, ""}};

SICEMU_VISIBLE const SicemuPlugin *sicemu_plugin(void) {
    static SicemuDriver driver = {
        .size = sizeof driver, .kind = KIND, .name = "broken", .options = options, .option_count = 1,
        .open = open_device, .close = close_device, .control = control, .save = save, .restore = restore, .ready = ready,
        .read = read_bytes, .unread = unread, .write = write_bytes, .geometry = geometry, .strategy = strategy, .down = down,
    };
    static const SicemuDriver *const drivers[] = {&driver};
    static SicemuPlugin table = {SICEMU_ABI_VERSION, sizeof table, drivers, 1};
    driver.flags = IS(never_wakes) || IS(ends_while_waiting) ? SICEMU_LIVE : SICEMU_READS_BACK;
    if (IS(is_always_busy)) driver.flags |= SICEMU_UNBATCHED;
    if (IS(loses_records)) driver.flags |= SICEMU_KEEPS_RECORDS;
    if (IS(empties_its_file) || IS(empties_its_input)) driver.target = IS(empties_its_file) ? SICEMU_TARGET_FILE : SICEMU_TARGET_INPUT;
    if (KIND != SICEMU_MODULE) driver.commands = commands, driver.command_count = 1;
    if (IS(crashes_on_load)) abort();
    if (IS(is_newer)) table.abi_version++;
    if (IS(has_no_size)) driver.size = 0;
    if (IS(lacks_open)) driver.open = NULL;
    if (IS(lacks_strategy)) driver.strategy = NULL;
    if (IS(takes_a_name)) driver.name = "disk";
    if (IS(takes_an_option)) driver.option_count = 2;
    return IS(has_no_table) ? NULL : &table;
}
