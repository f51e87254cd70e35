#include <stddef.h>

/* Sets this thread's texts for amplify_error and amplify_error_kind. It is no part of the ABI. */
#ifndef _WIN32
__attribute__((visibility("hidden")))
#endif
void set_error(const char *text, size_t text_bytes, const char *kind, size_t kind_bytes);
