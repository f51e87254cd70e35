/* The checks that the test programs share. */
#include <stdio.h>
#include <string.h>

#include "amplify.h"

static int failures;

static void expect(int holds, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed, with the error \"%s\"\n", file, line, amplify_error());
        failures++;
    }
}

#define EXPECT(condition) expect(condition, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == AMPLIFY_OK)
#define BAD(call, text) EXPECT((call) == AMPLIFY_BAD_INPUT && strstr(amplify_error(), text))
#define FAILS(call, status, kind) EXPECT((call) == (status) && strcmp(amplify_error_kind(), kind) == 0)
