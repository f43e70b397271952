// Bad arguments get a status and a message that names them, and lose nothing.

#include <math.h>
#include <pthread.h>

#include "check.h"

#define NULL_IS_REFUSED(call, name) INVALID(call, "`" name "` is NULL")

static void null_pointers(dictc_dictionary *dict) {
    uint64_t number = 0;
    size_t len;
    char buffer[8];
    dictc_bytes terms[2] = {{TEXT("a")}, {NULL, 1}};
    dictc_entry entry;
    dictc_value value;
    dictc_suggestion suggestion;
    dictc_dictionary *other = dict;
    dictc_cursor *cursor;
    dictc_column *column;
    dictc_suggestions *list;

    NULL_IS_REFUSED(dictc_open(NULL, &other), "path");
    CHECK(other == NULL);
    NULL_IS_REFUSED(dictc_open("a", NULL), "out");
    NULL_IS_REFUSED(dictc_len(NULL, &number), "dictionary");
    NULL_IS_REFUSED(dictc_len(dict, NULL), "len");
    NULL_IS_REFUSED(dictc_as_bytes(dict, NULL), "file");
    NULL_IS_REFUSED(dictc_save(dict, NULL), "path");
    NULL_IS_REFUSED(dictc_verify(NULL), "dictionary");
    NULL_IS_REFUSED(dictc_id(NULL, TEXT("a"), &number), "dictionary");
    NULL_IS_REFUSED(dictc_id(dict, NULL, 1, &number), "term");
    NULL_IS_REFUSED(dictc_id(dict, TEXT("absent"), NULL), "id");
    NULL_IS_REFUSED(dictc_term(NULL, 0, buffer, 8, &len), "dictionary");
    NULL_IS_REFUSED(dictc_term(dict, 0, NULL, 8, &len), "buffer");
    NULL_IS_REFUSED(dictc_term(dict, 0, buffer, 8, NULL), "len");
    NULL_IS_REFUSED(dictc_ids(dict, NULL, 1, &number), "terms");
    NULL_IS_REFUSED(dictc_ids(dict, terms, 1, NULL), "ids");
    uint64_t ids[2];
    NULL_IS_REFUSED(dictc_ids(dict, terms, 2, ids), "terms[1]");
    NULL_IS_REFUSED(dictc_terms(dict, NULL, 1, terms, buffer, 8, &len), "ids");
    NULL_IS_REFUSED(dictc_terms(dict, &number, 1, NULL, buffer, 8, &len), "terms");
    NULL_IS_REFUSED(dictc_terms(dict, &number, 1, terms, NULL, 8, &len), "buffer");
    NULL_IS_REFUSED(dictc_rank(dict, TEXT("a"), NULL), "rank");
    NULL_IS_REFUSED(dictc_prefix_ids(dict, TEXT("a"), &number, NULL), "end");
    NULL_IS_REFUSED(dictc_prefixes_of(dict, TEXT("a"), NULL, 1, &len), "entries");
    NULL_IS_REFUSED(dictc_prefix(NULL, TEXT("a"), 0, &cursor), "dictionary");
    NULL_IS_REFUSED(dictc_range(dict, NULL, terms + 1, 0, &cursor), "stop");
    NULL_IS_REFUSED(dictc_fuzzy(dict, NULL, 1, 1, 0, &cursor), "query");
    NULL_IS_REFUSED(dictc_regex(dict, TEXT("a"), 0, NULL), "out");
    NULL_IS_REFUSED(dictc_cursor_next(NULL, &entry), "cursor");
    NULL_IS_REFUSED(dictc_column_named(dict, NULL, &column), "name");
    NULL_IS_REFUSED(dictc_column_get(NULL, 0, &value), "column");
    NULL_IS_REFUSED(dictc_suggest(dict, NULL, 1, 1, NULL, &list), "word");
    NULL_IS_REFUSED(dictc_suggestions_at(NULL, 0, &suggestion), "suggestions");
    NULL_IS_REFUSED(dictc_suggest_options_fold(NULL, true), "options");
    NULL_IS_REFUSED(dictc_options_memory(NULL, 1), "options");
    NULL_IS_REFUSED(dictc_builder_insert(NULL, TEXT("a")), "builder");

    dictc_close(NULL);
    dictc_cursor_free(NULL);
    dictc_column_free(NULL);
    dictc_builder_free(NULL);
    dictc_options_free(NULL);
    dictc_suggestions_free(NULL);
    dictc_suggest_options_free(NULL);
}

static void bad_queries_and_files(dictc_dictionary *dict, const char *program) {
    uint64_t id;
    dictc_cursor *cursor;
    dictc_dictionary *other;
    INVALID(dictc_id(dict, "a", (size_t)-1, &id), "`term` cannot have a length");
    INVALID(dictc_regex(dict, TEXT("a(b"), 0, &cursor), "character 2");
    INVALID(dictc_regex(dict, TEXT("(\0"), 0, &cursor), "\\0");
    INVALID(dictc_fuzzy(dict, TEXT("\xFF"), 1, 0, &cursor), "`query`: invalid utf-8");
    INVALID(dictc_fuzzy(dict, TEXT("a"), 4, 0, &cursor), "distance of 4");
    INVALID(dictc_prefix(dict, TEXT("a"), DICTC_FOLD, &cursor), "flags 0x4");
    FAILS(dictc_open("no/such.dictc", &other), DICTC_IO_ERROR, "no/such.dictc");
    FAILS(dictc_open(program, &other), DICTC_DAMAGED, "not a dictc dictionary");
}

static int refuse(void *calls, const void *data, size_t len) {
    CHECK(data && len > 0);
    ++*(int *)calls;
    return 28;
}

static void bad_builds(void) {
    dictc_options *options;
    dictc_builder *builder;
    OK(dictc_options_new(&options));
    INVALID(dictc_options_layout(options, "trie"), "\"louds\"");
    INVALID(dictc_options_combine(options, NULL, "mean"), "\"mean\"");
    INVALID(dictc_options_column(options, "n", 9), "9 is no type");
    OK(dictc_options_block_size(options, 0));
    INVALID(dictc_builder_new(options, &builder), "at least one term");
    OK(dictc_options_block_size(options, 4));
    OK(dictc_options_column(options, "weight", DICTC_FLOAT));
    OK(dictc_builder_new(options, &builder));
    dictc_options_free(options);

    static const char too_long[DICTC_MAX_TERM_LEN + 1];
    const dictc_value one = {DICTC_FLOAT, {.f64 = 1}}, nan = {DICTC_FLOAT, {.f64 = NAN}};
    const dictc_value whole = {DICTC_UINT, {.u64 = 1}};
    OK(dictc_builder_insert_row(builder, TEXT("kept"), &one, 1));
    INVALID(dictc_builder_insert(builder, TEXT("a")), "expected 1, found 0");
    INVALID(dictc_builder_insert_row(builder, TEXT("a"), &nan, 1), "\"weight\"");
    INVALID(dictc_builder_insert_row(builder, TEXT("a"), &whole, 1), "holds float");
    INVALID(dictc_builder_insert_row(builder, too_long, sizeof too_long, &one, 1), "65536");
    NULL_IS_REFUSED(dictc_builder_save(builder, NULL), "path");
    NULL_IS_REFUSED(dictc_builder_write_to(builder, NULL, NULL), "write");
    NULL_IS_REFUSED(dictc_builder_finish(builder, NULL), "out");

    dictc_dictionary *dict;
    uint64_t len;
    OK(dictc_builder_finish(builder, &dict));
    OK(dictc_len(dict, &len));
    CHECK(len == 1);
    INVALID(dictc_builder_insert_row(builder, TEXT("late"), &one, 1), "finished");
    dictc_builder_free(builder);
    dictc_close(dict);

    int calls = 0;
    OK(dictc_builder_new(NULL, &builder));
    FAILS(dictc_builder_write_to(builder, refuse, &calls), DICTC_IO_ERROR, "returned 28");
    CHECK(calls == 1);
    dictc_builder_free(builder);
}

// Runs after the library's own thread-locals are gone.
static void look_up_at_exit(void *dict) {
    char buffer[8];
    size_t len;
    OK(dictc_term(dict, 1, buffer, sizeof buffer, &len));
    CHECK(len == 3 && dictc_verify(NULL) == DICTC_INVALID_ARGUMENT && *dictc_last_error());
}

static pthread_key_t at_exit;

static void *fail_otherwise(void *dict) {
    CHECK(*dictc_last_error() == '\0');
    look_up_at_exit(dict);
    CHECK(pthread_setspecific(at_exit, dict) == 0);
    return NULL;
}

static void each_thread_has_its_own_message(dictc_dictionary *dict) {
    pthread_t thread;
    NULL_IS_REFUSED(dictc_len(dict, NULL), "len");
    CHECK(pthread_key_create(&at_exit, look_up_at_exit) == 0);
    CHECK(pthread_create(&thread, NULL, fail_otherwise, dict) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    CHECK(strcmp(dictc_last_error(), "`len` is NULL") == 0);
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    dictc_dictionary *dict = dictionary_of("ant bee");
    null_pointers(dict);
    bad_queries_and_files(dict, arguments[0]);
    bad_builds();
    each_thread_has_its_own_message(dict);
    dictc_close(dict);
}
