// The interface between sicemu and a plugin, generated from the crate sicemu-driver-api.
//
// A plugin is a shared library that exports the one function `sicemu_plugin`. SICEMU_EXPORT defines it.
// A structure that has a `size` only ever grows at its end, so a plugin that loads now loads in every later release.

#ifndef SICEMU_DRIVER_H
#define SICEMU_DRIVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SICEMU_LINKAGE extern "C"
#else
#define SICEMU_LINKAGE
#endif

#ifdef _WIN32
#define SICEMU_VISIBLE SICEMU_LINKAGE __declspec(dllexport)
#else
#define SICEMU_VISIBLE SICEMU_LINKAGE __attribute__((visibility("default")))
#endif

// The number of items in an array.
#define SICEMU_COUNT(array) (sizeof(array) / sizeof((array)[0]))

// Makes a plugin of one or more drivers, as in SICEMU_EXPORT(&echo, &slab).
#define SICEMU_EXPORT(...) \
    SICEMU_VISIBLE const SicemuPlugin *sicemu_plugin(void) { \
        static const SicemuDriver *const sicemu_drivers[] = {__VA_ARGS__}; \
        static const SicemuPlugin sicemu_table = { \
            SICEMU_ABI_VERSION, sizeof(SicemuPlugin), sicemu_drivers, SICEMU_COUNT(sicemu_drivers)}; \
        return &sicemu_table; \
    }

// Goes up when a plugin could come to need something that an earlier sicemu lacks.
#define SICEMU_ABI_VERSION 1

// An entry point's answer: done. From `ready`: a transfer can go ahead, or the input has ended.
#define SICEMU_OK 0

// From `read`: done, and the last byte ends a record.
#define SICEMU_END_OF_RECORD 1

// From `read`, or `ready` of a live source: nothing has arrived, and the waker will be used when something has.
#define SICEMU_WAITING 2

// The device does not work. Answer with `host->fail`, which gives the cause.
#define SICEMU_FAILED -1

// The program has asked for what the device does not do. Answer with `host->refuse`.
#define SICEMU_REFUSED -2

// The driver has found a bug in itself, as a Rust panic does. Call `host->fail` first.
#define SICEMU_DEFECT -3

// A driver's `kind`: it moves bytes in order.
#define SICEMU_CHARACTER 1

// It moves whole blocks, behind the buffer cache.
#define SICEMU_BLOCK 2

// It is a STREAMS module, which `push=` puts between a program and a character driver.
#define SICEMU_MODULE 3

// A driver's `target`: nothing stands between `NAME:` and the options.
#define SICEMU_TARGET_NONE 0

// The path of a file that it may write, or `-`, which should mean the standard streams. It is refused a file that the
// run also uses elsewhere, unless it has an option `mode` and the user has made that `w`, `a` or `rw`.
#define SICEMU_TARGET_FILE 1

// The path of a file that it only reads.
#define SICEMU_TARGET_INPUT 2

// The same, but `-` if the user gives none; and it may write to standard output.
#define SICEMU_TARGET_TERMINAL 3

// One of a driver's `flags`: call it at the very cycle of each TD and transfer, a byte at a time.
#define SICEMU_UNBATCHED 1

// Its input comes from the outside world. For a module: it acts on input even while the program only writes.
#define SICEMU_LIVE 2

// It is told where each record that is written ends, and it ends each that is read.
#define SICEMU_KEEPS_RECORDS 4

// What is written can be read back: in the next run if its target is a file, and otherwise at once.
#define SICEMU_READS_BACK 8

// It leaves its file as it is until something is written, so it may read one that the run also uses elsewhere.
#define SICEMU_DEFERS_WRITING 16

// An option's `kind`: a decimal number from `min` to `max`.
#define SICEMU_OPTION_NUMBER 1

// One or two hex digits.
#define SICEMU_OPTION_BYTE 2

// One of `choices`.
#define SICEMU_OPTION_CHOICE 3

// `on` or `off`.
#define SICEMU_OPTION_FLAG 4

// Any text without a comma.
#define SICEMU_OPTION_TEXT 5

// A message's `kind`: bytes. Where they are cut into messages means nothing.
#define SICEMU_MESSAGE_DATA 0

// The bytes before it make a record.
#define SICEMU_MESSAGE_END_OF_RECORD 1

// The end of the input or the output. Send on whatever has been held back, and then this.
#define SICEMU_MESSAGE_END 2

// Declares an option.
typedef struct SicemuOption {
    // The key in `key=value`.
    const char *name;
    // What it does, in a few words.
    const char *summary;
    // A `SICEMU_OPTION_` constant.
    uint32_t kind;
    // The default, as a user would write it.
    const char *default_value;
    // The smallest number allowed.
    uint64_t min;
    // The largest.
    uint64_t max;
    // The words of a choice, as in `"fast|slow"`.
    const char *choices;
} SicemuOption;

// Declares a channel command that goes to `control`.
typedef struct SicemuCommand {
    // From 3 to 15; from 5 for a block driver.
    uint8_t code;
    // What it does, in a few words.
    const char *summary;
} SicemuCommand;

// The value of an option, which is valid for its kind.
typedef struct SicemuValue {
    // As the user wrote it, or else the default.
    const char *text;
    // The number, the byte, the index of the choice, or 1 for `on`.
    uint64_t number;
    // Whether the user wrote it.
    bool is_given;
} SicemuValue;

// What the user wrote after `NAME:`. Copy what is needed after the call.
typedef struct SicemuSettings {
    // The size of this structure.
    uint32_t size;
    // The path, or null for a driver without a target.
    const char *target;
    // One for each option, in the order of their declaration.
    const struct SicemuValue *values;
    // The driver's `context`.
    const void *context;
} SicemuSettings;

// Wakes a machine that waits. It can be copied, and used from any thread at any time.
typedef struct SicemuWaker {
    // The argument of `wake`.
    const void *context;
    // Call it after the input has been stored.
    void (*wake)(const void *context);
} SicemuWaker;

// What travels along a stream.
typedef struct SicemuMessage {
    // A `SICEMU_MESSAGE_` constant. Pass on any that you do not know.
    uint32_t kind;
    // The data, which lasts for the call only.
    const uint8_t *bytes;
    // How many bytes that is.
    size_t length;
} SicemuMessage;

// The machine's services. The pointer lasts for one call of an entry point, on that thread.
//
// In `validate`, `save`, `restore`, `check_writable` and `can_put`, only `fail` and `refuse` work.
typedef struct SicemuHost {
    // The size of this structure.
    uint32_t size;
    // The simulated clock, in cycles. Only a live source may look at any other.
    uint64_t now;
    // Notes the cause of a failure and, unless `help` is null, its fix. Gives `SICEMU_FAILED`.
    int (*fail)(struct SicemuHost *host, const char *cause, const char *help);
    // The same, giving `SICEMU_REFUSED`.
    int (*refuse)(struct SicemuHost *host, const char *cause, const char *help);
    // Tells the user something, on standard error.
    void (*log)(struct SicemuHost *host, const char *message);
    // Gives the waker.
    struct SicemuWaker (*waker)(struct SicemuHost *host);
    // Sleeps, with the clock stopped, until the waker is used, or at most so long. It is for a write that has to wait.
    // After Ctrl-C or the timeout it gives `SICEMU_FAILED`, which the entry point should give too.
    int (*wait)(struct SicemuHost *host, uint64_t milliseconds);
    // For a module's `up` and `down`: sends a copy of a message towards the program.
    void (*send_up)(struct SicemuHost *host, struct SicemuMessage message);
    // The same, towards the driver.
    void (*send_down)(struct SicemuHost *host, struct SicemuMessage message);
} SicemuHost;

// One driver: its prologue, then its entry points. Leave at zero whatever it does not need.
//
// Texts are UTF-8. A device gets one call at a time, but different devices may be called at once, from different
// threads. Buffers belong to the machine.
typedef struct SicemuDriver {
    // The size of this structure.
    uint32_t size;
    // `SICEMU_CHARACTER`, `SICEMU_BLOCK` or `SICEMU_MODULE`.
    uint32_t kind;
    // A `SICEMU_TARGET_` constant.
    uint32_t target;
    // `SICEMU_UNBATCHED` and the flags after it, joined with `|`.
    uint32_t flags;
    // What stands before the colon in `--dev`, or after `push=`.
    const char *name;
    // What it is, in a few words.
    const char *summary;
    // Options without which it does not open, such as `"blocks=64"`, for listings and checks.
    const char *example;
    // Its own options. `latency`, `eof`, `push` and `readahead` are the machine's.
    const struct SicemuOption *options;
    // How many there are.
    size_t option_count;
    // The channel commands that `control` carries out.
    const struct SicemuCommand *commands;
    // How many there are.
    size_t command_count;
    // Anything. It comes back in the settings.
    const void *context;
    // Refuses options that do not go together, before anything is opened.
    int (*validate)(const struct SicemuSettings *settings, struct SicemuHost *host);
    // Required. Makes one device and sets `*state`, which every other entry point gets. Several may be open at once.
    int (*open)(void **state, const struct SicemuSettings *settings, struct SicemuHost *host);
    // Called once for each `open` that succeeded, however the run ends. It frees the state, even if it fails.
    int (*close)(void *state, struct SicemuHost *host);
    // Carries out one of `commands`. `argument` is its address field, and `data` the memory that it names.
    // A block driver sets `*cycles` to the time that this takes; a character driver says so through `ready`.
    int (*control)(void *state,
                   uint8_t code,
                   uint32_t argument,
                   uint8_t *data,
                   size_t length,
                   uint64_t *cycles,
                   struct SicemuHost *host);
    // Sets `*length` to the size of the device's state and, if `capacity` is enough, copies it to `buffer`.
    // It is first called with a null `buffer`, to learn the size.
    int (*save)(void *state, uint8_t *buffer, size_t capacity, size_t *length, struct SicemuHost *host);
    // Goes back to a state that `save` gave.
    int (*restore)(void *state, const uint8_t *bytes, size_t length, struct SicemuHost *host);
    // Character: the answer to TD. A busy device sets `*busy_until` to the cycle on which it is ready, as
    // `host->now` counts. To be asked after every byte it needs `SICEMU_UNBATCHED`.
    // A live source is asked only on the way to a read.
    int (*ready)(void *state, uint64_t *busy_until, struct SicemuHost *host);
    // Character: stores up to `capacity` bytes and sets `*count`. A count of 0 is the end of input.
    // It never blocks, but gives `SICEMU_WAITING`.
    int (*read)(void *state, uint8_t *buffer, size_t capacity, size_t *count, struct SicemuHost *host);
    // Character: offers back the last bytes read, which the program has not used, before it turns to writing.
    // A driver that reads and writes at one position steps back and sets `*is_taken`.
    // Under modules it is asked once, with no bytes; if it sets `*is_taken`, it is not read ahead.
    int (*unread)(void *state, const uint8_t *bytes, size_t length, bool *is_taken, struct SicemuHost *host);
    // Character: takes at least one of `bytes` and sets `*count`. The rest is offered again.
    int (*write)(void *state, const uint8_t *bytes, size_t length, size_t *count, struct SicemuHost *host);
    // Character, with `SICEMU_KEEPS_RECORDS`: what has been written since the last such call is a record.
    int (*end_record)(void *state, struct SicemuHost *host);
    // Block, required: sets the number of blocks and the bytes in each, from 1 to 65536. It is asked once.
    int (*geometry)(void *state, uint32_t *blocks, uint32_t *block_size, struct SicemuHost *host);
    // Block: fails if the device is read-only. It is asked before the cache takes a write.
    int (*check_writable)(void *state, struct SicemuHost *host);
    // Block, required: fills `buffer` from a block, or stores it there and leaves it unchanged.
    // It sets `*cycles` to the time that this takes.
    int (*strategy)(void *state,
                    uint32_t block,
                    bool is_write,
                    uint8_t *buffer,
                    size_t length,
                    uint64_t *cycles,
                    struct SicemuHost *host);
    // Block: makes all earlier writes last.
    int (*sync)(void *state, struct SicemuHost *host);
    // Module: takes a message from the program's side. Without it, messages pass unchanged.
    int (*down)(void *state, struct SicemuMessage message, struct SicemuHost *host);
    // Module: takes a message from the driver's side.
    int (*up)(void *state, struct SicemuMessage message, struct SicemuHost *host);
    // Module: flow control. While it sets `*can_put` to false, nothing comes down and input keeps coming up.
    int (*can_put)(void *state, bool *can_put, struct SicemuHost *host);
} SicemuDriver;

// What `sicemu_plugin` returns. It and all that it points to must last, unchanged.
typedef struct SicemuPlugin {
    // `SICEMU_ABI_VERSION`.
    uint32_t abi_version;
    // The size of this structure.
    uint32_t size;
    // The plugin's drivers and modules.
    const struct SicemuDriver *const *drivers;
    // How many there are.
    size_t driver_count;
} SicemuPlugin;

#endif  /* SICEMU_DRIVER_H */
