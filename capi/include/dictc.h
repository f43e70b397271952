// dictc: a small, fast term dictionary. MIT OR Apache-2.0.
//
// Errors. A call that can fail returns a dictc_status, and unless that is DICTC_OK,
// dictc_last_error() says why. No Rust panic unwinds into the caller.
//
// Pointers. NULL is DICTC_INVALID_ARGUMENT, except for an array of length 0 and where a comment
// allows it. Any other pointer must be valid for its length, and outputs must not overlap each other
// or the inputs. A term is any bytes with a length, and has no NUL at its end. A `const char *` does
// end in NUL; it is UTF-8, but on Unix a path may be any bytes.
//
// Ownership. The caller owns each handle that a call stores through a `**out`, and gives it back
// once, to the matching *_free or *_close. Those accept NULL, which a call that fails leaves in
// `*out`. Handles may be given back in any order: a cursor or a column keeps its dictionary alive.
// No argument is kept after a call, unless its comment says so.
//
// Threads. Any number of threads may use a handle at once through `const` pointers. A call that
// takes it without `const` must be the only one on that handle. Any handle may move to another
// thread. A callback must return: it must not throw or longjmp.

#ifndef DICTC_H
#define DICTC_H

// Generated from capi/src by `make -C capi header`. Do not edit.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// For opening: skips the checksum, which reads every byte. Damaged bytes may then give wrong
// answers, but nothing worse.
#define DICTC_SKIP_CHECKSUM 1

// Stands for a miss in a batch of IDs.
#define DICTC_NO_ID UINT64_MAX

// The length of the longest term. A buffer of this size is never too small for one.
#define DICTC_MAX_TERM_LEN 65535

// For dictc_prefix and dictc_range: from the last term to the first.
#define DICTC_REVERSE 2

// For searches that name it: ignores case and accents.
#define DICTC_FOLD 4

// For dictc_fuzzy: swapping two neighbouring characters is one edit, not two.
#define DICTC_TRANSPOSE 8

// For dictc_fuzzy: every term that starts with a match is a match too.
#define DICTC_AS_PREFIX 16

// How a call ended. A later release may add kinds of failure.
typedef enum {
  DICTC_OK = 0,
  // There is no such term, ID or column, or a cursor has no more terms.
  DICTC_NOT_FOUND = 1,
  // The caller's buffer is too small. The call has stored the size that it needs.
  DICTC_TOO_SMALL = 2,
  // A pointer is NULL, or an option, pattern, term or value cannot be used.
  DICTC_INVALID_ARGUMENT = 3,
  // Reading or writing failed.
  DICTC_IO_ERROR = 4,
  // The bytes are damaged, cut short, or not dictc's at all.
  DICTC_DAMAGED = 5,
  // The file needs a later release.
  DICTC_TOO_NEW = 6,
  // A bug in dictc. A handle that the call could change is then fit only to be freed.
  DICTC_INTERNAL_ERROR = 7,
  // The lexicon has another writer.
  DICTC_LOCKED = 8,
} dictc_status;

// Makes a dictionary from terms in any order, repeats included. It is Rust's `Sorter`.
//
// One of dictc_builder_save, dictc_builder_write_to and dictc_builder_finish uses up its terms,
// whether or not that succeeds. It still has to be freed.
typedef struct dictc_builder dictc_builder;

// One value for each term of a dictionary.
typedef struct dictc_column dictc_column;

// The terms that a search finds, in byte order. It reads them as they are asked for.
typedef struct dictc_cursor dictc_cursor;

// An immutable set of terms, each with an ID: its rank in byte order.
typedef struct dictc_dictionary dictc_dictionary;

// A folder of terms that grows, and in which a committed ID is never lost, changed or given again.
// Its IDs are not ranks. One handle at a time can write, and readers never wait for it.
typedef struct dictc_lexicon dictc_lexicon;

// How to build. The names and defaults are those of the flags of `dictc build`.
typedef struct dictc_options dictc_options;

// How to find and rank suggestions. By default, the best have the fewest edits, then the highest
// value, then the lowest ID. An edit inserts, deletes or replaces a character, or swaps two.
typedef struct dictc_suggest_options dictc_suggest_options;

// A list of suggestions, the best first.
typedef struct dictc_suggestions dictc_suggestions;

// Tells the caller that dictc no longer reads its buffer.
typedef void (*dictc_release_fn)(void *context);

// Bytes that belong to someone else. They have no NUL at their end.
typedef struct {
  const void *data;
  size_t len;
} dictc_bytes;

// A term with its ID.
typedef struct {
  uint64_t id;
  dictc_bytes term;
} dictc_entry;

// Says whether the term with this ID may be suggested.
typedef bool (*dictc_filter_fn)(void *context, uint64_t id);

typedef struct {
  uint64_t id;
  dictc_bytes term;
  // The number of edits from the query to the term, or for a completion to its closest prefix.
  uint32_t distance;
} dictc_suggestion;

// What a column holds: DICTC_UINT, DICTC_INT, DICTC_FLOAT or DICTC_TEXT.
typedef uint32_t dictc_value_type;

typedef union {
  uint64_t u64;
  int64_t i64;
  double f64;
  dictc_bytes text;
} dictc_value_data;

// One value of any type.
typedef struct {
  dictc_value_type type;
  dictc_value_data as;
} dictc_value;

// Takes all `len` bytes and returns 0, or returns anything else to end the call with DICTC_IO_ERROR.
typedef int (*dictc_write_fn)(void *context, const void *data, size_t len);

// A value in `as.u64`.
#define DICTC_UINT 0

// A value in `as.i64`.
#define DICTC_INT 1

// A value in `as.f64`, never NaN.
#define DICTC_FLOAT 2

// A value in `as.text`: any bytes, up to 1 MiB.
#define DICTC_TEXT 3

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.1". It is never freed.
const char *dictc_version(void);

// Why this thread's last call that did not return DICTC_OK failed, in UTF-8; "" if none has.
// The text is valid until the next such call on this thread.
const char *dictc_last_error(void);

// Maps the file at `path` into memory, and checks its checksum. The file may be replaced or deleted
// while it is open, but not changed or truncated in place.
dictc_status dictc_open(const char *path, dictc_dictionary **out);

// Like dictc_open. `flags` is 0 or DICTC_SKIP_CHECKSUM.
dictc_status dictc_open_with(const char *path, uint32_t flags, dictc_dictionary **out);

// Reads a dictionary in place from the caller's buffer, at any alignment, and copies nothing.
// `flags` is 0 or DICTC_SKIP_CHECKSUM.
//
// The bytes must stay as they are until the dictionary and all its cursors and columns are given
// back. Then, or at once if this call fails, `release(context)` is called, once, on the thread that
// gave back the last. Both may be NULL.
dictc_status dictc_from_bytes(const void *data,
                              size_t len,
                              uint32_t flags,
                              dictc_release_fn release,
                              void *context,
                              dictc_dictionary **out);

// Gives the handle back. Its cursors and columns go on working.
void dictc_close(dictc_dictionary *dictionary);

// Stores the number of terms.
dictc_status dictc_len(const dictc_dictionary *dictionary, uint64_t *len);

// Points `file` at the whole file, which stays there until the dictionary is closed.
dictc_status dictc_as_bytes(const dictc_dictionary *dictionary, dictc_bytes *file);

// Writes the file to `path`, as dictc_builder_save does.
dictc_status dictc_save(const dictc_dictionary *dictionary, const char *path);

// Checks the checksum, and then that the whole structure is consistent.
dictc_status dictc_verify(const dictc_dictionary *dictionary);

// Stores the ID of `term`, or returns DICTC_NOT_FOUND.
dictc_status dictc_id(const dictc_dictionary *dictionary,
                      const void *term,
                      size_t len,
                      uint64_t *id);

// Copies the term with this ID to `buffer` and stores its length, or returns DICTC_NOT_FOUND.
// DICTC_TOO_SMALL stores the length alone.
dictc_status dictc_term(const dictc_dictionary *dictionary,
                        uint64_t id,
                        void *buffer,
                        size_t capacity,
                        size_t *len);

// Stores the ID of each of `count` terms, or DICTC_NO_ID. For thousands, it beats single calls.
dictc_status dictc_ids(const dictc_dictionary *dictionary,
                       const dictc_bytes *terms,
                       size_t count,
                       uint64_t *ids);

// Copies the terms of `count` IDs to `buffer`, end to end, and stores their total length.
// Each of `terms` then points at one, or has NULL as its `data` if no term has that ID.
// DICTC_TOO_SMALL stores the total length alone.
dictc_status dictc_terms(const dictc_dictionary *dictionary,
                         const uint64_t *ids,
                         size_t count,
                         dictc_bytes *terms,
                         void *buffer,
                         size_t capacity,
                         size_t *len);

// Stores the number of terms below `key`: its ID if it is a term, and else the ID that it would get.
dictc_status dictc_rank(const dictc_dictionary *dictionary,
                        const void *key,
                        size_t len,
                        uint64_t *rank);

// Stores the IDs of the terms that start with `prefix`: from `*start` up to, but not including,
// `*end`. It reads none of those terms.
dictc_status dictc_prefix_ids(const dictc_dictionary *dictionary,
                              const void *prefix,
                              size_t len,
                              uint64_t *start,
                              uint64_t *end);

// Stores the terms that `text` starts with, shortest first, and their number. They point into
// `text`. DICTC_TOO_SMALL stores the first `capacity` of them, and the number of all.
dictc_status dictc_prefixes_of(const dictc_dictionary *dictionary,
                               const void *text,
                               size_t len,
                               dictc_entry *entries,
                               size_t capacity,
                               size_t *count);

// The terms that start with `prefix`. `flags` is 0 or DICTC_REVERSE.
dictc_status dictc_prefix(const dictc_dictionary *dictionary,
                          const void *prefix,
                          size_t len,
                          uint32_t flags,
                          dictc_cursor **out);

// The terms from the key `start` up to, but not including, the key `stop`. Either may be NULL, for
// no bound. `flags` is 0 or DICTC_REVERSE.
dictc_status dictc_range(const dictc_dictionary *dictionary,
                         const dictc_bytes *start,
                         const dictc_bytes *stop,
                         uint32_t flags,
                         dictc_cursor **out);

// The terms within `distance` edits, at most 3, of the UTF-8 text `query`. An edit inserts, deletes
// or replaces a character. `flags` has any of DICTC_TRANSPOSE, DICTC_AS_PREFIX and DICTC_FOLD.
dictc_status dictc_fuzzy(const dictc_dictionary *dictionary,
                         const void *query,
                         size_t len,
                         uint32_t distance,
                         uint32_t flags,
                         dictc_cursor **out);

// The terms that match `pattern` as a whole, in the syntax of Rust's regex crate. `flags` is 0.
dictc_status dictc_regex(const dictc_dictionary *dictionary,
                         const void *pattern,
                         size_t len,
                         uint32_t flags,
                         dictc_cursor **out);

// The terms that match `pattern`, in which `*` is any run of characters and `?` is one.
// `flags` is 0 or DICTC_FOLD.
dictc_status dictc_wildcard(const dictc_dictionary *dictionary,
                            const void *pattern,
                            size_t len,
                            uint32_t flags,
                            dictc_cursor **out);

// The terms that have `text` anywhere. `flags` is 0 or DICTC_FOLD.
dictc_status dictc_containing(const dictc_dictionary *dictionary,
                              const void *text,
                              size_t len,
                              uint32_t flags,
                              dictc_cursor **out);

// Stores the next term and its ID, or returns DICTC_NOT_FOUND if none is left. The term's bytes are
// the cursor's, and valid until its next call.
dictc_status dictc_cursor_next(dictc_cursor *cursor, dictc_entry *entry);

void dictc_cursor_free(dictc_cursor *cursor);

// The default options. They are checked when they are used.
dictc_status dictc_suggest_options_new(dictc_suggest_options **out);

// The most edits, up to 3. The default is 2 for dictc_suggest, and 0 for dictc_complete.
dictc_status dictc_suggest_options_distance(dictc_suggest_options *options, uint32_t distance);

// Whether to ignore case and accents. Off by default.
dictc_status dictc_suggest_options_fold(dictc_suggest_options *options, bool on);

// Whether dictc_complete also matches from the start of any word in a term. Off by default.
dictc_status dictc_suggest_options_any_word(dictc_suggest_options *options, bool on);

// The column to rank by, or NULL for the default: the first column of numbers.
dictc_status dictc_suggest_options_by(dictc_suggest_options *options, const char *column);

// "edits", the default, or "likely", which weighs how probable the slip is against the term's value,
// taken as a frequency.
dictc_status dictc_suggest_options_rank(dictc_suggest_options *options,
                                        const char *name);

// Whether a lower value is better, as with ranks. Off by default. It does not go with "likely".
dictc_status dictc_suggest_options_lowest_first(dictc_suggest_options *options, bool on);

// Keeps only the terms that pass `filter`. Both arguments are kept, and may be NULL. The filter is
// called on the thread that asks for suggestions, and only about terms that could make the list.
dictc_status dictc_suggest_options_filter(dictc_suggest_options *options,
                                          dictc_filter_fn filter,
                                          void *context);

void dictc_suggest_options_free(dictc_suggest_options *options);

// The best `n` terms near `word`. `options` may be NULL, for the defaults.
dictc_status dictc_suggest(const dictc_dictionary *dictionary,
                           const void *word,
                           size_t len,
                           size_t n,
                           const dictc_suggest_options *options,
                           dictc_suggestions **out);

// Like dictc_suggest, but a term need only start with something near `prefix`.
dictc_status dictc_complete(const dictc_dictionary *dictionary,
                            const void *prefix,
                            size_t len,
                            size_t n,
                            const dictc_suggest_options *options,
                            dictc_suggestions **out);

// Stores the suggestion at `index`, from 0, or returns DICTC_NOT_FOUND past the last. Its term is
// valid until the list is freed.
dictc_status dictc_suggestions_at(const dictc_suggestions *suggestions,
                                  size_t index,
                                  dictc_suggestion *suggestion);

void dictc_suggestions_free(dictc_suggestions *suggestions);

// The column called `name`, or DICTC_NOT_FOUND.
dictc_status dictc_column_named(const dictc_dictionary *dictionary,
                                const char *name,
                                dictc_column **out);

// The column at `index`, from 0, or DICTC_NOT_FOUND past the last.
dictc_status dictc_column_at(const dictc_dictionary *dictionary, size_t index, dictc_column **out);

// Stores the column's name, which is valid until the column is freed, and its type.
dictc_status dictc_column_info(const dictc_column *column,
                               dictc_bytes *name,
                               dictc_value_type *value_type);

// Stores the value of the term with this ID, or returns DICTC_NOT_FOUND. Text is not copied, and is
// valid until the column is freed.
dictc_status dictc_column_get(const dictc_column *column, uint64_t id, dictc_value *value);

// Like dictc_column_get for each of `count` IDs. It stops at the first that no term has.
dictc_status dictc_column_take(const dictc_column *column,
                               const uint64_t *ids,
                               size_t count,
                               dictc_value *values);

void dictc_column_free(dictc_column *column);

// The default options. Whether they fit together is checked when they are used.
dictc_status dictc_options_new(dictc_options **out);

// "front", the default, or "louds".
dictc_status dictc_options_layout(dictc_options *options, const char *name);

// "multi", the default, "huffman" or "plain".
dictc_status dictc_options_coding(dictc_options *options, const char *name);

// The number of terms in a block of the front layout. By default the builder chooses.
dictc_status dictc_options_block_size(dictc_options *options, uint32_t terms);

// Whether to add an index that makes misses quick. Off by default.
dictc_status dictc_options_hash_index(dictc_options *options, bool on);

// Whether to add an index for dictc_containing, dictc_wildcard and dictc_regex. Off by default.
dictc_status dictc_options_infix_index(dictc_options *options, bool on);

// Whether to add an index for dictc_suggest and dictc_fuzzy. Off by default.
dictc_status dictc_options_typo_index(dictc_options *options, bool on);

// Adds a column, which holds one value for each term.
dictc_status dictc_options_column(dictc_options *options, const char *name, dictc_value_type type);

// What a repeated term gets in `column`, or with NULL in each column that has no rule of its own:
// "sum", the default, "max" or "first". Text always keeps the first. With NULL there is also "best",
// which keeps one whole row: the first with the greatest number in the first column of numbers.
dictc_status dictc_options_combine(dictc_options *options,
                                   const char *column,
                                   const char *rule);

// The most bytes of terms and values to hold, 1 GiB by default. The rest goes to temporary files.
dictc_status dictc_options_memory(dictc_options *options, size_t bytes);

// The folder for temporary files, the system's by default.
dictc_status dictc_options_temp_dir(dictc_options *options, const char *path);

// The most threads to use, 1 for none but the caller's. By default there is one for each core.
dictc_status dictc_options_threads(dictc_options *options, size_t threads);

void dictc_options_free(dictc_options *options);

// `options` may be NULL, for the defaults.
dictc_status dictc_builder_new(const dictc_options *options, dictc_builder **out);

// Adds a copy of `term`. If that fails, the builder keeps all other terms.
dictc_status dictc_builder_insert(dictc_builder *builder, const void *term, size_t len);

// Like dictc_builder_insert, with one value for each column, in their order.
dictc_status dictc_builder_insert_row(dictc_builder *builder,
                                      const void *term,
                                      size_t len,
                                      const dictc_value *values,
                                      size_t count);

// Writes the dictionary to `path`. A file that is there is replaced all at once: whatever goes
// wrong, either it or the new one is whole, and those who have it open go on reading it.
dictc_status dictc_builder_save(dictc_builder *builder, const char *path);

// Hands the dictionary's bytes to `write`, in order and on this thread. `context` may be NULL.
dictc_status dictc_builder_write_to(dictc_builder *builder, dictc_write_fn write, void *context);

// Makes the dictionary in memory.
dictc_status dictc_builder_finish(dictc_builder *builder, dictc_dictionary **out);

void dictc_builder_free(dictc_builder *builder);

// Opens the last commit in the folder `path` for reading. `flags` is 0 or DICTC_SKIP_CHECKSUM.
dictc_status dictc_lexicon_open(const char *path, uint32_t flags, dictc_lexicon **out);

// Opens the folder `path` for writing too, and makes it if it is missing. While there is another
// writer, it returns DICTC_LOCKED at once. A writer sees its own changes before they are committed.
//
// `options` may be NULL, and has no columns. The folder keeps its layout, coding, block size and
// indexes; those that `options` sets replace them, for the segments written from now on.
dictc_status dictc_lexicon_open_writer(const char *path,
                                       const dictc_options *options,
                                       dictc_lexicon **out);

// A reader of what `lexicon` sees now, for threads that look terms up while it changes.
dictc_status dictc_lexicon_snapshot(const dictc_lexicon *lexicon, dictc_lexicon **out);

// Moves a reader on to the last commit. Until then it sees what was committed when it opened.
dictc_status dictc_lexicon_refresh(dictc_lexicon *lexicon);

// Changes that are not committed are lost, and their IDs may be given again.
void dictc_lexicon_close(dictc_lexicon *lexicon);

// Stores the ID of each of `count` terms. The new ones get the next unused IDs, in byte order.
dictc_status dictc_lexicon_add(dictc_lexicon *lexicon,
                               const dictc_bytes *terms,
                               size_t count,
                               uint64_t *ids);

// Removes `term`, or returns DICTC_NOT_FOUND. Its ID is never given again.
dictc_status dictc_lexicon_remove(dictc_lexicon *lexicon, const void *term, size_t len);

// Makes all changes so far durable, and then visible to readers. If it fails, close the lexicon and
// open it again: it has all of these changes or none.
dictc_status dictc_lexicon_commit(dictc_lexicon *lexicon);

// Rewrites the lexicon at its smallest, and commits. No answer changes.
dictc_status dictc_lexicon_compact(dictc_lexicon *lexicon);

// Stores the number of terms.
dictc_status dictc_lexicon_len(const dictc_lexicon *lexicon, uint64_t *len);

// Stores the ID that the next new term will get, which is the length for an array by ID.
dictc_status dictc_lexicon_next_id(const dictc_lexicon *lexicon, uint64_t *id);

// As dictc_id.
dictc_status dictc_lexicon_id(const dictc_lexicon *lexicon,
                              const void *term,
                              size_t len,
                              uint64_t *id);

// As dictc_term. The ID of a removed term is DICTC_NOT_FOUND.
dictc_status dictc_lexicon_term(const dictc_lexicon *lexicon,
                                uint64_t id,
                                void *buffer,
                                size_t capacity,
                                size_t *len);

// As dictc_ids.
dictc_status dictc_lexicon_ids(const dictc_lexicon *lexicon,
                               const dictc_bytes *terms,
                               size_t count,
                               uint64_t *ids);

// As dictc_terms.
dictc_status dictc_lexicon_terms(const dictc_lexicon *lexicon,
                                 const uint64_t *ids,
                                 size_t count,
                                 dictc_bytes *terms,
                                 void *buffer,
                                 size_t capacity,
                                 size_t *len);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DICTC_H */
