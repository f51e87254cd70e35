/* Makes one call of the C library, prints its results as JSON, and exits with its status.
 *
 *     driver first|second|extract|derive|budget|stream NAME=VALUE...
 *
 * key, key_data, pad and seed name files. The rest are settings of the job.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <amplify.h>

enum { ROOM = 1 << 20 };

typedef struct {
    uint8_t data[ROOM];
    size_t bytes;
} buffer;

static amplify_job job;
static buffer key, counts, seed = {.bytes = ROOM}, pad = {.bytes = ROOM};
static const char *key_path, *pad_path, *seed_path;
static int64_t length_bits;

static int is(const char *a, const char *b) { return strcmp(a, b) == 0; }

static void check(int status) {
    if (status != AMPLIFY_OK) {
        fprintf(stderr, "%s\n", amplify_error());
        exit(status);
    }
}

static FILE *open_file(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (file == NULL) {
        perror(path);
        exit(1);
    }
    return file;
}

static void load(buffer *b, const char *path) {
    FILE *file = open_file(path, "rb");
    b->bytes = fread(b->data, 1, ROOM, file);
    fclose(file);
}

static void save(const buffer *b, const char *path) {
    FILE *file = open_file(path, "wb");
    fwrite(b->data, 1, b->bytes, file);
    fclose(file);
}

static void set(const char *name, const char *value) {
    char *end;
    double number = strtod(value, &end);
    int is_text = *end != '\0' || is(name, "fingerprint") || is(name, "block") || is(name, "earlier");
    if (is(name, "key")) {
        key_path = value;
    } else if (is(name, "pad")) {
        pad_path = value;
    } else if (is(name, "seed")) {
        seed_path = value;
    } else if (is(name, "key_data")) {
        load(&key, value);
    } else if (is(name, "key_bits") || is(name, "block_bits")) {
        length_bits = (int64_t)number;
    } else if (is(name, "decoy")) {
        load(&counts, value);
        check(amplify_set_bytes(job, name, counts.data, counts.bytes));
    } else if (is_text) {
        check(amplify_set_text(job, name, value));
    } else if (strchr(value, '.') != NULL) {
        check(amplify_set_real(job, name, number));
    } else {
        check(amplify_set_int(job, name, (int64_t)number));
    }
}

/* Prints those of the results that the latest call has. In JSON, a later one replaces an earlier one. */
static void print_results(void) {
    static const char *const integers[] = {
        "key_bits",       "leak_bits",       "confirm_bits", "spent_bits",   "correction_bits", "syndrome_bits",
        "seed_leak_bits", "max_output_bits", "output_bits",  "written_bits", "corrected_bits",  NULL};
    static const char *const reals[] = {"log2_epsilon", "log2_information", "log2_failure", NULL};
    static const char *const texts[] = {"fingerprint", "earlier", NULL};
    int64_t integer;
    double real;
    char text[4096];
    for (const char *const *name = integers; *name != NULL; name++) {
        if (amplify_get_int(job, *name, &integer) == AMPLIFY_OK) {
            printf("\"%s\": %lld, ", *name, (long long)integer);
        }
    }
    for (const char *const *name = reals; *name != NULL; name++) {
        if (amplify_get_real(job, *name, &real) == AMPLIFY_OK) {
            printf("\"%s\": %.17g, ", *name, real);
        }
    }
    for (const char *const *name = texts; *name != NULL; name++) {
        if (amplify_get_text(job, *name, text, &(size_t){sizeof text}) == AMPLIFY_OK) {
            printf("\"%s\": \"%s\", ", *name, text);
        }
    }
}

static void print_kinds(void) {
    char text[4096];
    const char *comma = "";
    check(amplify_get_text(job, "warning_kinds", text, &(size_t){sizeof text}));
    printf("\"warning_kinds\": [");
    for (char *kind = strtok(text, "\n"); kind != NULL; kind = strtok(NULL, "\n")) {
        printf("%s\"%s\"", comma, kind);
        comma = ", ";
    }
    printf("]");
}

static void run(const char *call) {
    const uint8_t *data = key_path == NULL ? key.data : NULL;
    int64_t key_bits = 8 * (int64_t)key.bytes;
    if (is(call, "first")) {
        check(amplify_first_party(job, pad_path, seed_path, key_path, data, key.bytes));
    } else if (is(call, "second")) {
        check(amplify_second_party(job, pad_path, seed_path, key_path, data, key.bytes));
    } else if (is(call, "extract")) {
        check(amplify_extract(job, pad.data, &pad.bytes, seed.data, &seed.bytes, data, key_bits));
        save(&seed, seed_path);
        save(&pad, pad_path);
    } else if (is(call, "derive")) {
        load(&seed, seed_path);
        check(amplify_derive(job, pad.data, &pad.bytes, seed.data, seed.bytes, data, key_bits));
        save(&pad, pad_path);
    } else if (is(call, "stream")) {
        load(&seed, seed_path);
        check(amplify_stream_start(job, length_bits, seed.data, seed.bytes));
        print_results();
        check(amplify_stream_write(job, pad.data, &pad.bytes, data, key.bytes));
        save(&pad, pad_path);
    } else {
        check(amplify_plan(job, length_bits));
    }
}

int main(int argc, char **argv) {
    check(amplify_job_new(&job));
    for (int i = 2; i < argc; i++) {
        char *value = strchr(argv[i], '=');
        *value = '\0';
        set(argv[i], value + 1);
    }
    printf("{");
    run(argv[1]);
    print_results();
    print_kinds();
    printf("}\n");
    return amplify_job_free(job);
}
