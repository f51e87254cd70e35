/* Checks what only C can get wrong with a job: pointers, sizes and the order of calls. The Python tests
 * check the results. It writes files in the working folder, which must be empty. */
#include <stdlib.h>

#include "expect.h"

enum { KEY_BYTES = 250, KEY_BITS = 8 * KEY_BYTES, PAD_BYTES = 201, ROOM = 1024 };

static uint8_t key[KEY_BYTES], pad[ROOM], seed[ROOM], out[ROOM];
static size_t pad_bytes, seed_bytes, out_bytes;

/* Gives a buffer's size to a call, which replaces it. */
static size_t *room(size_t *place, size_t bytes) {
    *place = bytes;
    return place;
}

static amplify_job new_job(void) {
    amplify_job job;
    OK(amplify_job_new(&job));
    OK(amplify_set_int(job, "leak", 200));
    return job;
}

static void settings_and_results(void) {
    amplify_job job = new_job();
    int64_t n;
    double x;
    char text[8];
    BAD(amplify_job_new(NULL), "job is NULL");
    BAD(amplify_set_int(job, NULL, 1), "name is NULL");
    BAD(amplify_set_int(job, "leek", 1), "leek");
    BAD(amplify_set_int(job, "armor", 2), "0 or 1");
    BAD(amplify_set_real(job, "leak", 0.1), "an integer");
    BAD(amplify_set_text(job, "fingerprint", NULL), "is NULL");
    BAD(amplify_set_bytes(job, "decoy", NULL, 1), "is NULL");
    BAD(amplify_get_int(job, "pad_bytes", &n), "no result");

    OK(amplify_plan(job, KEY_BITS));
    EXPECT(amplify_get_int(job, "pad_bytes", &n) == AMPLIFY_OK && n == PAD_BYTES);
    BAD(amplify_get_int(job, "pad_bytes", NULL), "value is NULL");
    BAD(amplify_get_real(job, "pad_bytes", &x), "an integer");
    BAD(amplify_get_text(job, "family", text, room(&out_bytes, sizeof text)), "at least 18");
    BAD(amplify_get_text(job, "family", text, NULL), "value_bytes is NULL");

    FAILS(amplify_plan(job, 300), AMPLIFY_NOT_ENOUGH_ENTROPY, "entropy");
    BAD(amplify_get_int(job, "pad_bytes", &n), "no result");

    BAD(amplify_free(job), "hasher");
    OK(amplify_cancel(job));
    FAILS(amplify_plan(job, KEY_BITS), AMPLIFY_CANCELLED, "cancelled");
    OK(amplify_job_free(job));
    BAD(amplify_plan(job, KEY_BITS), "freed");
    BAD(amplify_cancel(job), "freed");
}

static int extract(amplify_job job, uint8_t *to, size_t pad_room, size_t seed_room, int64_t key_bits) {
    return amplify_extract(job, to, room(&pad_bytes, pad_room), seed, room(&seed_bytes, seed_room), key, key_bits);
}

static int derive(amplify_job job, size_t pad_room) {
    return amplify_derive(job, out, room(&out_bytes, pad_room), seed, seed_bytes, key, KEY_BITS);
}

static void parties(void) {
    amplify_job job = new_job();
    BAD(extract(job, NULL, ROOM, ROOM, KEY_BITS), "pad is NULL");
    BAD(extract(job, pad, PAD_BYTES - 1, ROOM, KEY_BITS), "at least 201");
    BAD(extract(job, pad, ROOM, 100, KEY_BITS), "seed_file has 100");
    BAD(extract(job, key, KEY_BYTES, ROOM, KEY_BITS), "overlaps");
    BAD(extract(job, seed, ROOM, ROOM, KEY_BITS), "overlaps");
    BAD(extract(job, pad, ROOM, ROOM, -1), "key_bits is -1");
    EXPECT(pad_bytes == 0 && seed_bytes == 0);
    OK(extract(job, pad, PAD_BYTES, ROOM, KEY_BITS));

    char fingerprint[64];
    OK(amplify_get_text(job, "fingerprint", fingerprint, room(&out_bytes, sizeof fingerprint)));
    BAD(derive(job, ROOM), "vouches");
    OK(amplify_set_text(job, "fingerprint", fingerprint));
    BAD(derive(job, PAD_BYTES - 1), "at least 201");

    static const uint8_t zeros[ROOM];
    key[7] ^= 1;
    FAILS(derive(job, ROOM), AMPLIFY_CHECK_FAILED, "keys-differ");
    EXPECT(out_bytes == 0 && memcmp(out, zeros, ROOM) == 0);
    key[7] ^= 1;
    OK(derive(job, PAD_BYTES));
    EXPECT(out_bytes == PAD_BYTES && memcmp(out, pad, PAD_BYTES) == 0);

    BAD(amplify_first_party(job, "pad", "seed", NULL, NULL, 0), "either");
    BAD(amplify_first_party(job, "pad", "seed", "key", key, KEY_BYTES), "either");
    FAILS(amplify_first_party(job, "pad", "seed", "key", NULL, 0), AMPLIFY_BAD_INPUT, "no-such-file");
    OK(amplify_job_free(job));
}

static void messages(void) {
    amplify_job job = new_job();
    BAD(amplify_pad_create(job, "alice", "third", pad, pad_bytes, seed, seed_bytes), "third");
    OK(amplify_pad_create(job, "alice", "first", pad, pad_bytes, seed, seed_bytes));
    OK(amplify_pad_create(job, "bob", "second", pad, pad_bytes, seed, seed_bytes));

    const uint8_t text[4] = "noon";
    uint8_t message[4 + 256];
    size_t message_bytes;
    BAD(amplify_encrypt(job, "alice", message, room(&message_bytes, 259), text, 4), "at least 260");
    OK(amplify_encrypt(job, "alice", message, room(&message_bytes, 260), text, 4));

    /* A buffer that is too small must not lose the message. */
    BAD(amplify_decrypt(job, "bob", out, room(&out_bytes, 3), message, message_bytes), "at least 4");
    OK(amplify_decrypt(job, "bob", out, room(&out_bytes, 4), message, message_bytes));
    EXPECT(out_bytes == 4 && memcmp(out, text, 4) == 0);
    FAILS(amplify_decrypt(job, "bob", out, room(&out_bytes, 4), message, message_bytes), AMPLIFY_CHECK_FAILED,
          "replayed");
    OK(amplify_job_free(job));
}

static void streams(void) {
    amplify_job job = new_job();
    BAD(amplify_stream_write(job, out, room(&out_bytes, ROOM), key, KEY_BYTES), "no stream");
    OK(amplify_set_int(job, "out_bits", 512));
    BAD(amplify_draw_seed(job, 1024, 512, seed, room(&seed_bytes, 127)), "at least 128");
    OK(amplify_draw_seed(job, 1024, 512, seed, room(&seed_bytes, ROOM)));
    BAD(amplify_stream_start(job, 1024, seed, seed_bytes - 1), "127");
    OK(amplify_stream_start(job, 1024, seed, seed_bytes));
    BAD(amplify_stream_start(job, 1024, seed, seed_bytes), "already");
    BAD(amplify_stream_write(job, out, room(&out_bytes, 64), key, KEY_BYTES), "at least 316");
    OK(amplify_stream_write(job, out, room(&out_bytes, ROOM), key, KEY_BYTES));

    uint8_t want[64];
    OK(amplify_hash_once(job, want, 512, key, 1024, seed, seed_bytes));
    EXPECT(out_bytes == 64 && memcmp(out, want, 64) == 0);
    OK(amplify_job_free(job));
}

/* Samples of 12 bits, which are the key's own bits. */
static void samples(void) {
    enum { COUNT = 166, BITS = 12 * COUNT };
    int16_t codes[COUNT];
    for (int i = 0; i < COUNT; i++) {
        int pair = key[3 * i / 2] << 8 | key[3 * i / 2 + 1];
        codes[i] = (int16_t)((i % 2 ? pair & 0xfff : pair >> 4) - 2048);
    }
    const uint8_t *array = (const uint8_t *)codes;
    amplify_job job = new_job(), plain = new_job();
    int64_t n;
    OK(amplify_set_int(job, "sample_width", 12));
    OK(amplify_set_int(job, "signed", 1));
    OK(amplify_key_size(job, array, sizeof codes));
    EXPECT(amplify_get_int(job, "key_bits", &n) == AMPLIFY_OK && n == BITS);

    BAD(amplify_extract(job, pad, room(&pad_bytes, ROOM), seed, room(&seed_bytes, ROOM), array, 12), "whole bytes");
    OK(amplify_extract(job, pad, room(&pad_bytes, ROOM), seed, room(&seed_bytes, ROOM), array, 8 * sizeof codes));
    OK(amplify_set_int(plain, "unauthenticated", 1));
    OK(amplify_derive(plain, out, room(&out_bytes, ROOM), seed, seed_bytes, key, BITS));
    EXPECT(out_bytes == pad_bytes && memcmp(out, pad, pad_bytes) == 0);

    OK(amplify_set_int(job, "out_bits", 512));
    OK(amplify_draw_seed(job, 1024, 512, seed, room(&seed_bytes, ROOM)));
    OK(amplify_stream_start(job, 1024, seed, seed_bytes));
    BAD(amplify_stream_write(job, out, room(&out_bytes, ROOM), array, 3), "whole samples");
    BAD(amplify_stream_write(job, out, room(&out_bytes, 67), array, 2), "at least 68");
    OK(amplify_stream_write(job, out, room(&out_bytes, 68), array, 2));
    OK(amplify_stream_write(job, out, room(&out_bytes, ROOM), array + 2, sizeof codes - 2));
    OK(amplify_hash_once(plain, pad, 512, key, 1024, seed, seed_bytes));
    EXPECT(out_bytes == 64 && memcmp(out, pad, 64) == 0);
    OK(amplify_job_free(job));
    OK(amplify_job_free(plain));
}

static int take(amplify_job job, char *ids, size_t keys_room, size_t ids_room, int64_t key_bits) {
    return amplify_store_take(job, "here", pad, room(&pad_bytes, keys_room), ids, room(&seed_bytes, ids_room),
                              key_bits, 2);
}

static int claim(amplify_job job, size_t keys_room, const char *const *ids, int64_t count) {
    return amplify_store_claim(job, "there", out, room(&out_bytes, keys_room), ids, count);
}

static void stores(void) {
    static uint8_t secret[4096 + 256];
    char ids[2][AMPLIFY_ID_BYTES];
    const char *both[] = {ids[0], ids[1]}, *holed[] = {ids[0], NULL};
    size_t sizes[2];
    amplify_job job;
    for (size_t i = 0; i < sizeof secret; i++) {
        secret[i] = (uint8_t)(rand() >> 4);
    }
    OK(amplify_job_new(&job));
    OK(amplify_pad_create(job, "here.pad", "first", secret, sizeof secret, NULL, 0));
    OK(amplify_pad_create(job, "there.pad", "second", secret, sizeof secret, NULL, 0));
    BAD(amplify_store_init(job, NULL, "here.pad"), "store_path is NULL");
    OK(amplify_store_init(job, "here", "here.pad"));
    OK(amplify_store_init(job, "there", "there.pad"));

    BAD(take(job, ids[0], 63, sizeof ids, 256), "at least 64");
    BAD(take(job, ids[0], 64, sizeof ids - 1, 256), "at least 74");
    BAD(take(job, ids[0], 64, sizeof ids, INT64_MAX), "and not");
    BAD(take(job, (char *)pad + 63, 64, sizeof ids, 256), "overlaps");
    EXPECT(pad_bytes == 0 && seed_bytes == 0);
    OK(take(job, ids[0], ROOM, sizeof ids, 256));
    EXPECT(pad_bytes == 64 && seed_bytes == sizeof ids && memcmp(pad, secret + 4096, 64) == 0);

    BAD(amplify_store_claim_size(job, NULL, both, 2), "key_bytes is NULL");
    EXPECT(amplify_store_claim_size(job, sizes, both, 2) == AMPLIFY_OK && sizes[0] == 32 && sizes[1] == 32);
    BAD(claim(job, 63, both, 2), "at least 64");
    BAD(claim(job, 64, NULL, 2), "ids is NULL");
    BAD(claim(job, 64, holed, 2), "an id is NULL");
    BAD(claim(job, 64, both, INT64_MAX), "and not");
    BAD(claim(job, 64, both, -1), "count is -1");
    OK(claim(job, 64, both, 2));
    EXPECT(out_bytes == 64 && memcmp(out, pad, 64) == 0);
    FAILS(claim(job, 64, both, 2), AMPLIFY_CHECK_FAILED, "replayed");
    EXPECT(out_bytes == 0);
    OK(amplify_job_free(job));
}

int main(void) {
    for (int i = 0; i < KEY_BYTES; i++) {
        key[i] = (uint8_t)(rand() >> 4);
    }
    settings_and_results();
    parties();
    messages();
    stores();
    streams();
    samples();
    return failures != 0;
}
