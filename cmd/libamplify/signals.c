//go:build cgo && unix

#include <signal.h>
#include <stddef.h>

/* Adds SA_ONSTACK to every signal handler, as Go does once, when the library is loaded. It runs no
 * Go code, so a forked child may call it.
 *
 * It serves python/amplify/_signals.py, and is not part of amplify.h. */
void amplify_add_sa_onstack(void) {
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) != 0) {
            continue; /* the C library keeps this signal for itself */
        }
        int is_handled = action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
        if (is_handled && !(action.sa_flags & SA_ONSTACK)) {
            action.sa_flags |= SA_ONSTACK;
            sigaction(number, &action, NULL);
        }
    }
}
