//! Compares each operation of a tree with the naive tree's.

use crate::naive_tree::NaiveTree;
use crate::texts::{below, narrow, pick, skewed, some_of};
use quickcheck::Gen;
use std::ops::Range;
use wee_cst::{Node, SuffixTree, Symbol};

/// The most items of an enumeration that are compared, so that deep and wide nodes stay quick.
const LISTED: usize = 24;

pub struct Checker<'a, S> {
    pub tree: &'a SuffixTree<S>,
    pub model: &'a NaiveTree,
    pub stores_tree_depths: bool,
    pub stores_node_ids: bool,
}

fn rows(node: Option<Node>) -> Option<Range<usize>> {
    node.map(Node::rows)
}

impl<S: Symbol> Checker<'_, S> {
    /// Tries each operation about `effort` times.
    pub fn check(&self, g: &mut Gen, effort: usize) {
        let Self { tree, model, .. } = *self;
        assert_eq!((tree.leaf_count(), tree.root().rows()), (model.leaves.len(), model.rows(0)));
        let ids = self.some_nodes(g, effort);
        self.batches(g, &ids);
        for id in ids {
            let node = self.node(id);
            self.family(g, id, node);
            self.depths(g, id, node);
            self.labels(g, id, node);
            self.links(g, id, node);
        }
        self.rows_and_positions(g, effort);
        self.patterns(g, effort);
        self.node_ids(g, effort);
        self.walks(g);
    }

    /// Any nodes, those near the root, the deepest, and the widest of the deep ones.
    pub fn some_nodes(&self, g: &mut Gen, count: usize) -> Vec<usize> {
        let nodes = &self.model.nodes;
        let mut ids = some_of(g, nodes.len(), count);
        if ids.len() < nodes.len() {
            for id in &mut ids[..count / 3] {
                let path = Vec::from_iter(self.model.ancestors(*id));
                *id = path[path.len() - 1 - skewed(g, path.len())];
            }
            let weight = |&id: &usize| nodes[id].string_depth * nodes[id].children.len();
            ids.extend((0..nodes.len()).max_by_key(weight));
            ids.extend((0..nodes.len()).max_by_key(|&id| nodes[id].tree_depth));
        }
        ids
    }

    pub fn node(&self, id: usize) -> Node {
        let rows = self.model.rows(id);
        let node = self.tree.lca(self.tree.leaf(rows.start), self.tree.leaf(rows.end - 1));
        assert_eq!((node.rows(), node.leaf_count(), node.is_leaf()), (rows.clone(), rows.len(), rows.len() == 1));
        node
    }

    #[track_caller]
    fn same(&self, found: Option<Node>, expected: Option<usize>, query: impl std::fmt::Debug) {
        assert_eq!(rows(found), expected.map(|id| self.model.rows(id)), "for {query:?}");
    }

    #[track_caller]
    fn all_same(&self, found: impl Iterator<Item = Node>, expected: impl Iterator<Item = usize>, node: Node) {
        let expected = Vec::from_iter(expected.take(LISTED).map(|id| self.model.rows(id)));
        assert_eq!(Vec::from_iter(found.take(LISTED).map(Node::rows)), expected, "for {node:?}");
    }

    fn batches(&self, g: &mut Gen, ids: &[usize]) {
        let Self { tree, model, .. } = *self;
        let nodes = Vec::from_iter(ids.iter().map(|&id| self.node(id)));
        let check = |found: Vec<Option<Node>>, expected: &dyn Fn(usize, usize) -> Option<usize>| {
            assert_eq!(found.len(), ids.len());
            found.into_iter().enumerate().for_each(|(k, node)| self.same(node, expected(k, ids[k]), nodes[k]));
        };
        check(tree.parent_batch(&nodes), &|_, id| model.nodes[id].parent);
        check(tree.first_child_batch(&nodes), &|_, id| model.nodes[id].children.first().copied());
        check(tree.suffix_link_batch(&nodes), &|_, id| model.suffix_link_by(id, 1));
        assert!(tree.string_depth_batch(&nodes).into_iter().eq(ids.iter().map(|&id| model.nodes[id].string_depth)));
        let pairs = Vec::from_iter(nodes.iter().copied().zip(nodes.iter().copied().rev()));
        check(tree.lca_batch(&pairs).into_iter().map(Some).collect(), &|k, id| {
            Some(model.lca(id, ids[ids.len() - 1 - k]))
        });

        let symbols = Vec::from_iter(ids.iter().map(|_| model.sample.symbol(g)));
        let edges = Vec::from_iter(nodes.iter().zip(&symbols).map(|(&node, &symbol)| (node, S::truncate(symbol))));
        check(tree.child_batch(&edges), &|k, id| model.child(id, symbols[k]));
        let links = ids.iter().zip(&symbols).map(|(&id, &symbol)| model.weiner_link(id, symbol));
        assert!(tree.weiner_link_batch(&edges).into_iter().map(rows).eq(links));
    }

    fn family(&self, g: &mut Gen, id: usize, node: Node) {
        let Self { tree, model, .. } = *self;
        let (parent, children) = (model.nodes[id].parent, &model.nodes[id].children);
        let siblings = parent.map_or(&[0][..], |parent| &model.nodes[parent].children);
        let place = siblings.binary_search(&id).unwrap();
        self.same(tree.parent(node), parent, node);
        self.same(tree.first_child(node), children.first().copied(), node);
        self.same(tree.next_sibling(node), siblings.get(place + 1).copied(), node);
        self.same(tree.previous_sibling(node), siblings[..place].last().copied(), node);
        self.all_same(tree.children(node), children.iter().copied(), node);
        self.all_same(tree.ancestors(node), model.ancestors(id), node);
        assert_eq!(tree.degree(node), children.len(), "for {node:?}");
        let index = skewed(g, children.len() + 2);
        self.same(tree.nth_child(node, index), children.get(index).copied(), (node, index));

        let other_id = (id + skewed(g, model.nodes.len())) % model.nodes.len();
        let (other, lca) = (self.node(other_id), model.lca(id, other_id));
        let pair = pick(g, &[(node, other), (other, node)]);
        self.same(Some(tree.lca(pair.0, pair.1)), Some(lca), pair);
        assert_eq!((node.is_ancestor_of(other), other.is_ancestor_of(node)), (lca == id, lca == other_id));
    }

    fn depths(&self, g: &mut Gen, id: usize, node: Node) {
        let Self { tree, model, .. } = *self;
        let (path, record) = (Vec::from_iter(model.ancestors(id)), &model.nodes[id]);
        assert_eq!(tree.string_depth(node), record.string_depth, "for {node:?}");
        let at_a_node = model.nodes[pick(g, &path)].string_depth;
        for depth in [at_a_node, at_a_node + 1, skewed(g, record.string_depth + 2)] {
            let expected = path.iter().copied().rfind(|&id| model.nodes[id].string_depth >= depth);
            self.same(tree.ancestor_at_string_depth(node, depth), expected, (node, depth));
        }
        if self.stores_tree_depths || record.tree_depth < 4 * LISTED {
            assert_eq!(tree.tree_depth(node), record.tree_depth, "for {node:?}");
            let depth = below(g, record.tree_depth + 2);
            self.same(tree.ancestor_at_tree_depth(node, depth), path.iter().copied().nth_back(depth), (node, depth));
        }
    }

    fn labels(&self, g: &mut Gen, id: usize, node: Node) {
        let Self { tree, model, .. } = *self;
        let (label, record) = (narrow::<S>(&model.label(id)), &model.nodes[id]);
        if label.len() < 3000 || below(g, 8) == 0 {
            let above = record.parent.map_or(0, |parent| model.nodes[parent].string_depth);
            assert_eq!(tree.path_label(node), label, "for {node:?}");
            assert_eq!(tree.edge_label(node), label[above..], "for {node:?}");
        }
        for offset in [skewed(g, label.len() + 1), label.len().saturating_sub(below(g, 2))] {
            assert_eq!(tree.letter(node, offset), label.get(offset).copied(), "for {node:?} at {offset}");
        }
        assert_eq!(tree.position(node), node.is_leaf().then(|| model.position(id)));
        if node.leaf_count() < 1200 {
            assert_eq!(tree.positions(node), model.array.positions[node.rows()], "for {node:?}");
        }
        let next = model.array.positions[node.rows().start + below(g, node.leaf_count())] + label.len();
        for symbol in model.array.letters[next].symbol().into_iter().chain([model.sample.symbol(g)]) {
            self.same(tree.child(node, S::truncate(symbol)), model.child(id, symbol), (node, symbol));
        }
    }

    fn links(&self, g: &mut Gen, id: usize, node: Node) {
        let Self { tree, model, .. } = *self;
        let depth = model.nodes[id].string_depth;
        self.same(tree.suffix_link(node), model.suffix_link_by(id, 1), node);
        for count in [skewed(g, depth + 1), (depth + 1).saturating_sub(skewed(g, depth + 1)), usize::MAX] {
            self.same(tree.suffix_link_by(node, count), model.suffix_link_by(id, count), (node, count));
        }
        let before = model.array.letters[model.position(id).saturating_sub(1)].symbol();
        for symbol in before.into_iter().chain([model.sample.symbol(g)]) {
            let link = tree.weiner_link(node, S::truncate(symbol));
            assert_eq!(rows(link), model.weiner_link(id, symbol), "for {node:?} and {symbol}");
        }
    }

    fn rows_and_positions(&self, g: &mut Gen, effort: usize) {
        let (tree, model, array) = (self.tree, self.model, &self.model.array);
        let len = array.row_count();
        for row in some_of(g, len, effort) {
            let (position, other) = (array.positions[row], array.positions[(row + skewed(g, len)) % len]);
            assert_eq!(tree.lcp(row), array.lcp[row], "in row {row}");
            assert_eq!(tree.leaf_at(position), tree.leaf(row));
            assert_eq!(tree.lce(position, other), array.lce(position, other), "of {position} and {other}");

            let span = position..position + skewed(g, len - position);
            let fits = span.len() <= array.remaining(position);
            self.same(tree.find_substring(span.clone()), fits.then(|| model.locus(position, span.len())), &span);
            let span = position..position + span.len().min(array.remaining(position)).min(700);
            assert_eq!(tree.extract(span.clone()), narrow(&array.symbols(span)));
        }
        let batch = some_of(g, len, 600);
        let expected = Vec::from_iter(batch.iter().map(|&row| array.lcp[row]));
        assert_eq!(tree.lcp_batch(&batch), expected);
        assert!(len > 3000 || tree.lcp_iter().eq(array.lcp.iter().copied()));
        assert!(tree.preorder(tree.root()).take(8).is_sorted_by(|a, b| a < b));
        assert_eq!(tree.par_lcp_batch(&batch[..len.min(effort)]), expected[..len.min(effort)]);
        let document = below(g, model.sample.documents.len());
        assert_eq!(tree.extract_document(document), narrow(&model.sample.documents[document]));
        assert_eq!(tree.documents().count(), model.sample.documents.len());
    }

    fn patterns(&self, g: &mut Gen, effort: usize) {
        let Self { tree, model, .. } = *self;
        for pattern in (0..effort).map(|_| model.sample.pattern(g, 300)) {
            let (symbols, positions) = (narrow(&pattern), model.array.locate(&pattern));
            assert_eq!(rows(tree.find(&symbols)), model.array.find(&pattern), "for {pattern:?}");
            assert_eq!(tree.count(&symbols), positions.len(), "for {pattern:?}");
            assert!(positions.len() > 100 || tree.locate(&symbols) == positions, "for {pattern:?}");
        }
        // Now and then, more queries than advance together.
        let lengths = [vec![300; 3], vec![12; pick(g, &[0, 4, 4, 4, 4, 4, 4, 300])]].concat();
        let query = |&len: &usize| [model.sample.pattern(g, len), model.sample.pattern(g, len)].concat();
        let queries = Vec::from_iter(lengths.iter().map(query));
        let expected = Vec::from_iter(queries.iter().map(|query| model.matching_statistics(query)));
        let queries = Vec::from_iter(queries.iter().map(|query| narrow(query)));
        assert_eq!(tree.matching_statistics(&queries[0]), expected[0], "for {:?}", queries[0]);
        assert_eq!(tree.matching_statistics_batch(&queries), expected, "for {queries:?}");
        assert_eq!(tree.par_matching_statistics_batch(&queries[1..3]), expected[1..3], "for {queries:?}");
    }

    /// Leaves are numbered by row, and then the other nodes by the end of their first child.
    fn node_ids(&self, g: &mut Gen, effort: usize) {
        let Self { tree, model, .. } = *self;
        if !self.stores_node_ids && model.nodes.len() > 10_000 {
            return;
        }
        let mut inner = Vec::from_iter((0..model.nodes.len()).filter(|&id| !model.nodes[id].children.is_empty()));
        inner.sort_by_key(|&id| model.rows(id + 1).end);
        let by_number = [&model.leaves[..], &inner].concat();
        assert_eq!((tree.node_count(), tree.node_by_id(by_number.len())), (by_number.len(), None));
        let numbers = if self.stores_node_ids {
            some_of(g, by_number.len(), 2 * effort)
        } else {
            vec![by_number.len() - 1 - below(g, inner.len().max(1))]
        };
        for number in numbers {
            self.same(tree.node_by_id(number), Some(by_number[number]), number);
            assert_eq!(tree.node_id(self.node(by_number[number])), number);
        }
    }
}
