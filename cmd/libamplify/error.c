//go:build cgo

#include <stdlib.h>
#include <string.h>

#include "amplify.h"
#include "error.h"

/* A thread's latest failure. Go runs an exported function, and the C that it calls, on the caller's
 * thread. */
typedef struct {
    char text[2048], kind[32];
} failure;

#ifdef _WIN32

/* A DLL exports only Go's functions, unless it is told of others. */
__declspec(dllexport) const char *amplify_error(void);
__declspec(dllexport) const char *amplify_error_kind(void);

static failure *this_thread(void) {
    static _Thread_local failure own;
    return &own;
}

#else

#include <pthread.h>

static pthread_key_t key;
static int has_key;

static void make_key(void) { has_key = pthread_key_create(&key, free) == 0; }

/* Returns NULL if there is no memory. The failure is on the heap, since all of a Go library's
 * thread-local variables must fit in the few hundred bytes that dlopen has to spare. */
static failure *this_thread(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_key);
    if (!has_key) {
        return NULL;
    }
    failure *own = pthread_getspecific(key);
    if (own != NULL) {
        return own;
    }
    own = calloc(1, sizeof *own);
    if (pthread_setspecific(key, own) != 0) {
        free(own);
        return NULL;
    }
    return own;
}

#endif

const char *amplify_error(void) {
    failure *own = this_thread();
    return own != NULL ? own->text : "there is no memory for the text of an error";
}

const char *amplify_error_kind(void) {
    failure *own = this_thread();
    return own != NULL ? own->kind : "internal";
}

static void keep(char *place, size_t size, const char *text, size_t bytes) {
    if (bytes >= size) {
        /* Cut between characters, so that the text stays UTF-8. */
        bytes = size - 1;
        while (bytes > 0 && (text[bytes] & 0xc0) == 0x80) {
            bytes--;
        }
    }
    memcpy(place, text, bytes);
    place[bytes] = '\0';
}

void set_error(const char *text, size_t text_bytes, const char *kind, size_t kind_bytes) {
    failure *own = this_thread();
    if (own != NULL) {
        keep(own->text, sizeof own->text, text, text_bytes);
        keep(own->kind, sizeof own->kind, kind, kind_bytes);
    }
}
