// dictc for C++17: RAII, string_view, optional and iterators over dictc.h. MIT OR Apache-2.0.
//
// dictc.h documents each call. A miss is std::nullopt, and any other failure throws dictc::Error.
// Objects move but do not copy, and threads may share them through const methods. get() gives an
// object's handle, for the rest of the C interface.

#ifndef DICTC_HPP
#define DICTC_HPP

#include <cstdint>
#include <exception>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "dictc.h"

namespace dictc {

class Error : public std::runtime_error {
public:
    explicit Error(dictc_status status) : runtime_error(dictc_last_error()), status_(status) {}
    dictc_status status() const noexcept { return status_; }

private:
    dictc_status status_;
};

// A term with its ID. The term's bytes are borrowed, from a cursor or from the text searched.
struct Entry {
    uint64_t id;
    std::string_view term;
};

struct Suggestion {
    uint64_t id;
    std::string term;
    uint32_t distance;
};

// Its index() is the dictc_value_type.
using Value = std::variant<uint64_t, int64_t, double, std::string_view>;

namespace detail {

inline void check(dictc_status status) {
    if (status != DICTC_OK) throw Error(status);
}

inline bool found(dictc_status status) {
    if (status == DICTC_NOT_FOUND) return false;
    check(status);
    return true;
}

inline std::string_view view(dictc_bytes bytes) {
    return {static_cast<const char *>(bytes.data), bytes.len};
}

inline dictc_bytes bytes(std::string_view text) { return {text.data(), text.size()}; }

template <class T, void (*Free)(T *)>
class Handle {
public:
    // Takes over a handle from the C interface.
    explicit Handle(T *handle) noexcept : handle_(handle) {}
    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

private:
    struct Deleter {
        void operator()(T *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<T, Deleter> handle_;
};

// Calls a function whose last parameter is the place for a new handle.
template <class T, class Function, class... Arguments>
T *make(Function function, Arguments... arguments) {
    T *handle = nullptr;
    check(function(arguments..., &handle));
    return handle;
}

// Calls a function that stores an ID for each of `terms`, which are strings or string_views.
template <class Function, class T, class Terms>
std::vector<uint64_t> ids(Function function, T *handle, const Terms &terms) {
    std::vector<dictc_bytes> batch;
    for (const auto &term : terms) batch.push_back(bytes(term));
    std::vector<uint64_t> ids(batch.size());
    check(function(handle, batch.data(), batch.size(), ids.data()));
    return ids;
}

// The lookups that are alike for every kind of handle `T`, given its C functions.
template <class T, void (*Close)(T *), auto Len, auto Id, auto Ids, auto Term, auto Terms>
class Lookups : public Handle<T, Close> {
public:
    using Handle<T, Close>::Handle;

    uint64_t size() const {
        uint64_t len;
        check(Len(this->get(), &len));
        return len;
    }

    std::optional<uint64_t> id(std::string_view term) const {
        uint64_t id;
        if (!found(Id(this->get(), term.data(), term.size(), &id))) return std::nullopt;
        return id;
    }

    // A miss is DICTC_NO_ID.
    template <class Range = std::vector<std::string_view>>
    std::vector<uint64_t> ids(const Range &terms) const {
        return detail::ids(Ids, this->get(), terms);
    }

    // The term lies at the start of `buffer`, which only grows. Reuse one to spare allocations.
    std::optional<std::string_view> term(uint64_t id, std::string &buffer) const {
        size_t len = 0;
        dictc_status status = Term(this->get(), id, buffer.data(), buffer.size(), &len);
        if (status == DICTC_TOO_SMALL) {
            buffer.resize(len);
            status = Term(this->get(), id, buffer.data(), buffer.size(), &len);
        }
        if (!found(status)) return std::nullopt;
        return std::string_view(buffer.data(), len);
    }

    std::optional<std::string> term(uint64_t id) const {
        std::string buffer(64, '\0');
        const auto held = term(id, buffer);
        if (!held) return std::nullopt;
        buffer.resize(held->size());
        return buffer;
    }

    // The terms lie in `buffer`, which only grows.
    std::vector<std::optional<std::string_view>> terms(const std::vector<uint64_t> &ids,
                                                       std::string &buffer) const {
        std::vector<dictc_bytes> places(ids.size());
        size_t len = 0;
        const auto fill = [&] {
            return Terms(this->get(), ids.data(), ids.size(), places.data(), buffer.data(),
                         buffer.size(), &len);
        };
        dictc_status status = fill();
        if (status == DICTC_TOO_SMALL) {
            buffer.resize(len);
            status = fill();
        }
        check(status);
        std::vector<std::optional<std::string_view>> terms(ids.size());
        for (size_t index = 0; index < ids.size(); ++index) {
            if (places[index].data) terms[index] = view(places[index]);
        }
        return terms;
    }
};

}  // namespace detail

// The terms of a search, for one pass. Each is valid until the iterator moves on.
class Cursor : public detail::Handle<dictc_cursor, dictc_cursor_free> {
public:
    using Handle::Handle;

    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Entry;
        using difference_type = std::ptrdiff_t;
        using pointer = const Entry *;
        using reference = const Entry &;

        iterator() = default;
        explicit iterator(dictc_cursor *cursor) : cursor_(cursor) { ++*this; }
        reference operator*() const { return entry_; }
        pointer operator->() const { return &entry_; }
        iterator &operator++() {
            dictc_entry entry{};
            if (!detail::found(dictc_cursor_next(cursor_, &entry))) cursor_ = nullptr;
            entry_ = {entry.id, detail::view(entry.term)};
            return *this;
        }
        // It gives nothing, since the earlier term is gone.
        void operator++(int) { ++*this; }
        bool operator==(const iterator &other) const { return cursor_ == other.cursor_; }
        bool operator!=(const iterator &other) const { return !(*this == other); }

    private:
        dictc_cursor *cursor_ = nullptr;
        Entry entry_{};
    };

    iterator begin() { return iterator(get()); }
    iterator end() { return {}; }
};

class Column : public detail::Handle<dictc_column, dictc_column_free> {
public:
    using Handle::Handle;

    // Text is valid for as long as the column.
    std::optional<Value> value(uint64_t id) const {
        dictc_value value;
        if (!detail::found(dictc_column_get(get(), id, &value))) return std::nullopt;
        if (value.type == DICTC_UINT) return value.as.u64;
        if (value.type == DICTC_INT) return value.as.i64;
        if (value.type == DICTC_FLOAT) return value.as.f64;
        return detail::view(value.as.text);
    }
};

class SuggestOptions : public detail::Handle<dictc_suggest_options, dictc_suggest_options_free> {
public:
    SuggestOptions() : Handle(detail::make<dictc_suggest_options>(dictc_suggest_options_new)) {}

    SuggestOptions &distance(uint32_t edits) { return set(dictc_suggest_options_distance, edits); }
    SuggestOptions &fold(bool on) { return set(dictc_suggest_options_fold, on); }
    SuggestOptions &any_word(bool on) { return set(dictc_suggest_options_any_word, on); }
    SuggestOptions &rank(const std::string &name) {
        return set(dictc_suggest_options_rank, name.c_str());
    }
    SuggestOptions &lowest_first(bool on) { return set(dictc_suggest_options_lowest_first, on); }
    SuggestOptions &by(const std::string &column) {
        return set(dictc_suggest_options_by, column.c_str());
    }

private:
    template <class Function, class Argument>
    SuggestOptions &set(Function function, Argument argument) {
        detail::check(function(get(), argument));
        return *this;
    }
};

class Dictionary : public detail::Lookups<dictc_dictionary, dictc_close, dictc_len, dictc_id,
                                          dictc_ids, dictc_term, dictc_terms> {
public:
    using Lookups::Lookups;

    static Dictionary open(const std::string &path, uint32_t flags = 0) {
        return Dictionary(detail::make<dictc_dictionary>(dictc_open_with, path.c_str(), flags));
    }

    // Reads `bytes` in place. It holds `owner`, if you give one, for as long as it needs them.
    static Dictionary from_bytes(std::string_view bytes, uint32_t flags = 0,
                                 std::shared_ptr<const void> owner = {}) {
        using Owner = std::shared_ptr<const void>;
        const dictc_release_fn release = [](void *held) { delete static_cast<Owner *>(held); };
        return Dictionary(detail::make<dictc_dictionary>(dictc_from_bytes, bytes.data(),
                                                         bytes.size(), flags, release,
                                                         new Owner(std::move(owner))));
    }

    std::string_view as_bytes() const {
        dictc_bytes file;
        detail::check(dictc_as_bytes(get(), &file));
        return detail::view(file);
    }
    void save(const std::string &path) const { detail::check(dictc_save(get(), path.c_str())); }
    void verify() const { detail::check(dictc_verify(get())); }

    uint64_t rank(std::string_view key) const {
        uint64_t rank;
        detail::check(dictc_rank(get(), key.data(), key.size(), &rank));
        return rank;
    }

    std::pair<uint64_t, uint64_t> prefix_ids(std::string_view prefix) const {
        uint64_t start, end;
        detail::check(dictc_prefix_ids(get(), prefix.data(), prefix.size(), &start, &end));
        return {start, end};
    }

    // The terms point into `text`.
    std::vector<Entry> prefixes_of(std::string_view text) const {
        std::vector<dictc_entry> found(16);
        size_t count = 0;
        dictc_status status;
        do {
            status = dictc_prefixes_of(get(), text.data(), text.size(), found.data(), found.size(),
                                       &count);
            found.resize(count);
        } while (status == DICTC_TOO_SMALL);
        detail::check(status);
        std::vector<Entry> entries;
        entries.reserve(count);
        for (const dictc_entry &it : found) entries.push_back({it.id, detail::view(it.term)});
        return entries;
    }

    Cursor prefix(std::string_view prefix, uint32_t flags = 0) const {
        return search(dictc_prefix, prefix, flags);
    }
    Cursor range(std::string_view start, std::optional<std::string_view> stop = {},
                 uint32_t flags = 0) const {
        const dictc_bytes from = detail::bytes(start), to = detail::bytes(stop.value_or(""));
        return Cursor(
            detail::make<dictc_cursor>(dictc_range, get(), &from, stop ? &to : nullptr, flags));
    }
    Cursor fuzzy(std::string_view query, uint32_t distance = 1, uint32_t flags = 0) const {
        return search(dictc_fuzzy, query, distance, flags);
    }
    Cursor regex(std::string_view pattern, uint32_t flags = 0) const {
        return search(dictc_regex, pattern, flags);
    }
    Cursor wildcard(std::string_view pattern, uint32_t flags = 0) const {
        return search(dictc_wildcard, pattern, flags);
    }
    Cursor containing(std::string_view text, uint32_t flags = 0) const {
        return search(dictc_containing, text, flags);
    }

    std::vector<Suggestion> suggest(std::string_view word, size_t n = 5,
                                    const SuggestOptions &options = {}) const {
        return best(dictc_suggest, word, n, options);
    }
    std::vector<Suggestion> complete(std::string_view prefix, size_t n = 10,
                                     const SuggestOptions &options = {}) const {
        return best(dictc_complete, prefix, n, options);
    }

    Column column(const std::string &name) const {
        return Column(detail::make<dictc_column>(dictc_column_named, get(), name.c_str()));
    }

private:
    template <class Function, class... Rest>
    Cursor search(Function function, std::string_view text, Rest... rest) const {
        return Cursor(
            detail::make<dictc_cursor>(function, get(), text.data(), text.size(), rest...));
    }

    std::vector<Suggestion> best(decltype(dictc_suggest) function, std::string_view text, size_t n,
                                 const SuggestOptions &options) const {
        const detail::Handle<dictc_suggestions, dictc_suggestions_free> list(
            detail::make<dictc_suggestions>(function, get(), text.data(), text.size(), n,
                                            options.get()));
        std::vector<Suggestion> best;
        dictc_suggestion it;
        while (detail::found(dictc_suggestions_at(list.get(), best.size(), &it))) {
            best.push_back({it.id, std::string(detail::view(it.term)), it.distance});
        }
        return best;
    }
};

class Options : public detail::Handle<dictc_options, dictc_options_free> {
public:
    Options() : Handle(detail::make<dictc_options>(dictc_options_new)) {}

    Options &layout(const std::string &name) { return set(dictc_options_layout, name.c_str()); }
    Options &coding(const std::string &name) { return set(dictc_options_coding, name.c_str()); }
    Options &block_size(uint32_t terms) { return set(dictc_options_block_size, terms); }
    Options &hash_index(bool on) { return set(dictc_options_hash_index, on); }
    Options &infix_index(bool on) { return set(dictc_options_infix_index, on); }
    Options &typo_index(bool on) { return set(dictc_options_typo_index, on); }
    Options &column(const std::string &name, dictc_value_type type = DICTC_UINT) {
        return set(dictc_options_column, name.c_str(), type);
    }
    Options &combine(const std::string &rule) {
        return set(dictc_options_combine, nullptr, rule.c_str());
    }
    Options &combine(const std::string &column, const std::string &rule) {
        return set(dictc_options_combine, column.c_str(), rule.c_str());
    }
    Options &memory(size_t bytes) { return set(dictc_options_memory, bytes); }
    Options &temp_dir(const std::string &path) { return set(dictc_options_temp_dir, path.c_str()); }
    Options &threads(size_t threads) { return set(dictc_options_threads, threads); }

private:
    template <class Function, class... Arguments>
    Options &set(Function function, Arguments... arguments) {
        detail::check(function(get(), arguments...));
        return *this;
    }
};

// Takes terms in any order. One of save, write_to and finish uses them up.
class Builder : public detail::Handle<dictc_builder, dictc_builder_free> {
public:
    explicit Builder(const Options &options = {})
        : Handle(detail::make<dictc_builder>(dictc_builder_new, options.get())) {}

    void insert(std::string_view term, const std::vector<Value> &values = {}) {
        std::vector<dictc_value> row;
        for (const Value &value : values) {
            dictc_value &to = row.emplace_back();
            to.type = static_cast<dictc_value_type>(value.index());
            if (auto it = std::get_if<uint64_t>(&value)) to.as.u64 = *it;
            if (auto it = std::get_if<int64_t>(&value)) to.as.i64 = *it;
            if (auto it = std::get_if<double>(&value)) to.as.f64 = *it;
            if (auto it = std::get_if<std::string_view>(&value)) to.as.text = detail::bytes(*it);
        }
        detail::check(
            dictc_builder_insert_row(get(), term.data(), term.size(), row.data(), row.size()));
    }

    void save(const std::string &path) { detail::check(dictc_builder_save(get(), path.c_str())); }

    // Calls `write(std::string_view)` with each piece of the file. It may throw.
    template <class Write>
    void write_to(Write &&write) {
        struct Context {
            Write &write;
            std::exception_ptr thrown;
        } context{write, nullptr};
        const dictc_write_fn call = [](void *opaque, const void *data, size_t len) noexcept {
            Context &it = *static_cast<Context *>(opaque);
            try {
                it.write(detail::view({data, len}));
            } catch (...) {
                it.thrown = std::current_exception();
            }
            return it.thrown ? 1 : 0;
        };
        const dictc_status status = dictc_builder_write_to(get(), call, &context);
        if (context.thrown) std::rethrow_exception(context.thrown);
        detail::check(status);
    }

    Dictionary finish() {
        return Dictionary(detail::make<dictc_dictionary>(dictc_builder_finish, get()));
    }
};

// A dictionary that grows. Changes that are not committed are lost with it.
class Lexicon : public detail::Lookups<dictc_lexicon, dictc_lexicon_close, dictc_lexicon_len,
                                       dictc_lexicon_id, dictc_lexicon_ids, dictc_lexicon_term,
                                       dictc_lexicon_terms> {
public:
    using Lookups::Lookups;

    static Lexicon open(const std::string &path, uint32_t flags = 0) {
        return Lexicon(detail::make<dictc_lexicon>(dictc_lexicon_open, path.c_str(), flags));
    }
    static Lexicon open_writer(const std::string &path, const Options &options = {}) {
        return Lexicon(
            detail::make<dictc_lexicon>(dictc_lexicon_open_writer, path.c_str(), options.get()));
    }
    Lexicon snapshot() const {
        return Lexicon(detail::make<dictc_lexicon>(dictc_lexicon_snapshot, get()));
    }

    template <class Range = std::vector<std::string_view>>
    std::vector<uint64_t> add(const Range &terms) {
        return detail::ids(dictc_lexicon_add, get(), terms);
    }
    // Returns whether it was there.
    bool remove(std::string_view term) {
        return detail::found(dictc_lexicon_remove(get(), term.data(), term.size()));
    }
    void commit() { detail::check(dictc_lexicon_commit(get())); }
    void compact() { detail::check(dictc_lexicon_compact(get())); }
    void refresh() { detail::check(dictc_lexicon_refresh(get())); }

    uint64_t next_id() const {
        uint64_t id;
        detail::check(dictc_lexicon_next_id(get(), &id));
        return id;
    }
};

}  // namespace dictc

#endif  // DICTC_HPP
