//! What follows a context: the queries of an n-gram model with no bound on n.

use crate::forks::Siblings;
use crate::{Node, SuffixTree};
use wee_csa::Symbol;

/// The rows that are looked up together.
const BATCH: usize = 1024;

/// # What follows a context
impl<S: Symbol> SuffixTree<S> {
    /// The symbols that follow `context` in the text, in order, each with how often it does. An occurrence at the end
    /// of a document is followed by none.
    ///
    /// Finding the context takes two steps for each of its symbols, and four lookups. Each result then takes one move
    /// and two batched lookups, however often it occurs.
    pub fn next_symbols<'a>(&'a self, context: &[S]) -> impl Iterator<Item = (S, usize)> + use<'a, S> {
        let index = self.index();
        let mut search = index.continuations(context).map(|found| {
            let rows = Node::new(found.rows());
            let ends = found.codes_at(Vec::from_iter([rows.start].into_iter().chain(rows.rows().skip(1).next_back())));
            // Unless one symbol follows them all, the least forks among the rows are those between the symbols.
            let only = (ends.first() == ends.last()).then_some((ends[0], rows.leaf_count()));
            (found, only, only.is_none().then(|| Siblings::of(rows)))
        });
        let batches = std::iter::from_fn(move || {
            let (found, only, siblings) = search.as_mut()?;
            let Some(siblings) = siblings else { return only.take().map(|only| vec![only]) };
            let groups: Vec<Node> =
                self.with_forks(|forks| std::iter::from_fn(|| siblings.next(forks)).take(BATCH).collect());
            let codes = found.codes_at(groups.iter().map(|group| group.start).collect());
            (!groups.is_empty()).then(|| codes.into_iter().zip(groups.into_iter().map(Node::leaf_count)).collect())
        });
        batches.flatten().filter_map(|(code, count)| Some((index.symbol(code)?, count)))
    }

    /// The `k` most frequent of [`next_symbols`](Self::next_symbols), by falling count and then by symbol.
    ///
    /// It does not list them all. If the context occurs m times and the last result c times, it tries O(m / c) symbols.
    /// Each takes two batched lookups, a batched step for each symbol of the context, and a few words.
    ///
    /// ```
    /// let tree = wee_cst::SuffixTree::new("abracadabra")?;
    /// assert_eq!(tree.most_frequent_next_symbols(b"a", 2), [(b'b', 2), (b'c', 1)]);
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    pub fn most_frequent_next_symbols(&self, context: &[S], k: usize) -> Vec<(S, usize)> {
        self.index().continuations(context).map_or_else(Vec::new, |found| found.most_frequent(k))
    }

    /// One of the symbols that follow `context`, or `None` if none does. If `fraction` is uniformly random from 0 up
    /// to 1, each symbol is drawn with a probability in proportion to its count.
    ///
    /// The result is the symbol at that fraction of the way through the occurrences, sorted by what follows them. So
    /// it is the same in every profile. Takes two steps for each symbol of the context, and two lookups.
    ///
    /// ```
    /// let tree = wee_cst::SuffixTree::new("abracadabra")?;
    /// let drawn = [0.0, 0.3, 0.6, 0.9].map(|fraction| tree.draw_next_symbol(b"a", fraction).unwrap());
    /// assert_eq!(&drawn, b"bbcd");
    /// # Ok::<(), wee_cst::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `fraction` is not in `0.0..1.0`.
    pub fn draw_next_symbol(&self, context: &[S], fraction: f64) -> Option<S> {
        assert!((0.0..1.0).contains(&fraction), "the fraction {fraction} is not from 0 up to 1");
        let found = self.index().continuations(context)?;
        // A product with a float below 1 never rounds up to the other factor.
        Some(found.symbol_at((fraction * found.rows().len() as f64) as usize))
    }

    /// The longest suffix of `context` that occurs in the text, which may be empty. Pass it to
    /// [`next_symbols`](Self::next_symbols) for the prediction of an n-gram model with no bound on n.
    ///
    /// Takes one step for each symbol of the result, and one more.
    pub fn longest_occurring_suffix<'a>(&self, context: &'a [S]) -> &'a [S] {
        let nodes = context.iter().rev().scan(self.root(), |node, &symbol| {
            *node = self.weiner_link(*node, symbol)?;
            Some(())
        });
        &context[context.len() - nodes.count()..]
    }
}
