/* Checks that signal handlers which follow the rule in amplify.h are safe under timers. */
#define _XOPEN_SOURCE 700

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/time.h>

#include "expect.h"

enum { KEY_BYTES = 200000, KEY_BITS = 8 * KEY_BYTES, OUT_BYTES = 100000, OUT_BITS = 8 * OUT_BYTES };
enum { SIGNALS = 200, HANDLER_STACK_BYTES = 8192 };

static uint8_t key[KEY_BYTES], seed[KEY_BYTES], want[OUT_BYTES], got[OUT_BYTES];
static atomic_int caught;

/* Uses more stack than a goroutine starts with. */
static void handler(int number) {
    volatile char stack[HANDLER_STACK_BYTES];
    for (size_t i = 0; i < sizeof stack; i++) {
        stack[i] = (char)number;
    }
    caught++;
}

static void hash(uint8_t *out) {
    amplify_hasher hasher;
    OK(amplify_new("modified-toeplitz", KEY_BITS, OUT_BITS, seed, sizeof seed, &hasher));
    OK(amplify_hash(hasher, out, OUT_BYTES, key, sizeof key));
    OK(amplify_free(hasher));
}

static void hash_under_timer(int timer, int number) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_ONSTACK};
    sigemptyset(&action.sa_mask);
    EXPECT(sigaction(number, &action, NULL) == 0);

    const struct itimerval often = {.it_interval.tv_usec = 1000, .it_value.tv_usec = 1000};
    const struct itimerval never = {0};
    caught = 0;
    EXPECT(setitimer(timer, &often, NULL) == 0);
    while (caught < SIGNALS && failures == 0) {
        hash(got);
        EXPECT(memcmp(got, want, OUT_BYTES) == 0);
    }
    EXPECT(setitimer(timer, &never, NULL) == 0);
}

int main(void) {
    for (int i = 0; i < KEY_BYTES; i++) {
        key[i] = (uint8_t)(rand() >> 4);
        seed[i] = (uint8_t)(rand() >> 4);
    }
    hash(want);
    hash_under_timer(ITIMER_REAL, SIGALRM); /* which Linux sends to the main thread */
    hash_under_timer(ITIMER_PROF, SIGPROF); /* and this to whichever thread is at work */
    return failures != 0;
}
