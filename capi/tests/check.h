// What the C tests share. Each gets the top of the repository as its argument.

#ifndef CHECK_H
#define CHECK_H

#include <dictc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                   \
    do {                                                                                   \
        if (!(condition)) {                                                                \
            fprintf(stderr, "%s:%d: %s\nlast error: %s\n", __FILE__, __LINE__, #condition, \
                    dictc_last_error());                                                   \
            exit(1);                                                                       \
        }                                                                                  \
    } while (0)
#define OK(call) CHECK((call) == DICTC_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(dictc_last_error(), words))
#define INVALID(call, words) FAILS(call, DICTC_INVALID_ARGUMENT, words)
// A literal as a pointer and a length.
#define TEXT(literal) literal, sizeof(literal) - 1

static inline bool is(dictc_bytes bytes, const void *data, size_t len) {
    return bytes.data && bytes.len == len && memcmp(bytes.data, data, len) == 0;
}

// The terms are separated by spaces.
static inline dictc_dictionary *dictionary_of(const char *terms) {
    dictc_builder *builder;
    dictc_dictionary *dict;
    OK(dictc_builder_new(NULL, &builder));
    for (size_t len; *terms; terms += len + (terms[len] == ' ')) {
        len = strcspn(terms, " ");
        OK(dictc_builder_insert(builder, terms, len));
    }
    OK(dictc_builder_finish(builder, &dict));
    dictc_builder_free(builder);
    return dict;
}

#endif
