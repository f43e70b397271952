// dictc.hpp against a sorted vector.

#include <algorithm>
#include <dictc.hpp>
#include <fstream>
#include <random>
#include <thread>

#include "check.h"

namespace {

using Terms = std::vector<std::string>;

template <class Call>
bool throws(dictc_status status, const char *words, Call call) {
    try {
        call();
    } catch (const dictc::Error &error) {
        return error.status() == status && strstr(error.what(), words);
    }
    return false;
}

// Every tenth word, and awkward terms.
Terms read_terms(const std::string &top) {
    Terms terms{"", std::string("a\0b", 3), "\xFF", std::string(DICTC_MAX_TERM_LEN, 'z')};
    for (size_t len = 1; len < 40; ++len) terms.emplace_back(len, 'z');
    std::ifstream file(top + "/data/words.txt");
    size_t number = 0;
    for (std::string line; std::getline(file, line);) {
        if (number++ % 10 == 0) terms.push_back(line);
    }
    CHECK(number > 0);
    std::sort(terms.begin(), terms.end());
    terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
    return terms;
}

dictc::Builder builder_of(Terms terms, const dictc::Options &options) {
    std::shuffle(terms.begin(), terms.end(), std::mt19937(1));
    dictc::Builder builder(options);
    for (const std::string &term : terms) builder.insert(term);
    builder.insert(terms[0]);
    return builder;
}

template <class Found, class Keep>
void check_search(Found found, const Terms &terms, Keep keep) {
    Terms expected, actual;
    std::copy_if(terms.begin(), terms.end(), std::back_inserter(expected), keep);
    for (const auto &[id, term] : found) {
        CHECK(terms.at(id) == term);
        actual.emplace_back(term);
    }
    CHECK(!actual.empty() && actual == expected);
}

void check_answers(const dictc::Dictionary &dict, const Terms &terms) {
    CHECK(dict.size() == terms.size() && !dict.term(terms.size()));
    std::string buffer;
    for (uint64_t id = 0; id < terms.size(); ++id) {
        CHECK(dict.id(terms[id]) == id && dict.term(id) == terms[id]);
        CHECK(dict.term(id, buffer) == terms[id]);
        CHECK(!dict.id(terms[id] + '\0') && dict.rank(terms[id] + '\0') == id + 1);
    }
    std::vector<uint64_t> ids = dict.ids(terms);
    ids.push_back(dict.ids({"no such term"}).at(0));
    const auto back = dict.terms(ids, buffer);
    CHECK(std::equal(terms.begin(), terms.end(), back.begin()) && !back.back());

    const auto starts = [](std::string_view text, std::string_view prefix) {
        return text.substr(0, prefix.size()) == prefix;
    };
    const std::string text(50, 'z');
    check_search(dict.prefix("ca"), terms, [&](auto &it) { return starts(it, "ca"); });
    check_search(dict.prefixes_of(text), terms, [&](auto &it) { return starts(text, it); });
    check_search(dict.range("b", "c"), terms, [](auto &it) { return it >= "b" && it < "c"; });
    check_search(dict.range("y"), terms, [](auto &it) { return it >= "y"; });
    check_search(dict.regex(".*qu.*"), terms, [](auto &it) { return it.find("qu") != it.npos; });
    check_search(dict.containing("tion"), terms,
                 [](auto &it) { return it.find("tion") != it.npos; });
    check_search(dict.wildcard("x*"), terms, [&](auto &it) { return starts(it, "x"); });
    check_search(dict.fuzzy("zzzzzzzz"), terms,
                 [&](auto &it) { return starts(text, it) && it.size() >= 7 && it.size() <= 9; });
    CHECK(dict.prefix_ids("b") == std::pair(dict.rank("b"), dict.rank("c")));
}

void every_way_to_build_gives_the_same_file(const Terms &terms, const std::string &path,
                                            const dictc::Options &options) {
    auto bytes = std::make_shared<std::string>();
    builder_of(terms, options).write_to([&](std::string_view piece) { *bytes += piece; });
    builder_of(terms, options).save(path);
    CHECK(builder_of(terms, options).finish().as_bytes() == *bytes);
    CHECK(dictc::Dictionary::open(path).as_bytes() == *bytes);

    const auto dict = dictc::Dictionary::from_bytes(*bytes, 0, bytes);
    bytes.reset();
    dict.verify();
    std::thread other([&] { check_answers(dict, terms); });
    check_answers(dict, terms);
    other.join();
}

void each_option_reaches_the_file(const Terms &terms) {
    const auto size = [&](const dictc::Options &options) {
        return builder_of(terms, options).finish().as_bytes().size();
    };
    const size_t plain = size(dictc::Options().coding("plain"));
    CHECK(size({}) < plain);
    CHECK(size(dictc::Options().coding("plain").block_size(2)) > plain);
    CHECK(size(dictc::Options().coding("plain").hash_index(true)) > plain);
    CHECK(size(dictc::Options().coding("plain").infix_index(true)) > plain);
    CHECK(size(dictc::Options().coding("plain").typo_index(true)) > plain);
    CHECK(size(dictc::Options().coding("plain").layout("louds")) != plain);
    CHECK(throws(DICTC_IO_ERROR, "no/such",
                 [&] { size(dictc::Options().memory(1000).temp_dir("no/such")); }));
    CHECK(throws(DICTC_INVALID_ARGUMENT, "thread", [&] { size(dictc::Options().threads(0)); }));
}

void values_and_suggestions() {
    using dictc::Value;
    dictc::Options options;
    options.column("n").column("i", DICTC_INT).column("f", DICTC_FLOAT).column("t", DICTC_TEXT);
    dictc::Builder builder(options.combine("max").combine("f", "sum"));
    builder.insert("Café", {uint64_t{7}, int64_t{-5}, 0.5, "first"});
    builder.insert("Café", {uint64_t{2}, int64_t{-3}, 0.25, "second"});
    builder.insert("the end", {uint64_t{3}, int64_t{0}, 0.0, ""});
    builder.insert("cake", {uint64_t{1}, int64_t{4}, 0.0, ""});
    const dictc::Dictionary dict = builder.finish();
    CHECK(dict.column("n").value(0) == Value(uint64_t{7}) && !dict.column("n").value(3));
    CHECK(dict.column("i").value(0) == Value(int64_t{-3}));
    CHECK(dict.column("f").value(0) == Value(0.75));
    CHECK(dict.column("t").value(0) == Value("first"));

    CHECK(dict.complete("ca").size() == 1);
    CHECK(dict.complete("ca", 1, dictc::SuggestOptions().fold(true)).at(0).term == "Café");
    CHECK(dict.complete("ca", 1, dictc::SuggestOptions().fold(true).by("i")).at(0).id == 1);
    CHECK(dict.complete("", 1, dictc::SuggestOptions().lowest_first(true)).at(0).term == "cake");
    CHECK(throws(DICTC_INVALID_ARGUMENT, "lowest", [&] {
        dict.suggest("a", 1, dictc::SuggestOptions().rank("likely").lowest_first(true));
    }));
    CHECK(dict.complete("en").empty());
    CHECK(dict.complete("en", 1, dictc::SuggestOptions().any_word(true)).at(0).term == "the end");
    CHECK(dict.suggest("ckae").at(0).distance == 1);
    CHECK(dict.suggest("ckae", 5, dictc::SuggestOptions().distance(0)).empty());
}

void failures_are_exceptions() {
    CHECK(throws(DICTC_IO_ERROR, "absent", [] { dictc::Dictionary::open("absent"); }));
    CHECK(throws(DICTC_DAMAGED, "magic", [] { dictc::Dictionary::from_bytes("text"); }));
    dictc::Dictionary dict = dictc::Builder().finish();
    const dictc::Dictionary moved = std::move(dict);
    CHECK(throws(DICTC_INVALID_ARGUMENT, "NULL", [&] { dict.id("a"); }) && moved.size() == 0);
    try {
        dictc::Builder().write_to([](std::string_view) { throw 42; });
        CHECK(false);
    } catch (int thrown) {
        CHECK(thrown == 42);
    }
}

}  // namespace

int main(int count, char **arguments) {
    CHECK(count == 2);
    const std::string top = arguments[1], path = std::string(arguments[0]) + ".dictc";
    const Terms terms = read_terms(top);
    every_way_to_build_gives_the_same_file(terms, path, {});
    every_way_to_build_gives_the_same_file(terms, path, dictc::Options().layout("louds"));
    each_option_reaches_the_file(terms);
    values_and_suggestions();
    failures_are_exceptions();
    // The cursor outlives its dictionary, which is of format 1.
    auto cursor = dictc::Dictionary::open(top + "/tests/golden/v1-front-multi.dictc").prefix("");
    CHECK(cursor.begin()->term == "id:");
}
