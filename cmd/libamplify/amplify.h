/* Privacy amplification for C. Compile with `pkg-config --cflags --libs amplify`, or build the
 * library with
 *
 *     go build -buildmode=c-shared -o libamplify.so ./cmd/libamplify
 *
 * Start at "Jobs" below: those calls do the accounting, confirm the key and check the seed. A hasher
 * is only the bare hash function.
 *
 * Bit 0 of a string is the most significant bit of its first byte. A string of n bits has
 * (n + 7) / 8 bytes; the unused bits of the last are ignored on input and zero on output. A buffer
 * may be NULL only if it has no bytes. No pointer is kept after a call returns. Text and paths are
 * UTF-8.
 *
 * A family is "modified-toeplitz", "toeplitz", "circulant", "matrix", "affine", "field" or "prime".
 *
 * Any thread may call any function. Calls on one handle take turns, and a handle is valid only in
 * the process that made it. The library holds a Go runtime, so do not unload it, or call it in a
 * forked child. Later versions keep this ABI.
 *
 * Except on Windows, install every signal handler with sigaction and the flag SA_ONSTACK, not with
 * signal. Without the flag, a handler can overflow one of Go's small stacks and crash the process,
 * even between calls. With it, the handler may run on a stack of 32 KiB. A handler that was
 * installed before the library was loaded gets the flag automatically.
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
    AMPLIFY_INTERNAL = 1, /* also when reading or writing fails */
    AMPLIFY_BAD_INPUT = 2,
    AMPLIFY_NOT_ENOUGH_ENTROPY = 4 /* or not enough pad */
};

/* Only the calls that take a job also return these. */
enum {
    AMPLIFY_CHECK_FAILED = 3, /* the keys differ, or data is forged, damaged or replayed */
    AMPLIFY_CANCELLED = 130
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

/* Names the kind of that failure, for programs. Later versions may add names.
 *
 *     AMPLIFY_INTERNAL            "internal", "file", "link-broken", "link-ended"
 *     AMPLIFY_BAD_INPUT           "invalid", "memory", "file-exists", "no-such-file"
 *     AMPLIFY_CHECK_FAILED        "keys-differ", "too-many-errors", "fingerprint", "damaged",
 *                                 "self-check", "forged", "replayed", "pad-reused", "pad-state",
 *                                 "stranger"
 *     AMPLIFY_NOT_ENOUGH_ENTROPY  "entropy", "implausible-key", "pad-exhausted"
 *     AMPLIFY_CANCELLED           "cancelled"
 */
const char *amplify_error_kind(void);

/* Jobs
 *
 * A job holds settings, and the results of its latest call. Both go by name, and docs/reference/c.md lists
 * them. A setting that is left out has the command's default; the entropy has none.
 *
 * Where a call has `uint8_t *x, size_t *x_bytes`, give the buffer's size in *x_bytes, and get back
 * the length of what was written. After a failure that is 0, and the buffer holds no secret. An
 * output must not overlap any other buffer.
 */
typedef uint64_t amplify_job;

/* Makes a job with no settings, or sets *job to 0 and fails. */
int amplify_job_new(amplify_job *job);

/* Releases a job, clears its stream and cuts its link, once any call on it has ended. */
int amplify_job_free(amplify_job job);

/* Makes the job's running call, and all its later ones, end with AMPLIFY_CANCELLED. It does not wait
 * its turn. A call that has already spent its key or pad still succeeds. Do not call it from a
 * signal handler. */
int amplify_cancel(amplify_job job);

/* Each changes a setting. An unknown name, or a value of the wrong type, is bad input. */
int amplify_set_int(amplify_job job, const char *name, int64_t value);
int amplify_set_real(amplify_job job, const char *name, double value);
int amplify_set_text(amplify_job job, const char *name, const char *value);
int amplify_set_bytes(amplify_job job, const char *name, const uint8_t *value, size_t value_bytes);

/* Each gives a result of the job's latest call. A text ends in a NUL, which *value_bytes counts. */
int amplify_get_int(amplify_job job, const char *name, int64_t *value);
int amplify_get_real(amplify_job job, const char *name, double *value);
int amplify_get_text(amplify_job job, const char *name, char *value, size_t *value_bytes);

/* The two parties, in memory
 *
 * These keep a ledger only if the setting "ledger" names one. Without it, use each key once, or count
 * its earlier runs in "earlier" or "spent_bits". They also heed "auth_pad". The key is raw
 * bytes. One that looks like text or a file of another kind is refused, unless "key_format" is "raw".
 * Show the result "warnings" to the user.
 *
 * With the setting "sample_width" the key is samples instead: an array of numbers, or the contents of
 * a file in any form that has them. The argument key_bits is then 8 times the size of that buffer.
 */

/* Gives the result "key_bits": how many bits the job's settings read from a buffer of samples, or from
 * the contents of any key file. */
int amplify_key_size(amplify_job job, const uint8_t *key, size_t key_bytes);

/* Works out the budget for a key. The results "pad_bytes" and "seed_file_bytes" are sizes of buffers
 * that are enough for amplify_extract. It reads neither "ledger" nor "earlier", which may shorten the pad. */
int amplify_plan(amplify_job job, int64_t key_bits);

/* The first party's step. It writes the secret pad and the public seed file. Send that to the second
 * party, and send the result "fingerprint" over a channel that you trust. */
int amplify_extract(amplify_job job, uint8_t *pad, size_t *pad_bytes, uint8_t *seed_file,
                    size_t *seed_file_bytes, const uint8_t *key, int64_t key_bits);

/* The second party's step. It checks the seed file against the job's own entropy, corrects a copy of
 * the key if there is a syndrome, confirms the key, and writes the same pad, which is never longer
 * than the key. The job must have "fingerprint", "auth_pad" or "unauthenticated". */
int amplify_derive(amplify_job job, uint8_t *pad, size_t *pad_bytes, const uint8_t *seed_file,
                   size_t seed_file_bytes, const uint8_t *key, int64_t key_bits);

/* Checks a seed file for damage, and gives its fields as results. That does not authenticate it.
 * Unless seed_bytes is NULL, it also writes the bare seed, which is shorter than the file. */
int amplify_inspect(amplify_job job, uint8_t *seed, size_t *seed_bytes, const uint8_t *seed_file,
                    size_t seed_file_bytes);

/* The two parties, on files
 *
 * These do all that the command does. They read the key in any form, keep its ledger, and make the
 * pad with its state file, ready for messages. Nothing is overwritten. The key is the file key_path,
 * or if that is NULL the bytes at key, whose ledger is the setting "ledger".
 */
int amplify_first_party(amplify_job job, const char *pad_path, const char *seed_path,
                        const char *key_path, const uint8_t *key, size_t key_bytes);

/* The job must have "fingerprint", "auth_pad" or "unauthenticated". If seed_path is NULL, the seed
 * file is the bytes of the setting "seed_file". */
int amplify_second_party(amplify_job job, const char *pad_path, const char *seed_path,
                         const char *key_path, const uint8_t *key, size_t key_bytes);

/* Pads and messages
 *
 * A pad is a file with a state file beside it, which sees to it that no byte is used twice. Any
 * number of threads and processes may use one. Never copy a pad, or save one twice in the same role;
 * that is noticed only within one process.
 */

/* Saves a pad from memory. role is "first" or "second", and the two parties' must differ. Give the
 * seed file that made the pad, or none if it was made elsewhere. */
int amplify_pad_create(amplify_job job, const char *pad_path, const char *role, const uint8_t *pad,
                       size_t pad_bytes, const uint8_t *seed_file, size_t seed_file_bytes);

/* Gives what is left of a pad as results. */
int amplify_pad_status(amplify_job job, const char *pad_path);

/* Writes an authenticated message. Its buffer must have plaintext_bytes + 256 bytes, or with the
 * setting "armor" 2 * plaintext_bytes + 256. */
int amplify_encrypt(amplify_job job, const char *pad_path, uint8_t *message, size_t *message_bytes,
                    const uint8_t *plaintext, size_t plaintext_bytes);

/* Verifies a message and writes its plaintext, which is shorter. Of armored text or a saved mail, it
 * opens the first new message. A message opens only once.
 * After a failure it has not been spent. */
int amplify_decrypt(amplify_job job, const char *pad_path, uint8_t *plaintext, size_t *plaintext_bytes,
                    const uint8_t *message, size_t message_bytes);

/* The same from a file to a new file, in constant memory. A crash loses no message. */
int amplify_encrypt_file(amplify_job job, const char *pad_path, const char *out_path, const char *in_path);
int amplify_decrypt_file(amplify_job job, const char *pad_path, const char *out_path, const char *in_path);

/* Authenticates public data of any length, and does not hide it. It spends 16 bytes of the pad. The
 * buffer must have 256 bytes. */
int amplify_tag(amplify_job job, const char *pad_path, uint8_t *tag, size_t *tag_bytes, const uint8_t *data,
                size_t data_bytes);

/* Checks that the other party made tag for data. A tag is accepted only once. */
int amplify_verify(amplify_job job, const char *pad_path, const uint8_t *tag, size_t tag_bytes,
                   const uint8_t *data, size_t data_bytes);

/* Stores
 *
 * A store is a folder with one party's keys. Either party takes new keys from its own half, and the
 * other claims the same keys by their ids. Any number of threads and processes may use one. Never copy
 * a store, or restore it from a backup.
 *
 * A request gives all its keys, one after another in the buffer keys, or none. A buffer that is too
 * small is refused before anything is spent. Keys that are spent but could not be zeroed on the disk
 * are still given, with the warning "unzeroed". The library keeps no copy of a key.
 */

/* The size of an id, which is a UUID in text, with its NUL. */
enum {
    AMPLIFY_ID_BYTES = 37
};

/* Makes a store in a new or empty folder, and spends all of the pad, which must be unused at both
 * ends. The setting "reply_share" is the share of the keys that the second party can take: a half,
 * unless both parties give another. */
int amplify_store_init(amplify_job job, const char *store_path, const char *pad_path);

/* Gives what a store holds as results. */
int amplify_store_status(amplify_job job, const char *store_path);

/* Checks the numbers of a request. The results "keys_bytes" and "ids_bytes" are the sizes of the
 * buffers for amplify_store_take: count * key_bits / 8, and count * AMPLIFY_ID_BYTES. */
int amplify_store_take_size(amplify_job job, int64_t key_bits, int64_t count);

/* Writes 1 to 16384 new keys, each of 128 to 524288 bits in whole bytes. The id of key i is the text
 * at ids + i * AMPLIFY_ID_BYTES. */
int amplify_store_take(amplify_job job, const char *store_path, uint8_t *keys, size_t *keys_bytes,
                       char *ids, size_t *ids_bytes, int64_t key_bits, int64_t count);

/* Writes the length that each of count ids states to the array key_bytes. Their sum is the result
 * "keys_bytes". It does not check the ids. */
int amplify_store_claim_size(amplify_job job, size_t *key_bytes, const char *const *ids, int64_t count);

/* Writes the keys that the other party took under these ids, in their order. A key is given only
 * once. The buffer must have the size that amplify_store_claim_size gives. */
int amplify_store_claim(amplify_job job, const char *store_path, uint8_t *keys, size_t *keys_bytes,
                        const char *const *ids, int64_t count);

/* Links
 *
 * A link turns block after block into keys in a store, together with the other end, which may be the
 * command. The job's settings say what a block is. A job has at most one link.
 *
 * A block that gives no key is a success, and the result "skipped" says why. A block that fails has
 * results too: "spent" says whether it can never be used again, and "closed" whether the link has
 * ended. Then go on with a new job and a new connection. Never use a block's bits for anything else.
 */

/* Greets the peer and compares the settings. socket is a connected stream socket, TCP or Unix: a file
 * descriptor, or on Windows a SOCKET. The library works on a duplicate, makes it non-blocking, and
 * shuts the connection down at the end. Close your own at any time after this call, and do not use it. */
int amplify_link_open(amplify_job job, int64_t socket, const char *store_path);

/* Runs a block that is a key, in a form that amplify_extract takes. Both ends give it the same number,
 * and a store takes only rising ones. "key_format" may change between blocks, also back to "auto". */
int amplify_link_key(amplify_job job, int64_t number, const uint8_t *key, int64_t key_bits);

/* Runs a block of detections: the contents of a table in text, or of a NumPy file of records. */
int amplify_link_table(amplify_job job, int64_t number, const uint8_t *table, size_t table_bytes);

/* Runs the block in a file, whose number is the last in its name. It writes a ledger beside the file,
 * and skips a file that has one. */
int amplify_link_file(amplify_job job, const char *path);

/* Tells the peer that no block follows, and waits for its answer. The first party can take the last
 * block's keys only after that, or once a link opens again. It succeeds if the link has ended. */
int amplify_link_close(amplify_job job);

/* Streams
 *
 * A stream cuts its input into blocks, and hashes them all under one seed. The job's entropy is that
 * of one block, given all the blocks before it. Blocks and outputs are joined bit by bit.
 *
 * If the job has "sample_width" at the start, each write is an array of any number of samples. Their
 * type is the narrowest integer that holds one, or double with "sample_step", unless "sample_type"
 * names another, as it must for "keep_bits" of samples that fill several bytes. A sample that is
 * refused ends the stream. A write's buffer then needs the bytes of key that its samples give, rounded
 * up, in place of key_bytes.
 *
 * With "health_tests", it runs the two continuous tests of SP 800-90B. No output comes until 1024
 * samples have passed, so a write's buffer needs 8192 bytes more.
 */

/* Works out the budget for one block. With its results "seed_bits" and "output_bits",
 * amplify_draw_seed makes a seed for the stream. */
int amplify_stream_plan(amplify_job job, int64_t block_bits);

/* Starts the job's stream. A job has at most one. */
int amplify_stream_start(amplify_job job, int64_t block_bits, const uint8_t *seed, size_t seed_bytes);

/* Takes more input, and writes the whole bytes of output that it completes. The buffer must have
 * key_bytes + output_bits / 8 + 2 bytes. The results are the totals and the warnings so far. A block
 * that is not plausible ends the stream; as an exception, the output of the blocks before it is still
 * given. A write is refused if it shows that the first 64 KiB are not raw bytes, or hold the seed. */
int amplify_stream_write(amplify_job job, uint8_t *out, size_t *out_bytes, const uint8_t *key,
                         size_t key_bytes);

/* Ends the stream, and fails if its input was too short for the health tests. Without those, freeing
 * the job is enough. */
int amplify_stream_end(amplify_job job);

/* Estimates the min-entropy of a noise source by NIST SP 800-90B. The samples are the file at path, or
 * if that is NULL the bytes at samples, in any form that a key may have. Without the setting
 * "sample_width", a sample is a byte, or a bit in a file of bits.
 *
 * The results "min_entropy" and "entropy_rate" know nothing of an adversary: they are a ceiling for a
 * claim that rests on a model of the source. The time taken depends on the samples, so do not use
 * them as key. */
int amplify_estimate(amplify_job job, const char *path, const uint8_t *samples, size_t samples_bytes);

/* Bare functions
 *
 * These do no accounting. The setting "family" may also be "dodis", or "trevisan" with "field_bits".
 */

/* Gives the result "seed_bits" for these lengths. */
int amplify_seed_size(amplify_job job, int64_t key_bits, int64_t out_bits);

/* Draws a seed for these lengths, from the system's generator or the job's own source. */
int amplify_draw_seed(amplify_job job, int64_t key_bits, int64_t out_bits, uint8_t *seed, size_t *seed_bytes);

/* Hashes one key, and checks parts of the output in a second way where the function allows it. */
int amplify_hash_once(amplify_job job, uint8_t *out, int64_t out_bits, const uint8_t *key, int64_t key_bits,
                      const uint8_t *seed, size_t seed_bytes);

/* Is amplify_hash that amplify_cancel can stop. It then zeroes out, and the hasher stays usable. */
int amplify_hash_in(amplify_job job, amplify_hasher hasher, uint8_t *out, size_t out_bytes,
                    const uint8_t *key, size_t key_bytes);

/* Von Neumann's extractor, which is sound only for independent bits of one bias. The buffer must have
 * key_bits / 16 + 1 bytes. The result "output_bits" is the exact length. As with a key, input that
 * looks like text or one bit to a byte is refused, unless "key_format" is "raw". */
int amplify_debias(amplify_job job, uint8_t *out, size_t *out_bytes, const uint8_t *key, int64_t key_bits);

#ifdef __cplusplus
}
#endif

#endif
