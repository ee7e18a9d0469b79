// A STREAMS module for sicemu. It moves letters along the alphabet on their way down, and back on their way up.

#include <stdlib.h>

#include "sicemu_driver.h"

#define LETTERS 26

enum { SHIFT };

static const SicemuOption options[] = {
    [SHIFT] = {"shift", "places to move each letter", SICEMU_OPTION_NUMBER, "13", .min = 0, .max = LETTERS},
};

// The module on one stream. A run may have several, so nothing of it may be global.
typedef struct {
    int shift;
} Caesar;

static int caesar_open(void **state, const SicemuSettings *settings, SicemuHost *host) {
    Caesar *caesar = malloc(sizeof *caesar);
    if (!caesar) return host->fail(host, "out of memory", NULL);
    caesar->shift = settings->values[SHIFT].number;
    *state = caesar;
    return SICEMU_OK;
}

// Every message that is not data must be passed on.
static int send_shifted(SicemuMessage message, int shift, void (*send)(SicemuHost *, SicemuMessage), SicemuHost *host) {
    if (message.kind != SICEMU_MESSAGE_DATA) {
        send(host, message);
        return SICEMU_OK;
    }
    for (size_t i = 0; i < message.length; i++) {
        uint8_t byte = message.bytes[i];
        if (byte >= 'A' && byte <= 'Z') byte = 'A' + (byte - 'A' + shift) % LETTERS;
        if (byte >= 'a' && byte <= 'z') byte = 'a' + (byte - 'a' + shift) % LETTERS;
        send(host, (SicemuMessage){SICEMU_MESSAGE_DATA, &byte, 1});
    }
    return SICEMU_OK;
}

// From the program to the driver.
static int caesar_down(void *state, SicemuMessage message, SicemuHost *host) {
    const Caesar *caesar = state;
    return send_shifted(message, caesar->shift, host->send_down, host);
}

// From the driver to the program.
static int caesar_up(void *state, SicemuMessage message, SicemuHost *host) {
    const Caesar *caesar = state;
    return send_shifted(message, LETTERS - caesar->shift, host->send_up, host);
}

static int caesar_close(void *state, SicemuHost *host) {
    free(state);
    return SICEMU_OK;
}

static const SicemuDriver module = {
    .size = sizeof(SicemuDriver),
    .kind = SICEMU_MODULE,
    .flags = SICEMU_READS_BACK,
    .name = "{name}",
    .summary = "scrambles letters",
    .options = options,
    .option_count = SICEMU_COUNT(options),
    .open = caesar_open,
    .down = caesar_down,
    .up = caesar_up,
    .close = caesar_close,
};

SICEMU_EXPORT(&module)
