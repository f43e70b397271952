// What each call answers. wrapper.cpp compares the same calls with a sorted vector, on a real list.

#include "check.h"

static void lookups_fill_exactly_the_callers_memory(void) {
    dictc_dictionary *dict = dictionary_of("pear  ant bee ant");
    uint64_t number, end;
    OK(dictc_len(dict, &number));
    CHECK(number == 4);
    OK(dictc_id(dict, TEXT("bee"), &number));
    CHECK(number == 2);
    OK(dictc_id(dict, NULL, 0, &number));
    CHECK(number == 0);
    FAILS(dictc_id(dict, TEXT("be"), &number), DICTC_NOT_FOUND, "no such term");
    OK(dictc_rank(dict, TEXT("cat"), &number));
    CHECK(number == 3);
    OK(dictc_prefix_ids(dict, TEXT("b"), &number, &end));
    CHECK(number == 2 && end == 3);

    size_t len = 0;
    char *four = malloc(4), *seven = malloc(7);
    FAILS(dictc_term(dict, 3, NULL, 0, &len), DICTC_TOO_SMALL, "capacity of 4");
    CHECK(len == 4);
    FAILS(dictc_term(dict, 3, four + 1, 3, &len), DICTC_TOO_SMALL, "not 3");
    OK(dictc_term(dict, 3, four, 4, &len));
    CHECK(len == 4 && memcmp(four, "pear", 4) == 0);
    OK(dictc_term(dict, 0, NULL, 0, &len));
    CHECK(len == 0);
    FAILS(dictc_term(dict, 4, four, 4, &len), DICTC_NOT_FOUND, "this ID");

    dictc_bytes terms[4] = {{TEXT("pear")}, {TEXT("cat")}, {NULL, 0}, {TEXT("ant")}};
    uint64_t ids[4];
    OK(dictc_ids(dict, terms, 4, ids));
    CHECK(ids[0] == 3 && ids[1] == DICTC_NO_ID && ids[2] == 0 && ids[3] == 1);
    FAILS(dictc_terms(dict, ids, 4, terms, four, 4, &len), DICTC_TOO_SMALL, "capacity of 7");
    CHECK(len == 7);
    OK(dictc_terms(dict, ids, 4, terms, seven, 7, &len));
    CHECK(memcmp(seven, "pearant", 7) == 0 && terms[3].data == seven + 4);
    CHECK(is(terms[0], TEXT("pear")) && !terms[1].data && is(terms[2], TEXT("")));
    OK(dictc_terms(dict, ids + 1, 2, terms, NULL, 0, &len));
    CHECK(len == 0 && !terms[0].data && terms[1].data);
    OK(dictc_ids(dict, NULL, 0, NULL));

    dictc_entry entry;
    FAILS(dictc_prefixes_of(dict, TEXT("beet"), &entry, 1, &len), DICTC_TOO_SMALL, "capacity of 2");
    CHECK(len == 2 && entry.id == 0);
    free(four);
    free(seven);
    dictc_close(dict);
}

// Frees the cursor, whose terms have to be `expected`, each followed by a space.
static bool gives(dictc_cursor *cursor, const char *expected) {
    char all[100] = "";
    dictc_entry entry;
    while (dictc_cursor_next(cursor, &entry) == DICTC_OK) {
        strcat(strncat(all, entry.term.data, entry.term.len), " ");
    }
    FAILS(dictc_cursor_next(cursor, &entry), DICTC_NOT_FOUND, "no more");
    dictc_cursor_free(cursor);
    return strcmp(all, expected) == 0;
}

#define GIVES(call, expected) CHECK((call) == DICTC_OK && gives(cursor, expected))

static void each_flag_changes_its_search(void) {
    dictc_dictionary *dict = dictionary_of("Café act cat catalog cot dog");
    dictc_cursor *cursor;
    const dictc_bytes from = {TEXT("cat")}, to = {TEXT("cot")};
    GIVES(dictc_prefix(dict, TEXT("ca"), 0, &cursor), "cat catalog ");
    GIVES(dictc_prefix(dict, TEXT("ca"), DICTC_REVERSE, &cursor), "catalog cat ");
    GIVES(dictc_range(dict, &from, &to, 0, &cursor), "cat catalog ");
    GIVES(dictc_range(dict, &to, &from, 0, &cursor), "");
    GIVES(dictc_range(dict, NULL, &from, 0, &cursor), "Café act ");
    GIVES(dictc_range(dict, &to, NULL, DICTC_REVERSE, &cursor), "dog cot ");
    GIVES(dictc_fuzzy(dict, TEXT("cat"), 1, 0, &cursor), "cat cot ");
    GIVES(dictc_fuzzy(dict, TEXT("cat"), 1, DICTC_TRANSPOSE, &cursor), "act cat cot ");
    GIVES(dictc_fuzzy(dict, TEXT("cata"), 0, DICTC_AS_PREFIX, &cursor), "catalog ");
    GIVES(dictc_fuzzy(dict, TEXT("CAFE"), 0, DICTC_FOLD, &cursor), "Café ");
    GIVES(dictc_regex(dict, TEXT("c[ao]t"), 0, &cursor), "cat cot ");
    GIVES(dictc_wildcard(dict, TEXT("*og"), 0, &cursor), "catalog dog ");
    GIVES(dictc_wildcard(dict, TEXT("ca?e"), DICTC_FOLD, &cursor), "Café ");
    GIVES(dictc_containing(dict, TEXT("at"), 0, &cursor), "cat catalog ");
    GIVES(dictc_containing(dict, TEXT("FE"), DICTC_FOLD, &cursor), "Café ");
    dictc_close(dict);
}

static void count_release(void *count) { ++*(int *)count; }

static void a_buffer_is_read_in_place_and_released_once(void) {
    dictc_dictionary *built = dictionary_of("ant bee"), *dict;
    dictc_bytes file, seen;
    OK(dictc_as_bytes(built, &file));
    char *host = malloc(file.len + 1), *unaligned = memcpy(host + 1, file.data, file.len);
    dictc_close(built);

    int released = 0;
    dictc_cursor *cursor;
    OK(dictc_from_bytes(unaligned, file.len, 0, count_release, &released, &dict));
    OK(dictc_as_bytes(dict, &seen));
    CHECK(seen.data == unaligned && seen.len == file.len);
    OK(dictc_regex(dict, TEXT(".*"), 0, &cursor));
    dictc_close(dict);
    CHECK(released == 0 && gives(cursor, "ant bee ") && released == 1);

    FAILS(dictc_from_bytes(unaligned, file.len - 1, 0, count_release, &released, &dict),
          DICTC_DAMAGED, "cut short");
    INVALID(dictc_from_bytes(unaligned, file.len, 0, count_release, &released, NULL), "`out`");
    INVALID(dictc_from_bytes(NULL, file.len, 0, count_release, &released, &dict), "`data`");
    CHECK(released == 4 && !dict);

    unaligned[file.len - 1] ^= 1;
    FAILS(dictc_from_bytes(unaligned, file.len, 0, NULL, NULL, &dict), DICTC_DAMAGED, "checksum");
    OK(dictc_from_bytes(unaligned, file.len, DICTC_SKIP_CHECKSUM, NULL, NULL, &dict));
    FAILS(dictc_verify(dict), DICTC_DAMAGED, "checksum");
    dictc_close(dict);
    unaligned[8] = 99;
    FAILS(dictc_from_bytes(unaligned, file.len, 0, NULL, NULL, &dict), DICTC_TOO_NEW, "99");
    free(host);
}

static bool is_not(void *unwanted, uint64_t id) { return id != *(uint64_t *)unwanted; }

static void values_combine_and_rank_suggestions(void) {
    dictc_options *options;
    dictc_builder *builder;
    dictc_dictionary *dict;
    OK(dictc_options_new(&options));
    OK(dictc_options_column(options, "count", DICTC_UINT));
    OK(dictc_options_column(options, "debt", DICTC_INT));
    OK(dictc_options_combine(options, "debt", "max"));
    OK(dictc_builder_new(options, &builder));
    dictc_options_free(options);
    const dictc_value often[2] = {{DICTC_UINT, {.u64 = 5}}, {DICTC_INT, {.i64 = -9}}};
    const dictc_value rare[2] = {{DICTC_UINT, {.u64 = 1}}, {DICTC_INT, {.i64 = -2}}};
    OK(dictc_builder_insert_row(builder, TEXT("cot"), often, 2));
    OK(dictc_builder_insert_row(builder, TEXT("cat"), rare, 2));
    OK(dictc_builder_insert_row(builder, TEXT("cot"), often, 2));
    OK(dictc_builder_finish(builder, &dict));
    dictc_builder_free(builder);

    dictc_suggest_options *how;
    dictc_suggestions *list;
    dictc_suggestion best;
    uint64_t cot = 1;
    OK(dictc_suggest(dict, TEXT("cut"), 1, NULL, &list));
    OK(dictc_suggestions_at(list, 0, &best));
    CHECK(is(best.term, TEXT("cot")) && best.id == cot && best.distance == 1);
    FAILS(dictc_suggestions_at(list, 1, &best), DICTC_NOT_FOUND, "past the last");
    dictc_suggestions_free(list);
    OK(dictc_suggest_options_new(&how));
    OK(dictc_suggest_options_filter(how, is_not, &cot));
    OK(dictc_complete(dict, TEXT("c"), SIZE_MAX, how, &list));
    OK(dictc_suggestions_at(list, 0, &best));
    CHECK(is(best.term, TEXT("cat")) && best.distance == 0);
    dictc_suggestions_free(list);
    dictc_suggest_options_free(how);

    dictc_column *count, *debt, *none;
    OK(dictc_column_named(dict, "count", &count));
    OK(dictc_column_at(dict, 1, &debt));
    FAILS(dictc_column_at(dict, 2, &none), DICTC_NOT_FOUND, "past the last");
    FAILS(dictc_column_named(dict, "size", &none), DICTC_NOT_FOUND, "\"debt\"");
    dictc_close(dict);

    dictc_bytes name;
    dictc_value_type type;
    dictc_value values[3];
    const uint64_t ids[3] = {1, 0, 2};
    OK(dictc_column_info(debt, &name, &type));
    CHECK(is(name, TEXT("debt")) && type == DICTC_INT);
    OK(dictc_column_get(debt, cot, values));
    CHECK(values[0].type == DICTC_INT && values[0].as.i64 == -9);
    OK(dictc_column_take(count, ids, 2, values));
    CHECK(values[0].as.u64 == 10 && values[1].as.u64 == 1);
    FAILS(dictc_column_take(count, ids, 3, values), DICTC_NOT_FOUND, "`ids[2]` is 2");
    dictc_column_free(count);
    dictc_column_free(debt);
}

int main(void) {
    lookups_fill_exactly_the_callers_memory();
    each_flag_changes_its_search();
    a_buffer_is_read_in_place_and_released_once();
    values_combine_and_rank_suggestions();
}
