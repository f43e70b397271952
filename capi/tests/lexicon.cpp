// A lexicon's writer and readers, through dictc.hpp and so through each C call.

#include <algorithm>
#include <dictc.hpp>
#include <filesystem>

#include "check.h"

namespace {

using dictc::Lexicon;
using Ids = std::vector<uint64_t>;
namespace fs = std::filesystem;

void readers_see_commits_and_ids_stay(const std::string &folder) {
    {
        Lexicon writer = Lexicon::open_writer(folder);
        CHECK(writer.add({"pear", "ant", "pear"}) == (Ids{1, 0, 1}));
        writer.commit();
        Lexicon reader = Lexicon::open(folder);

        CHECK(writer.add({"bee", "ant"}) == (Ids{2, 0}));
        CHECK(writer.remove("ant") && !writer.remove("ant"));
        const Lexicon snapshot = writer.snapshot();
        reader.refresh();
        CHECK(snapshot.id("bee") == 2u && !reader.id("bee") && reader.term(0) == "ant");
        writer.commit();
        CHECK(!reader.id("bee"));
        reader.refresh();
        CHECK(reader.ids({"bee", "ant"}) == (Ids{2, DICTC_NO_ID}));
        CHECK(reader.size() == 2 && reader.next_id() == 3 && !reader.term(0));

        CHECK(writer.add({"ant"}) == Ids{3});
        writer.compact();
        writer.add({"never committed"});
        CHECK(!snapshot.id("ant"));
    }
    std::string buffer;
    const auto terms = Lexicon::open(folder, DICTC_SKIP_CHECKSUM).terms({0, 1, 2, 3, 4}, buffer);
    CHECK(terms == (decltype(terms){std::nullopt, "pear", "bee", "ant", std::nullopt}));
}

// The size of the segment of a lexicon that was made with `first` and compacted with `second`.
uintmax_t size_after(const std::string &folder, const dictc::Options &first,
                     const dictc::Options &second) {
    fs::remove_all(folder);
    std::vector<std::string> terms;
    while (terms.size() < 1000) terms.push_back(std::to_string(terms.size()));
    {
        Lexicon writer = Lexicon::open_writer(folder, first);
        writer.add(terms);
        writer.commit();
    }
    Lexicon::open_writer(folder, second).compact();
    uintmax_t size = 0;
    for (const auto &file : fs::directory_iterator(folder)) size = std::max(size, file.file_size());
    return size;
}

void only_the_options_that_are_set_replace_the_kept(const std::string &folder) {
    dictc::Options plain, hashed, both;
    plain.coding("plain");
    hashed.hash_index(true);
    both.coding("plain").hash_index(true);
    const uintmax_t size = size_after(folder, plain, hashed);
    CHECK(size == size_after(folder, both, {}));
    CHECK(size > size_after(folder, plain, {}) && size > size_after(folder, {}, hashed));
}

void refusals(const std::string &folder) {
    dictc_lexicon *other;
    uint64_t id;
    const dictc_bytes term = {TEXT("new")};
    FAILS(dictc_lexicon_open("no/such", 0, &other), DICTC_IO_ERROR, "no/such");
    INVALID(dictc_lexicon_open_writer(folder.c_str(), dictc::Options().column("n").get(), &other),
            "no values");

    Lexicon writer = Lexicon::open_writer(folder), reader = Lexicon::open(folder);
    FAILS(dictc_lexicon_open_writer(folder.c_str(), nullptr, &other), DICTC_LOCKED, "writ");
    FAILS(dictc_lexicon_add(reader.get(), &term, 1, &id), DICTC_IO_ERROR, "read");
    INVALID(dictc_lexicon_add(writer.get(), &term, 1, nullptr), "`ids` is NULL");
    INVALID(dictc_lexicon_commit(nullptr), "`lexicon` is NULL");
    CHECK(!writer.id("new"));
}

}  // namespace

int main(int, char **arguments) {
    const std::string folder = std::string(arguments[0]) + ".folder";
    fs::remove_all(folder);
    readers_see_commits_and_ids_stay(folder);
    only_the_options_that_are_set_replace_the_kept(folder);
    refusals(folder);
}
