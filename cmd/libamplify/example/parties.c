/* Takes either party's step on a key in memory, and saves the pad. The files are the command's.
 *
 *     parties first  KEY_FILE LEAK_BITS SEED_FILE PAD_FILE                (prints the fingerprint)
 *     parties second KEY_FILE LEAK_BITS SEED_FILE PAD_FILE FINGERPRINT
 *
 * For a key that is in a file, amplify_first_party and amplify_second_party do all this in one call,
 * and also keep the key's ledger.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <amplify.h>

typedef struct {
    uint8_t *data;
    size_t bytes;
} buffer;

static void stop(int status, const char *subject, const char *cause) {
    fprintf(stderr, "parties: %s: %s\n", subject, cause);
    exit(status);
}

static void check(int status) {
    if (status != AMPLIFY_OK) {
        stop(status, amplify_error_kind(), amplify_error());
    }
}

static void check_system(int succeeded, const char *subject) {
    if (!succeeded) {
        stop(AMPLIFY_INTERNAL, subject, strerror(errno));
    }
}

static buffer allocate(int64_t bytes) {
    buffer b = {malloc((size_t)bytes + 1), (size_t)bytes};
    check_system(b.data != NULL, "malloc");
    return b;
}

static buffer read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    check_system(file != NULL && fseek(file, 0, SEEK_END) == 0 && ftell(file) >= 0, path);
    buffer b = allocate(ftell(file));
    rewind(file);
    check_system(fread(b.data, 1, b.bytes, file) == b.bytes && fclose(file) == 0, path);
    return b;
}

static void write_new_file(const char *path, buffer b) {
    FILE *file = fopen(path, "wbx");
    check_system(file != NULL && fwrite(b.data, 1, b.bytes, file) == b.bytes && fclose(file) == 0, path);
}

static void print_result(amplify_job job, const char *name, FILE *to) {
    char text[4096];
    size_t bytes = sizeof text;
    check(amplify_get_text(job, name, text, &bytes));
    fputs(text, to);
}

static void first(amplify_job job, buffer key, const char *seed_path, const char *pad_path) {
    int64_t key_bits = 8 * (int64_t)key.bytes, pad_bytes, seed_file_bytes;
    check(amplify_plan(job, key_bits));
    check(amplify_get_int(job, "pad_bytes", &pad_bytes));
    check(amplify_get_int(job, "seed_file_bytes", &seed_file_bytes));
    buffer pad = allocate(pad_bytes);
    buffer seed = allocate(seed_file_bytes);

    check(amplify_extract(job, pad.data, &pad.bytes, seed.data, &seed.bytes, key.data, key_bits));
    print_result(job, "warnings", stderr);
    print_result(job, "fingerprint", stdout);
    putchar('\n');

    write_new_file(seed_path, seed);
    check(amplify_pad_create(job, pad_path, "first", pad.data, pad.bytes, seed.data, seed.bytes));
    free(pad.data);
    free(seed.data);
}

static void second(amplify_job job, buffer key, const char *seed_path, const char *pad_path) {
    int64_t key_bits = 8 * (int64_t)key.bytes;
    buffer pad = allocate((int64_t)key.bytes);
    buffer seed = read_file(seed_path);

    check(amplify_derive(job, pad.data, &pad.bytes, seed.data, seed.bytes, key.data, key_bits));
    print_result(job, "warnings", stderr);

    check(amplify_pad_create(job, pad_path, "second", pad.data, pad.bytes, seed.data, seed.bytes));
    free(pad.data);
    free(seed.data);
}

int main(int argc, char **argv) {
    int is_first = argc == 6 && strcmp(argv[1], "first") == 0;
    int is_second = argc == 7 && strcmp(argv[1], "second") == 0;
    if (!is_first && !is_second) {
        stop(AMPLIFY_BAD_INPUT, "usage", "parties first|second KEY_FILE LEAK_BITS SEED_FILE PAD_FILE [FINGERPRINT]");
    }
    char *end;
    int64_t leak_bits = strtoll(argv[3], &end, 10);
    if (end == argv[3] || *end != '\0') {
        stop(AMPLIFY_BAD_INPUT, argv[3], "not a number of bits");
    }
    buffer key = read_file(argv[2]);

    amplify_job job;
    check(amplify_job_new(&job));
    check(amplify_set_int(job, "leak", leak_bits));
    if (is_first) {
        first(job, key, argv[4], argv[5]);
    } else {
        check(amplify_set_text(job, "fingerprint", argv[6]));
        second(job, key, argv[4], argv[5]);
    }
    check(amplify_job_free(job));
    free(key.data);
    check_system(fflush(stdout) == 0, "standard output");
    return 0;
}
