// Times sdsl-lite's suffix trees on the workload of docs/workload.md and prints one TSV row per figure.
// `cargo xtask bench --peers` builds and runs it. By hand:
//   apt-get install g++ libsdsl-dev libdivsufsort-dev
//   g++ -std=c++14 -O3 -DNDEBUG -march=native sdsl_bench.cpp -lsdsl -ldivsufsort -ldivsufsort64 -o sdsl_bench
//   sdsl_bench sct3-fast|sct3-small|sada|fully TEXT [QUERIES [WALK_LIMIT [INDEX]]]
// The file INDEX is loaded if it exists, and otherwise keeps the index once it is built.
#include <sdsl/suffix_trees.hpp>
#include <time.h>
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <functional>
#include <string>
#include <vector>
using namespace sdsl;

struct SplitMix {
    uint64_t state;
    uint64_t below(uint64_t bound) {
        uint64_t z = (state += 0x9e3779b97f4a7c15ULL);
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
        z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
        return (z ^ (z >> 31)) % bound;
    }
};

struct Tally {
    uint64_t checksum = 0, count = 0;
    void add(uint64_t answer) { checksum = checksum * 31 + answer, ++count; }
};

struct Job {
    const char* name;
    std::function<Tally()> pass;
};

template <class Query> Job each(const char* name, size_t count, Query query) {
    return {name, [=] {
                Tally tally;
                for (size_t k = 0; k < count; ++k) tally.add(query(k));
                return tally;
            }};
}

static double seconds(clockid_t clock) {
    timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

// Not getrusage, whose peak can be that of the parent process.
static double peak_bytes() {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.compare(0, 6, "VmHWM:") == 0) return std::stod(line.substr(6)) * 1024;
    return 0;
}

static volatile unsigned char sink;

// Prints and returns each job's nanoseconds per answer, by the rules of benches/measure/timing.rs.
static std::vector<double> measure(const std::vector<Job>& jobs) {
    const std::vector<unsigned char> ballast(128 << 20, 1);
    std::vector<std::vector<double>> times(jobs.size());
    std::vector<Tally> tallies(jobs.size());
    for (int pass = 0; pass < 5; ++pass)
        for (size_t j = 0; j < jobs.size(); ++j) {
            if (pass > 0 && pass >= (times[j][0] < 0.2 ? 5 : times[j][0] < 1.0 ? 3 : 1)) continue;
            unsigned char sum = 0;
            for (size_t at = 0; at < ballast.size(); at += 64) sum ^= ballast[at];
            sink = sum;
            const double start = seconds(CLOCK_PROCESS_CPUTIME_ID);
            tallies[j] = jobs[j].pass();
            times[j].push_back(seconds(CLOCK_PROCESS_CPUTIME_ID) - start);
        }
    std::vector<double> medians;
    for (size_t j = 0; j < jobs.size(); ++j) {
        std::sort(times[j].begin(), times[j].end());
        medians.push_back(times[j][times[j].size() / 2] * 1e9 / tallies[j].count);
        printf("%s\t%.1f\tns\t%016lx\n", jobs[j].name, medians[j], tallies[j].checksum);
    }
    return medians;
}

// cst_fully has no LCP array; its value is the depth of the lca of two neighbouring leaves.
template <class Cst> uint64_t lcp_at(const Cst& t, uint64_t i) { return t.lcp[i]; }
template <class Csa> uint64_t lcp_at(const cst_fully<Csa>& t, uint64_t i) {
    return t.depth(t.lca(t.select_leaf(i), t.select_leaf(i + 1)));
}
template <class Cst> double lcp_bytes(const Cst& t) { return size_in_bytes(t.lcp); }
template <class Csa> double lcp_bytes(const cst_fully<Csa>&) { return 0; }

// Pre-order walks of the subtrees of `tops`. sdsl's iterator would call `parent` where this keeps a stack.
template <class Cst, class Answer>
Job walk(const char* name, const Cst& t, std::vector<typename Cst::node_type> tops, Answer answer) {
    return {name, [&t, tops, answer] {
                Tally tally;
                std::vector<typename Cst::node_type> path;
                const auto root = t.root();
                for (auto v : tops) do {
                    tally.add(answer(v));
                    if (!t.is_leaf(v)) {
                        path.push_back(v);
                        v = t.select_child(v, 1);
                    } else {
                        while (!path.empty() && (v = t.sibling(v)) == root) v = path.back(), path.pop_back();
                    }
                } while (!path.empty());
                return tally;
            }};
}

template <class Cst> void build_or_load(Cst& t, const std::string& path, const std::string& index) {
    if (!index.empty() && load_from_file(t, index)) return;
    const double start = seconds(CLOCK_MONOTONIC);
    construct(t, path, 1);  // the default route: scratch files in the current folder
    const uint64_t n = t.csa.size();
    printf("build\t%.1f\tns/symbol\t-\n", (seconds(CLOCK_MONOTONIC) - start) * 1e9 / n);
    if (peak_bytes() > 0) printf("build_peak\t%.3f\tbytes/symbol\t-\n", peak_bytes() / n);
    if (index.empty()) return;
    // Only a whole file gets the name.
    const std::string unfinished = index + ".unfinished";
    std::ofstream out(unfinished, std::ios::binary);
    t.serialize(out);
    out.close();
    if (!out || std::rename(unfinished.c_str(), index.c_str()) != 0) fprintf(stderr, "cannot keep %s\n", index.c_str());
}

template <class Cst> void run(const std::string& path, size_t q, double walk_limit, const std::string& index) {
    Cst t;
    build_or_load(t, path, index);
    const uint64_t n = t.csa.size();
    printf("size\t%.3f\tbits/symbol\t-\n", size_in_bytes(t) * 8.0 / n);
    printf("size_csa\t%.3f\tbits/symbol\t-\n", size_in_bytes(t.csa) * 8.0 / n);
    printf("size_lcp\t%.3f\tbits/symbol\t-\n", lcp_bytes(t) * 8.0 / n);
    if (q == 0) return;

    std::ifstream in(path, std::ios::binary);
    const std::string text((std::istreambuf_iterator<char>(in)), std::istreambuf_iterator<char>());
    using Node = typename Cst::node_type;
    const Node root = t.root();
    auto leaf = [&](uint64_t row) { return t.select_leaf(row + 1); };
    auto key = [&](Node v) { return t.lb(v) * 3 + t.rb(v); };
    auto key_and_depth = [&](Node v) { return key(v) + t.depth(v); };
    auto leaves = [&](Node v) { return t.rb(v) - t.lb(v) + 1; };

    SplitMix rng{1};
    std::vector<uint64_t> rows(q);
    for (auto& row : rows) row = 1 + rng.below(n - 1);

    std::vector<Node> nodes;
    for (auto row : rows) {
        Node v = t.parent(leaf(row)), above;
        for (uint64_t up = rng.below(4); up > 0 && (above = t.parent(v)) != root; --up) v = above;
        nodes.push_back(v);
    }
    std::vector<unsigned char> letters(q);
    std::vector<std::pair<Node, Node>> pairs;
    for (size_t k = 0; k < q; ++k) {
        letters[k] = text.c_str()[t.csa[rows[k]] + t.depth(nodes[k])];
        const uint64_t reach = 1ULL << rng.below(20);
        pairs.emplace_back(leaf(rows[k]), leaf(std::min(n - 1, rows[k] + 1 + rng.below(reach))));
    }

    const size_t pattern = 20;
    std::vector<std::string::const_iterator> patterns(q);
    for (auto& at : patterns) at = text.begin() + rng.below(text.size() - pattern);

    std::string query;
    while (query.size() < q) query += text.substr(rng.below(text.size() - 100), 100);
    query.resize(q);
    for (auto& c : query)
        if (rng.below(20) == 0) c = text[rng.below(text.size())];
    auto matching_statistics = [&] {
        Tally tally;
        uint64_t lo = 0, hi = n - 1, length = 0, l, r;
        for (auto c = query.rbegin(); c != query.rend(); ++c) {
            while (backward_search(t.csa, lo, hi, static_cast<unsigned char>(*c), l, r) == 0) {
                Node v = t.parent(lo == hi ? leaf(lo) : t.lca(leaf(lo), leaf(hi)));
                lo = t.lb(v), hi = t.rb(v), length = t.depth(v);
            }
            lo = l, hi = r;
            tally.add(++length);
        }
        return tally;
    };

    std::vector<Node> subtrees;
    for (size_t covered = 0; covered < q; covered += leaves(subtrees.back())) {
        Node v = leaf(1 + rng.below(n - 1)), above;
        while (v != root && leaves(above = t.parent(v)) <= 1000) v = above;
        subtrees.push_back(v);
    }

    const std::vector<double> times = measure({
        each("sa", q, [&](size_t k) { return t.csa[rows[k]]; }),
        each("lcp", q, [&](size_t k) { return lcp_at(t, rows[k]); }),
        each("parent", q, [&](size_t k) { return key(t.parent(nodes[k])); }),
        each("string_depth", q, [&](size_t k) { return t.depth(nodes[k]); }),
        each("first_child", q, [&](size_t k) { return key(t.select_child(nodes[k], 1)); }),
        each("suffix_link", q, [&](size_t k) { return key(t.sl(nodes[k])); }),
        each("lca", q, [&](size_t k) { return key(t.lca(pairs[k].first, pairs[k].second)); }),
        each("child", q, [&](size_t k) { return key(t.child(nodes[k], letters[k])); }),
        each("count", q, [&](size_t k) { return count(t.csa, patterns[k], patterns[k] + pattern); }),
        {"matching_statistics", matching_statistics},
        walk("subtree_walk", t, subtrees, key),
        walk("subtree_walk_depths", t, subtrees, key_and_depth),
    });

    // A tree has fewer than 2n nodes.
    auto fits = [&](double ns_per_node) { return 2 * n * ns_per_node * 1e-9 < walk_limit; };
    std::vector<Job> whole_walks;
    if (fits(times[times.size() - 2])) whole_walks.push_back(walk("walk", t, {root}, key));
    if (fits(times.back())) whole_walks.push_back(walk("walk_depths", t, {root}, key_and_depth));
    measure(whole_walks);
}

template <class Bits>
using Csa = csa_wt<wt_huff<Bits>, 32, 32, text_order_sa_sampling<>, text_order_isa_sampling_support<>>;

int main(int argc, char** argv) {
    using Small = Csa<rrr_vector<63>>;
    using Fast = Csa<bit_vector>;
    const std::string config = argc > 2 ? argv[1] : "";
    const size_t q = argc > 3 ? std::stoul(argv[3]) : 100000;
    const double walk_limit = argc > 4 ? std::stod(argv[4]) : 60;
    const std::string index = argc > 5 ? argv[5] : "";
    if (config == "sct3-fast") run<cst_sct3<Fast, lcp_dac<>>>(argv[2], q, walk_limit, index);
    else if (config == "sct3-small") run<cst_sct3<Small, lcp_support_sada<>>>(argv[2], q, walk_limit, index);
    else if (config == "sada") run<cst_sada<>>(argv[2], q, walk_limit, index);
    else if (config == "fully") run<cst_fully<Small>>(argv[2], q, walk_limit, index);
    else return fprintf(stderr, "usage: sdsl_bench sct3-fast|sct3-small|sada|fully TEXT [QUERIES [WALK_LIMIT [INDEX]]]\n"), 2;
}
