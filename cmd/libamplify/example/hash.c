/* Hashes a key file under a seed file, and prints the output in hex. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "amplify.h"

static void stop(int status, const char *subject, const char *cause) {
    fprintf(stderr, "hash: %s: %s\n", subject, cause);
    exit(status);
}

static void check(int status, const char *step) {
    if (status != AMPLIFY_OK) {
        stop(status, step, amplify_error());
    }
}

static int64_t parse_bits(const char *text) {
    char *end;
    errno = 0;
    int64_t bits = strtoll(text, &end, 10);
    if (errno != 0 || end == text || *end != '\0') {
        stop(AMPLIFY_BAD_INPUT, text, "not a number of bits");
    }
    return bits;
}

static size_t bytes_for(int64_t bits) { return (size_t)((bits + 7) / 8); }

/* It takes one byte more, so that even an empty string has an address. */
static uint8_t *allocate(size_t bytes) {
    uint8_t *data = malloc(bytes + 1);
    if (data == NULL) {
        stop(AMPLIFY_INTERNAL, "malloc", strerror(errno));
    }
    return data;
}

static uint8_t *read_bits(const char *path, int64_t bits) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        stop(AMPLIFY_INTERNAL, path, strerror(errno));
    }
    size_t bytes = bytes_for(bits);
    uint8_t *data = allocate(bytes);
    size_t got = fread(data, 1, bytes + 1, file);
    if (ferror(file)) {
        stop(AMPLIFY_INTERNAL, path, strerror(errno));
    }
    if (got != bytes) {
        fprintf(stderr, "hash: %s: too %s: %" PRId64 " bits take %zu bytes\n", path,
                got < bytes ? "short" : "long", bits, bytes);
        exit(AMPLIFY_BAD_INPUT);
    }
    fclose(file);
    return data;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        stop(AMPLIFY_BAD_INPUT, "usage", "hash FAMILY KEY_BITS OUT_BITS KEY_FILE SEED_FILE");
    }
    const char *family = argv[1];
    int64_t key_bits = parse_bits(argv[2]), out_bits = parse_bits(argv[3]), seed_bits;
    check(amplify_seed_bits(family, key_bits, out_bits, &seed_bits), "amplify_seed_bits");

    uint8_t *key = read_bits(argv[4], key_bits);
    uint8_t *seed = read_bits(argv[5], seed_bits);
    size_t out_bytes = bytes_for(out_bits);
    uint8_t *out = allocate(out_bytes);

    amplify_hasher hasher;
    check(amplify_new(family, key_bits, out_bits, seed, bytes_for(seed_bits), &hasher), "amplify_new");
    check(amplify_hash(hasher, out, out_bytes, key, bytes_for(key_bits)), "amplify_hash");
    check(amplify_free(hasher), "amplify_free");

    for (size_t i = 0; i < out_bytes; i++) {
        printf("%02x", out[i]);
    }
    if (putchar('\n') == EOF || fflush(stdout) != 0) {
        stop(AMPLIFY_INTERNAL, "standard output", strerror(errno));
    }
    free(key);
    free(seed);
    free(out);
    return 0;
}
