#include <stddef.h>

/* Sets this thread's text for amplify_error. It is no part of the ABI. */
#ifndef _WIN32
__attribute__((visibility("hidden")))
#endif
void set_error(const char *text, size_t bytes);
