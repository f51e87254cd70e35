#ifndef AMPLIFY_EXPORTS_H
#define AMPLIFY_EXPORTS_H

#include "amplify.h"

/* Go cannot spell const. With these, the compiler checks each export against the header. */
typedef const char const_char;
typedef const uint8_t const_byte;
typedef const char *const const_text;

#endif
