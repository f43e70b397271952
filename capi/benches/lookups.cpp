// Races lookups through dictc.h and dictc.hpp against the same in Rust, and against marisa.
// Usage: lookups LIST..., each with one term per line.

#include <marisa.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <functional>
#include <random>

#include "dictc.hpp"

// From native.rs.
extern "C" {
void *native_open(dictc_bytes file);
void native_close(void *dictionary);
uint64_t native_ids(const void *dictionary, const dictc_bytes *terms, size_t count);
uint64_t native_terms(const void *dictionary, const uint64_t *ids, size_t count);
}

namespace {

constexpr size_t QUERIES = 100000;
constexpr int ROUNDS = 21;

// Terms side by side in memory, so that fetching the next costs no cache miss.
struct Queries {
    std::string text;
    std::vector<dictc_bytes> terms;

    explicit Queries(const std::vector<std::string> &list) {
        for (const std::string &term : list) text += term;
        const char *next = text.data();
        for (const std::string &term : list) {
            terms.push_back({next, term.size()});
            next += term.size();
        }
    }
};

template <class T, class Function>
uint64_t sum(const std::vector<T> &items, Function function) {
    uint64_t total = 0;
    for (const T &item : items) total += function(item);
    return total;
}

// The jobs are Rust, C, C++ and marisa. They take turns, and each one's best round counts.
void race(const std::string &list, const char *measure, uint64_t expected,
          const std::vector<std::function<uint64_t()>> &jobs) {
    std::vector<double> best(jobs.size(), 1e300);
    for (int round = 0; round < ROUNDS; ++round) {
        for (size_t job = 0; job < jobs.size(); ++job) {
            const auto start = std::chrono::steady_clock::now();
            if (jobs[job]() != expected) throw std::runtime_error("wrong answers");
            const std::chrono::duration<double, std::nano> time =
                std::chrono::steady_clock::now() - start;
            best[job] = std::min(best[job], time.count() / QUERIES);
        }
    }
    std::printf("| %s | %s | %.0f | %.2f | %.2f | %.2f |\n", list.c_str(), measure, best[0],
                best[1] / best[0], best[2] / best[0], best[3] / best[0]);
}

void measure(const std::string &path) {
    std::vector<std::string> terms;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) terms.push_back(line);
    if (terms.empty()) throw std::runtime_error(path + " cannot be read, or is empty");
    std::sort(terms.begin(), terms.end());
    terms.erase(std::unique(terms.begin(), terms.end()), terms.end());

    dictc::Builder builder;
    marisa::Keyset keyset;
    for (const std::string &term : terms) {
        builder.insert(term);
        keyset.push_back(term.data(), term.size());
    }
    const dictc::Dictionary dict = builder.finish();
    const std::unique_ptr<void, void (*)(void *)> native(
        native_open({dict.as_bytes().data(), dict.as_bytes().size()}), native_close);
    marisa::Trie trie;
    trie.build(keyset);
    marisa::Agent agent;

    std::mt19937_64 random(1);
    std::vector<uint64_t> ids, marisa_ids;
    std::vector<std::string> hits, misses;
    while (ids.size() < QUERIES) {
        ids.push_back(random() % terms.size());
        marisa_ids.push_back(keyset[ids.back()].id());
        hits.push_back(terms[ids.back()]);
        // The term with one byte replaced by another of the list's, or failing that added.
        std::string miss = hits.back();
        const std::string &other = terms[random() % terms.size()];
        if (!miss.empty() && !other.empty())
            miss[random() % miss.size()] = other[random() % other.size()];
        while (std::binary_search(terms.begin(), terms.end(), miss)) miss += 'x';
        misses.push_back(miss);
    }

    const std::string list = path.substr(path.rfind('/') + 1);
    const auto race_ids = [&](const char *name, const Queries &queries, uint64_t found) {
        const auto in_c = [&](dictc_bytes term) {
            uint64_t id;
            return dictc_id(dict.get(), term.data, term.len, &id) == DICTC_OK;
        };
        const auto in_cpp = [&](dictc_bytes term) {
            return dict.id(dictc::detail::view(term)).has_value();
        };
        const auto in_marisa = [&](dictc_bytes term) {
            agent.set_query(static_cast<const char *>(term.data), term.len);
            return trie.lookup(agent);
        };
        race(list, name, found,
             {[&] { return native_ids(native.get(), queries.terms.data(), QUERIES); },
              [&] { return sum(queries.terms, in_c); }, [&] { return sum(queries.terms, in_cpp); },
              [&] { return sum(queries.terms, in_marisa); }});
    };
    race_ids("term → ID", Queries(hits), QUERIES);
    race_ids("miss", Queries(misses), 0);

    std::string buffer(DICTC_MAX_TERM_LEN, '\0');
    const auto in_c = [&](uint64_t id) {
        size_t len = 0;
        dictc_term(dict.get(), id, buffer.data(), buffer.size(), &len);
        return len;
    };
    const auto in_cpp = [&](uint64_t id) { return dict.term(id, buffer)->size(); };
    const auto in_marisa = [&](uint64_t id) {
        agent.set_query(static_cast<size_t>(id));
        trie.reverse_lookup(agent);
        return agent.key().length();
    };
    race(list, "ID → term", sum(hits, [](const std::string &term) { return term.size(); }),
         {[&] { return native_terms(native.get(), ids.data(), QUERIES); },
          [&] { return sum(ids, in_c); }, [&] { return sum(ids, in_cpp); },
          [&] { return sum(marisa_ids, in_marisa); }});
    std::printf("| %s | size in bytes | %zu | | | %.2f |\n", list.c_str(), dict.as_bytes().size(),
                static_cast<double>(trie.io_size()) / static_cast<double>(dict.as_bytes().size()));
}

}  // namespace

int main(int count, char **arguments) try {
    std::puts("| List | | Rust, ns | C, to Rust | C++ | marisa |\n|---|---|--:|--:|--:|--:|");
    for (int index = 1; index < count; ++index) measure(arguments[index]);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
