/* Privacy amplification for C. Build the library with
 *
 *     go build -buildmode=c-shared -o libamplify.so ./cmd/libamplify
 *
 * Bit 0 of a string is the most significant bit of its first byte. A string takes as few bytes as
 * will do; the unused bits of the last are ignored on input and zero on output. A buffer may be
 * NULL only if it has no bytes. No pointer is kept after a call returns.
 *
 * A family is "modified-toeplitz", "toeplitz", "circulant", "matrix", "affine", "field" or "prime".
 *
 * Any thread may call any function. Calls on one hasher take turns. The library holds a Go runtime,
 * so do not unload it, or call it in a forked child. Later versions keep this ABI.
 */
#ifndef AMPLIFY_H
#define AMPLIFY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What the functions return. These are also exit statuses of the amplify command. */
enum {
    AMPLIFY_OK = 0,
    AMPLIFY_INTERNAL = 1,
    AMPLIFY_BAD_INPUT = 2,
    AMPLIFY_NOT_ENOUGH_ENTROPY = 4
};

/* Accounts for every bit of a key. */
typedef struct amplify_figures {
    int64_t key_bits;
    int64_t leak_bits;
    int64_t min_entropy_bits; /* key_bits - leak_bits */
    int64_t confirm_bits;
    int64_t max_output_bits;  /* the longest output that the wanted epsilon allows */
    int64_t output_bits;      /* that, rounded down to whole bytes */
    int64_t seed_bits;        /* for output_bits */
    double log2_epsilon;      /* bounds the output's distance from uniform */
    double log2_information;  /* bounds a classical adversary's expected Shannon information */
} amplify_figures;

/* Names one member of a family, for keys of one length. 0 is never a hasher, and no value is
 * given out twice. */
typedef uint64_t amplify_hasher;

/* Works out the pad that a uniform key gives once leak_bits of it are known, and a confirmation
 * tag of confirm_bits (0 to 128) is published. log2_epsilon is below -1; -64 is usual. */
int amplify_budget(const char *family, int64_t key_bits, int64_t leak_bits, double log2_epsilon,
                   int64_t confirm_bits, amplify_figures *figures);

/* Gives the length of the seed for these lengths of key and output. */
int amplify_seed_bits(const char *family, int64_t key_bits, int64_t out_bits, int64_t *seed_bits);

/* Makes a hasher, or sets *hasher to 0 and fails. A hasher does no accounting and no key
 * confirmation. The seed is public, but must be uniform, independent of the key, and not of the
 * adversary's choosing. */
int amplify_new(const char *family, int64_t key_bits, int64_t out_bits, const uint8_t *seed,
                size_t seed_bytes, amplify_hasher *hasher);

/* Switches to another member of the family. After bad input the old seed still holds. */
int amplify_reseed(amplify_hasher hasher, const uint8_t *seed, size_t seed_bytes);

/* Writes the hash of key to out, which must not overlap it. */
int amplify_hash(amplify_hasher hasher, uint8_t *out, size_t out_bytes, const uint8_t *key,
                 size_t key_bytes);

/* Releases a hasher, once any call on it has ended. Any further use of it is bad input. */
int amplify_free(amplify_hasher hasher);

/* Says in UTF-8 why this thread's latest failed call failed, or is "" if none has. The text is the
 * library's, and lasts until the thread fails again or ends. */
const char *amplify_error(void);

#ifdef __cplusplus
}
#endif

#endif
