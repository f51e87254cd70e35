//go:build cgo

#include <string.h>

#include "amplify.h"
#include "error.h"

/* Go runs an exported function, and the C that it calls, on the caller's thread. */
static _Thread_local char last_error[1024];

const char *amplify_error(void) { return last_error; }

void set_error(const char *text, size_t bytes) {
    if (bytes >= sizeof last_error) {
        /* Cut between characters, so that the text stays UTF-8. */
        bytes = sizeof last_error - 1;
        while (bytes > 0 && (text[bytes] & 0xc0) == 0x80) {
            bytes--;
        }
    }
    memcpy(last_error, text, bytes);
    last_error[bytes] = '\0';
}
