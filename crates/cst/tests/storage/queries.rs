//! What each structure is asked once it is loaded. The fuzzer shares this file.
//!
//! No answer may depend on a default that a release can tune, since fixtures must answer as a fresh build does.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use wee_bits::{EliasFano, PackedInts, Parentheses, RankSelect, Sequence, Symbol};
use wee_csa::{CompressedSuffixArray, Documents, SuffixArray, Text};
use wee_cst::{MarkerQuery, Node, RangeMinima, SuffixTree};
use wee_lcp::LcpArray;

/// Each query, with the hash of its answer unless it panicked.
#[derive(Default)]
pub struct Answers(pub Vec<(&'static str, Option<u64>)>);

impl Answers {
    fn ask(&mut self, name: &'static str, query: &dyn Fn(&mut DefaultHasher)) {
        let mut hasher = DefaultHasher::new();
        let ended = catch_unwind(AssertUnwindSafe(|| query(&mut hasher)));
        self.0.push((name, ended.ok().map(|()| hasher.finish())));
    }

    pub fn panicked(&self) -> bool {
        self.0.iter().any(|answer| answer.1.is_none())
    }

    #[track_caller]
    pub fn assert_eq(&self, expected: &Self, case: &str) {
        assert_eq!(self.0.len(), expected.0.len(), "{case}");
        for ((query, answer), (_, expected)) in self.0.iter().zip(&expected.0) {
            assert!(answer.is_some() && answer == expected, "{case}: {query}");
        }
    }
}

/// Asks each query on its own, so that a panic in one does not hide the next.
macro_rules! ask {
    ($answers:expr, for $item:pat in $items:expr => $($query:expr),+ $(,)?) => {$(
        $answers.ask(stringify!($query), &|hasher| for $item in $items { $query.hash(hasher) });
    )+};
    ($answers:expr, $($query:expr),+ $(,)?) => {$(
        $answers.ask(stringify!($query), &|hasher| $query.hash(hasher));
    )+};
}

/// Spreads small numbers over the whole range of a symbol type.
pub fn symbol<S: Symbol>(code: usize) -> S {
    S::truncate((code as u32).wrapping_mul(0x9e37_79b1))
}

/// The first, the last and a few other indices.
fn spread(len: usize) -> Vec<usize> {
    (0..6).filter(|_| len > 0).map(|k| (len - 1) / 5 * k + (len - 1) % 5 * k / 5).collect()
}

fn patterns<S: Symbol>() -> Vec<Vec<S>> {
    let codes: [&[usize]; 6] = [&[], &[0], &[1, 0], &[2, 2, 2, 2, 2], &[255], &[0, 1, 3, 0, 0, 7, 1, 2, 2, 2, 0, 1]];
    codes.iter().map(|codes| codes.iter().map(|&code| symbol(code)).collect()).collect()
}

pub fn rank_select(bits: &RankSelect, answers: &mut Answers) {
    ask!(answers, bits.len(), bits.as_bitslice().count_ones());
    ask!(answers, for at in spread(bits.len()) => bits.get(at), bits.rank1(at), bits.rank0(at));
    ask!(answers, for rank in spread(bits.count_ones()) => bits.select1(rank));
    ask!(answers, for rank in spread(bits.count_zeros()) => bits.select0(rank));
}

pub fn elias_fano(values: &EliasFano, answers: &mut Answers) {
    ask!(answers, for value in values.iter() => value);
    ask!(answers, for at in spread(values.len()) => values.get(at), values.rank(at), values.rank(values.get(at)));
}

pub fn packed_ints(values: &PackedInts, answers: &mut Answers) {
    ask!(answers, for value in values.iter() => value);
}

pub fn parentheses(tree: &Parentheses, answers: &mut Answers) {
    ask!(answers, for at in spread(tree.len()) => tree.excess(at), tree.find_close(at), tree.find_open(at), tree.enclose(at));
}

pub fn sequence<S: Symbol>(symbols: &Sequence<S>, answers: &mut Answers) {
    ask!(answers, for at in (0..symbols.len()).step_by(1 + symbols.len() / 4096) => symbols.get(at));
    ask!(answers, for at in spread(symbols.len()) =>
        symbols.rank(symbol(at % 7), at),
        symbols.select(symbol(0), at / 8),
        symbols.select(symbols.get(at), symbols.rank(symbols.get(at), at)),
    );
}

fn documents(documents: &Documents, answers: &mut Answers) {
    ask!(answers, documents.symbol_count(), documents.find("last"));
    ask!(answers, for document in 0..documents.count() => documents.range(document), documents.name(document));
    ask!(answers, for at in spread(documents.position_count()) => documents.position(documents.location(at)));
}

pub fn text<S: Symbol>(text: &Text<'_, S>, answers: &mut Answers) {
    documents(text.documents(), answers);
    ask!(answers, for document in 0..text.documents().count() => text.document(document));
}

pub fn suffix_array<A: SuffixArray>(array: &A, answers: &mut Answers) {
    let (rows, patterns) = (spread(array.row_count()), patterns::<A::Symbol>());
    documents(array.documents(), answers);
    ask!(answers, for &at in &rows => array.position(at), array.row(at));
    ask!(answers, for pattern in &patterns => array.find(pattern));
    ask!(answers, array.locate(&patterns[2]), array.count_batch(&patterns), array.locate_batch(&patterns[1..]));
    ask!(answers, array.position_batch(&rows));
    ask!(answers, for document in 0..array.documents().count() => array.extract(array.documents().range(document)));
}

pub fn compressed_suffix_array<S: Symbol>(array: &CompressedSuffixArray<S>, answers: &mut Answers) {
    suffix_array(array, answers);
    ask!(answers, for row in spread(array.row_count()) => array.lf(row), array.psi(row), array.preceding_symbol(row));
    ask!(answers, array.cursor().prepend(symbol(0)).map(|cursor| cursor.rows()));
}

pub fn lcp(lcp: &impl LcpArray, answers: &mut Answers) {
    ask!(answers, for row in spread(lcp.row_count()) => lcp.get(row));
    ask!(answers, lcp.get_batch(&spread(lcp.row_count())));
    ask!(answers, for value in lcp.iter() => value);
}

pub fn range_minima(minima: &RangeMinima, answers: &mut Answers) {
    ask!(answers, for at in spread(minima.len()) =>
        minima.min_index(at / 2..at), minima.min_index(at..minima.len()), minima.previous_smaller(at), minima.next_smaller(at),
    );
}

/// Nodes from searches, from moves and from rows. Each is made anew, so that the query on it catches its panic.
fn nodes<S: Symbol>(tree: &SuffixTree<S>) -> impl Iterator<Item = Node> {
    (0..4).filter_map(|which| match which {
        0 => tree.find(&[symbol(0)]),
        1 => tree.find(&[symbol(2); 5]),
        2 => tree.parent(tree.leaf(tree.leaf_count() / 2)),
        _ => Some(tree.leaf(tree.leaf_count() - 1)),
    })
}

pub fn tree<S: Symbol>(tree: &SuffixTree<S>, answers: &mut Answers) {
    let (rows, patterns) = (spread(tree.leaf_count()), patterns::<S>());
    compressed_suffix_array(tree.suffix_array(), answers);
    ask!(answers, tree.profile(), tree.metadata(), tree.lcp_batch(&rows));
    ask!(answers, tree.matching_statistics(&patterns[5]), tree.matching_statistics_batch(&patterns));
    ask!(answers, for node in nodes(tree) =>
        tree.ancestors(node).count(),
        tree.degree(node),
        tree.child(node, symbol(2)),
        (tree.first_child(node), tree.next_sibling(node), tree.previous_sibling(node)),
        (tree.string_depth(node), tree.ancestor_at_string_depth(node, 3)),
        (tree.suffix_link(node), tree.suffix_link_by(node, 4), tree.weiner_link(node, symbol(1))),
        tree.lca(node, tree.leaf(tree.leaf_count() / 3)),
        (tree.letter(node, 2), tree.edge_label(node), tree.path_label(node)),
    );
    ask!(answers, for step in tree.preorder(tree.root()).with_string_depths() => step);
}

/// Adds the dear queries, whose code is the same for every symbol type.
pub fn byte_tree(tree: &SuffixTree, answers: &mut Answers) {
    self::tree(tree, answers);
    let middle = tree.leaf_count() / 2;
    ask!(answers, tree.lce(0, middle), tree.find_substring(middle / 2..middle));
    ask!(answers, for node in nodes(tree) => tree.ancestor_at_tree_depth(node, 2), tree.postorder(node).count());
    ask!(answers, tree.first_child(tree.root()), tree.node_by_id(tree.leaf_count() + middle / 4));
    ask!(answers, tree.find(&[symbol(0)]).map(|node| tree.node_id(node)));

    let query = patterns::<u8>().concat();
    ask!(answers, for found in tree.maximal_matches(&query, 3) => found);
    ask!(answers, for found in tree.matches_unique_in_both(&query, 2) => found);
    ask!(answers, for found in tree.maximal_repeats(2) => found);
    ask!(answers, for found in tree.longest_common_substrings(2) => found);
    ask!(answers, for range in tree.repeated_ranges(4) => range);
    ask!(answers, for found in tree.documents_containing(&[symbol(2); 3]) => found);
    ask!(answers, for node in nodes(tree) => tree.document_count(node), tree.documents_below(node));
    ask!(answers, tree.documents_in_rows(middle / 2..middle, usize::MAX), tree.scores(&query));
    ask!(answers, for found in tree.next_symbols(&[symbol(2)]) => found);
    ask!(answers, tree.markers(&MarkerQuery::new([0], 1..tree.documents().count().min(3))).ok());
    ask!(answers, tree.write_dot(tree.root(), 4, std::io::sink()).is_ok());
}
