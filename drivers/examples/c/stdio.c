// `stdio`: a host file, through the C library. Its first use decides whether it is read or written.

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sicemu_driver.h"

typedef struct {
    FILE *stream;
    bool is_output;
    char path[];
} File;

static int fail_on(const char *path, SicemuHost *host) {
    char cause[512];
    snprintf(cause, sizeof cause, "%s: %s", path, strerror(errno));
    return host->fail(host, cause, "check the name, the permissions and the free space");
}

static int file_open(void **state, const SicemuSettings *settings, SicemuHost *host) {
    File *file = calloc(1, sizeof *file + strlen(settings->target) + 1);
    if (!file) return host->fail(host, "out of memory", NULL);
    strcpy(file->path, settings->target);
    *state = file;
    return SICEMU_OK;
}

static int turn_to(File *file, bool is_output, SicemuHost *host) {
    if (!file->stream) {
        file->stream = fopen(file->path, is_output ? "wb" : "rb");
        if (!file->stream) return fail_on(file->path, host);
        // The machine has buffers of its own.
        setvbuf(file->stream, NULL, _IONBF, 0);
        file->is_output = is_output;
    }
    if (file->is_output == is_output) return SICEMU_OK;
    return host->refuse(host, is_output ? "the file is an input" : "the file is an output", "check the device code");
}

static int file_read(void *state, uint8_t *buffer, size_t capacity, size_t *count, SicemuHost *host) {
    File *file = state;
    int status = turn_to(file, false, host);
    if (status != SICEMU_OK) return status;
    *count = fread(buffer, 1, capacity, file->stream);
    return *count == 0 && ferror(file->stream) ? fail_on(file->path, host) : SICEMU_OK;
}

static int file_write(void *state, const uint8_t *bytes, size_t length, size_t *count, SicemuHost *host) {
    File *file = state;
    int status = turn_to(file, true, host);
    if (status != SICEMU_OK) return status;
    *count = fwrite(bytes, 1, length, file->stream);
    return *count == 0 ? fail_on(file->path, host) : SICEMU_OK;
}

static int file_close(void *state, SicemuHost *host) {
    File *file = state;
    int status = file->stream && fclose(file->stream) != 0 ? fail_on(file->path, host) : SICEMU_OK;
    free(file);
    return status;
}

static const SicemuDriver driver = {
    .size = sizeof(SicemuDriver),
    .kind = SICEMU_CHARACTER,
    .target = SICEMU_TARGET_FILE,
    .flags = SICEMU_READS_BACK | SICEMU_DEFERS_WRITING,
    .name = "stdio",
    .summary = "a host file, through the C library",
    .open = file_open,
    .read = file_read,
    .write = file_write,
    .close = file_close,
};

SICEMU_EXPORT(&driver)
