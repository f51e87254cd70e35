/* Checks that bad input gives the right code and text, and leaves the library usable. */
#include <math.h>
#include <pthread.h>

#include "expect.h"

static void *fail_on_another_thread(void *unused) {
    EXPECT(amplify_error()[0] == '\0');
    BAD(amplify_free(777), "hasher 777");
    return unused;
}

int main(void) {
    amplify_figures figures;
    BAD(amplify_budget(NULL, 2000, 200, -64, 64, &figures), "family is NULL");
    BAD(amplify_budget("sha", 2000, 200, -64, 64, &figures), "sha");
    BAD(amplify_budget("toeplitz", 2000, 200, -64, 64, NULL), "figures is NULL");
    BAD(amplify_budget("toeplitz", 2000, -1, -64, 64, &figures), "leak_bits is -1");
    BAD(amplify_budget("toeplitz", 2000, 200, NAN, 64, &figures), "below 1/2");
    BAD(amplify_budget("toeplitz", 2000, 200, -64, 129, &figures), "129");
    EXPECT(amplify_budget("toeplitz", 2000, 1900, -64, 64, &figures) == AMPLIFY_NOT_ENOUGH_ENTROPY);

    int64_t bits;
    BAD(amplify_seed_bits("toeplitz", 16, 8, NULL), "seed_bits is NULL");
    BAD(amplify_seed_bits("toeplitz", 16, 17, &bits), "17");
    BAD(amplify_seed_bits("toeplitz", INT64_MAX, 8, &bits), "9223372036854775807");

    /* This seed is the identity matrix, so the output is the start of the key. */
    uint8_t seed[3] = {0x80, 0, 0}, key[2] = {0xa5, 0x3c}, out[1];
    amplify_hasher h = 1, next;
    BAD(amplify_new("toeplitz", 16, 8, seed, 3, NULL), "hasher is NULL");
    BAD(amplify_new("toeplitz", 16, 8, NULL, 3, &h), "seed is NULL");
    BAD(amplify_new("toeplitz", 16, 8, seed, SIZE_MAX, &h), "more than any");
    BAD(amplify_new("toeplitz", 16, 8, seed, 2, &h), "2 bytes");
    EXPECT(h == 0);

    EXPECT(amplify_new("toeplitz", 16, 8, seed, 3, &h) == AMPLIFY_OK);
    BAD(amplify_reseed(h, NULL, 3), "seed is NULL");
    BAD(amplify_reseed(h, key, 2), "2 bytes");
    BAD(amplify_hash(h, NULL, 1, key, 2), "out is NULL");
    BAD(amplify_hash(h, out, 1, NULL, 2), "key is NULL");
    BAD(amplify_hash(h, out, 0, key, 2), "0 bytes");
    BAD(amplify_hash(h, out, 1, key, SIZE_MAX / 2 + 1), "more than any");
    BAD(amplify_hash(h, key + 1, 1, key, 2), "overlaps");
    EXPECT(amplify_hash(h, out, 1, key, 2) == AMPLIFY_OK && out[0] == key[0]);

    EXPECT(amplify_free(h) == AMPLIFY_OK);
    EXPECT(amplify_new("modified-toeplitz", 8, 8, NULL, 0, &next) == AMPLIFY_OK);
    BAD(amplify_hash(h, out, 1, key, 2), "freed");
    BAD(amplify_reseed(h, seed, 3), "freed");
    BAD(amplify_free(h), "freed");
    EXPECT(amplify_free(next) == AMPLIFY_OK);

    char long_name[4096] = {0};
    memset(long_name, 'x', sizeof long_name - 1);
    BAD(amplify_seed_bits(long_name, 16, 8, &bits), "xxx");

    BAD(amplify_free(0), "hasher 0");
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, fail_on_another_thread, NULL) == 0 &&
           pthread_join(thread, NULL) == 0);
    EXPECT(strstr(amplify_error(), "hasher 0") != NULL);
    return failures != 0;
}
