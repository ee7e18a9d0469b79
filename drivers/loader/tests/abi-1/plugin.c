// Frozen with the header beside it: a plugin of ABI version 1 that uses every entry point and every service.
// Neither file may change. Each call is logged, so that a test can see where it has arrived.

#include <stdio.h>
#include <string.h>

#include "sicemu_driver.h"

static int cookie;

#define SAY(...) \
    do { \
        char text[200]; \
        snprintf(text, sizeof text, __VA_ARGS__); \
        host->log(host, text); \
    } while (0)

static int validate(const SicemuSettings *settings, SicemuHost *host) {
    return settings->values[0].number == 9 ? host->fail(host, "not nine", "try eight") : SICEMU_OK;
}

static int open_line(void **state, const SicemuSettings *settings, SicemuHost *host) {
    const SicemuValue *v = settings->values;
    SAY("open %s %s at %d: %d%s %d %d %d %s", (const char *)settings->context, settings->target, (int)host->now,
        (int)v[0].number, v[0].is_given ? "!" : "", (int)v[1].number, (int)v[2].number, (int)v[3].number, v[4].text);
    SicemuWaker waker = host->waker(host);
    waker.wake(waker.context);
    *state = &cookie;
    return host->wait(host, 7);
}

static int open_other(void **state, const SicemuSettings *settings, SicemuHost *host) {
    *state = &cookie;
    return SICEMU_OK;
}

static int close_any(void *state, SicemuHost *host) {
    SAY("close %d", state == &cookie);
    return SICEMU_OK;
}

static int control(void *state, uint8_t code, uint32_t argument, uint8_t *data, size_t length, uint64_t *cycles,
                   SicemuHost *host) {
    memset(data, code + argument, length);
    *cycles = 40;
    return SICEMU_OK;
}

static int save(void *state, uint8_t *buffer, size_t capacity, size_t *length, SicemuHost *host) {
    *length = 5;
    if (capacity >= 5) memcpy(buffer, "state", 5);
    return SICEMU_OK;
}

static int restore(void *state, const uint8_t *bytes, size_t length, SicemuHost *host) {
    return length == 5 && !memcmp(bytes, "state", 5) ? SICEMU_OK : (host->fail(host, "lost", NULL), SICEMU_DEFECT);
}

static int ready(void *state, uint64_t *busy_until, SicemuHost *host) {
    *busy_until = 500;
    return host->now < 500 ? SICEMU_OK : SICEMU_WAITING;
}

static int read_line(void *state, uint8_t *buffer, size_t capacity, size_t *count, SicemuHost *host) {
    memcpy(buffer, "hi", *count = 2);
    return SICEMU_END_OF_RECORD;
}

static int unread(void *state, const uint8_t *bytes, size_t length, bool *is_taken, SicemuHost *host) {
    SAY("unread %.*s", (int)length, bytes);
    *is_taken = true;
    return SICEMU_OK;
}

static int write_line(void *state, const uint8_t *bytes, size_t length, size_t *count, SicemuHost *host) {
    SAY("write %.*s", (int)length, bytes);
    *count = 1;
    return SICEMU_OK;
}

static int end_record(void *state, SicemuHost *host) {
    SAY("end_record");
    return SICEMU_OK;
}

static int geometry(void *state, uint32_t *blocks, uint32_t *block_size, SicemuHost *host) {
    *blocks = 10;
    *block_size = 4;
    return SICEMU_OK;
}

static int check_writable(void *state, SicemuHost *host) {
    return host->refuse(host, "read-only", NULL);
}

static int strategy(void *state, uint32_t block, bool is_write, uint8_t *buffer, size_t length, uint64_t *cycles,
                    SicemuHost *host) {
    if (!is_write) memset(buffer, block, length);
    *cycles = is_write ? buffer[0] : 30;
    return SICEMU_OK;
}

static int sync_disk(void *state, SicemuHost *host) {
    SAY("sync");
    return SICEMU_OK;
}

static int down(void *state, SicemuMessage message, SicemuHost *host) {
    host->send_down(host, message);
    host->send_up(host, (SicemuMessage){SICEMU_MESSAGE_END_OF_RECORD});
    return SICEMU_OK;
}

static int up(void *state, SicemuMessage message, SicemuHost *host) {
    host->send_up(host, message.kind == SICEMU_MESSAGE_END ? (SicemuMessage){SICEMU_MESSAGE_DATA, (uint8_t *)"z", 1} : message);
    return SICEMU_OK;
}

static int can_put(void *state, bool *answer, SicemuHost *host) {
    *answer = false;
    return SICEMU_OK;
}

static const SicemuOption options[] = {
    {"n", "a number", SICEMU_OPTION_NUMBER, "3", 1, 9},
    {"byte", "a byte", SICEMU_OPTION_BYTE, "1F"},
    {"choice", "a choice", SICEMU_OPTION_CHOICE, "c", 0, 0, "a|b|c"},
    {"flag", "a flag", SICEMU_OPTION_FLAG, "on"},
    {"text", "a text", SICEMU_OPTION_TEXT, "words"},
};
static const SicemuCommand commands[] = {{6, "fill"}};

static const SicemuDriver line = {
    .size = sizeof(SicemuDriver), .kind = SICEMU_CHARACTER, .target = SICEMU_TARGET_INPUT,
    .flags = SICEMU_UNBATCHED | SICEMU_KEEPS_RECORDS, .name = "line", .summary = "a line", .example = "n=2",
    .options = options, .option_count = SICEMU_COUNT(options), .commands = commands, .command_count = 1, .context = "first",
    .validate = validate, .open = open_line, .close = close_any, .control = control, .save = save, .restore = restore,
    .ready = ready, .read = read_line, .unread = unread, .write = write_line, .end_record = end_record,
};
static const SicemuDriver drum = {
    .size = sizeof(SicemuDriver), .kind = SICEMU_BLOCK, .target = SICEMU_TARGET_FILE, .flags = SICEMU_READS_BACK | SICEMU_DEFERS_WRITING,
    .name = "drum", .commands = commands, .command_count = 1, .open = open_other, .control = control,
    .geometry = geometry, .check_writable = check_writable, .strategy = strategy, .sync = sync_disk,
};
static const SicemuDriver layer = {
    .size = sizeof(SicemuDriver), .kind = SICEMU_MODULE, .flags = SICEMU_LIVE, .name = "layer", .open = open_other,
    .down = down, .up = up, .can_put = can_put,
};
// As if from a header that ended before `write`, whose place holds something else.
static const SicemuDriver older = {
    .size = offsetof(SicemuDriver, write), .kind = SICEMU_CHARACTER, .target = SICEMU_TARGET_TERMINAL, .name = "older",
    .open = open_other, .read = read_line, .write = write_line,
};

SICEMU_EXPORT(&line, &drum, &layer, &older)
