//! `wee.Node` and its iterators. They are native classes, so that a move in the tree makes one small object.

use crate::arguments::Natural;
use crate::engine::{Engine, tree_of};
use crate::errors::{Result, value_error};
use crate::jobs::{self, LOOKUP_STEPS, UNKNOWN_STEPS};
use crate::symbols::{self, Numbers, Symbol};
use crate::threads;
use crate::walks::Walk;
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyTuple};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use wee_corpus::with_index;
use wee_cst::{Resources, SuffixArray};

/// Evaluates an expression of a few steps for the tree of an engine.
macro_rules! with_tree {
    ($py:expr, $engine:expr, |$tree:ident| $body:expr) => {{
        let engine: &$crate::engine::Engine = $engine;
        $crate::threads::at_once($py, || {
            Ok(wee_corpus::with_index!(engine.index, |index| {
                let $tree = $crate::engine::tree_of(index);
                $body
            }))
        })
    }};
}
pub(crate) use with_tree;

pub fn positions(py: Python<'_>, engine: &Engine, rows: Range<usize>) -> Result<Numbers> {
    with_index!(engine.index, |index| jobs::query(py, index, rows.len() * LOOKUP_STEPS, move |index, job| {
        let array = tree_of(index).suffix_array();
        if rows.len() < 1 << 12 {
            return Ok(array.positions(rows).into());
        }
        let resources = Resources::new().on_progress(job.on_progress()).cancel_flag(job.cancel_flag());
        Ok(array.index().par_positions(rows, &resources)?.into())
    }))
}

/// What the id of a node costs: a walk of the whole tree, unless ids are stored.
pub fn id_steps(engine: &Engine) -> usize {
    if engine.has_node_ids() { 1 } else { engine.leaf_count() }
}

/// A node of a `SuffixTree`. It keeps its tree alive, and can be hashed and pickled.
///
/// Nodes are equal if they are the same node of the same tree. Each attribute is computed when it is read.
#[pyclass(frozen, module = "wee")]
pub struct Node {
    engine: Py<Engine>,
    node: wee_cst::Node,
}

impl Node {
    pub fn new(engine: &Bound<'_, Engine>, node: wee_cst::Node) -> Self {
        Self { engine: engine.clone().unbind(), node }
    }

    /// The node, if it is of the tree of `engine`.
    pub fn of(&self, engine: &Py<Engine>) -> Result<wee_cst::Node> {
        if self.engine.is(engine) { Ok(self.node) } else { value_error("the node is of another tree") }
    }

    /// Another node of the same tree.
    fn beside(&self, py: Python<'_>, node: Option<wee_cst::Node>) -> Option<Self> {
        node.map(|node| Self::new(self.engine.bind(py), node))
    }

    fn all_beside(&self, py: Python<'_>, nodes: Vec<wee_cst::Node>) -> Vec<Self> {
        nodes.into_iter().map(|node| Self::new(self.engine.bind(py), node)).collect()
    }
}

/// Evaluates an expression that may take long for the tree of a node.
macro_rules! at_length {
    ($py:expr, $this:expr, |$tree:ident, $node:ident| $body:expr, $finish:expr) => {
        with_index!($this.engine.get().index, |index| {
            let ($tree, $node) = (tree_of(index), $this.node);
            threads::released($py, || Ok($body)).map($finish)
        })
    };
}

#[pymethods]
impl Node {
    /// The rows of the leaves below it: a range of the suffix array.
    #[getter]
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyRange>> {
        PyRange::new(py, self.node.rows().start as isize, self.node.rows().end as isize)
    }

    /// The number of leaves below it, which is how often its label occurs.
    #[getter]
    fn leaf_count(&self) -> usize {
        self.node.leaf_count()
    }

    /// Whether it is a leaf. The root of the empty text is one.
    #[getter]
    fn is_leaf(&self) -> bool {
        self.node.is_leaf()
    }

    /// The length of its label in symbols, which for a `str` are UTF-8 bytes. A leaf's counts the terminator.
    #[getter]
    fn string_depth(&self, py: Python<'_>) -> Result<usize> {
        with_tree!(py, self.engine.get(), |tree| tree.string_depth(self.node))
    }

    /// The number of edges from the root. It climbs them all, unless the tree was built with `tree_depths=True`.
    #[getter]
    fn tree_depth(&self, py: Python<'_>) -> Result<usize> {
        at_length!(py, self, |tree, node| tree.tree_depth(node), |depth| depth)
    }

    /// A number below the tree's `node_count` that no other node has; a leaf's is its row.
    ///
    /// For any other node it walks the whole tree, unless that was built with `node_ids=True`.
    #[getter]
    fn id(&self, py: Python<'_>) -> Result<usize> {
        let (engine, node) = (self.engine.get(), self.node);
        let steps = if node.is_leaf() { 1 } else { id_steps(engine) };
        with_index!(engine.index, |index| jobs::query(py, index, steps, move |index, _| Ok(
            tree_of(index).node_id(node)
        )))
    }

    /// The parent, or `None` for the root.
    #[getter]
    fn parent(&self, py: Python<'_>) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.parent(self.node))?))
    }

    /// The first child, or `None` for a leaf.
    #[getter]
    fn first_child(&self, py: Python<'_>) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.first_child(self.node))?))
    }

    /// The next child of the same parent, or `None`.
    #[getter]
    fn next_sibling(&self, py: Python<'_>) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.next_sibling(self.node))?))
    }

    /// The previous child of the same parent, or `None`.
    #[getter]
    fn previous_sibling(&self, py: Python<'_>) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.previous_sibling(self.node))?))
    }

    /// The node whose label is this one without its first symbol, or `None` for the root.
    #[getter]
    fn suffix_link(&self, py: Python<'_>) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.suffix_link(self.node))?))
    }

    /// The children in the order of their edges: terminators by document, then symbols.
    #[getter]
    fn children(&self, py: Python<'_>) -> Result<Vec<Self>> {
        Ok(self.all_beside(py, with_tree!(py, self.engine.get(), |tree| tree.children(self.node).collect())?))
    }

    /// The number of children.
    #[getter]
    fn degree(&self, py: Python<'_>) -> Result<usize> {
        with_tree!(py, self.engine.get(), |tree| tree.degree(self.node))
    }

    /// Where its suffix starts if it is a leaf, and otherwise `None`.
    #[getter]
    fn position(&self, py: Python<'_>) -> Result<Option<usize>> {
        with_tree!(py, self.engine.get(), |tree| tree.position(self.node))
    }

    /// Where its label occurs, in the order of rows. Positions in a `str` count UTF-8 bytes; see `char_offsets`.
    #[getter]
    fn positions(&self, py: Python<'_>) -> Result<Numbers> {
        positions(py, self.engine.get(), self.node.rows())
    }

    /// The symbols from the root, without a terminator: `bytes`, or an array of tokens.
    #[getter]
    fn path_label<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        at_length!(py, self, |tree, node| tree.path_label(node), |label| symbols::text(py, label))
    }

    /// The symbols from the parent, without a terminator: `bytes`, or an array of tokens.
    #[getter]
    fn edge_label<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        at_length!(py, self, |tree, node| tree.edge_label(node), |label| symbols::text(py, label))
    }

    /// The symbol at `offset` in its label, or `None` if that is shorter.
    fn letter(&self, py: Python<'_>, offset: Natural) -> Result<Option<u32>> {
        with_tree!(py, self.engine.get(), |tree| tree.letter(self.node, offset.0).map(Symbol::widened))
    }

    /// The child whose edge starts with `symbol`, which is a number or a string of one symbol, or `None`.
    fn child(&self, symbol: &Bound<'_, PyAny>) -> Result<Option<Self>> {
        let (py, engine) = (symbol.py(), self.engine.get());
        with_index!(engine.index, |index| {
            let symbol = engine.symbol(symbol)?;
            Ok(self.beside(py, threads::at_once(py, || Ok(tree_of(index).child(self.node, symbol)))?))
        })
    }

    /// The child that has `index` siblings before it, or `None`.
    fn nth_child(&self, py: Python<'_>, index: Natural) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.nth_child(self.node, index.0))?))
    }

    /// The highest node whose label starts with `symbol` and then this label, or `None` if that does not occur.
    fn weiner_link(&self, symbol: &Bound<'_, PyAny>) -> Result<Option<Self>> {
        let (py, engine) = (symbol.py(), self.engine.get());
        with_index!(engine.index, |index| {
            let symbol = engine.symbol(symbol)?;
            Ok(self.beside(py, threads::at_once(py, || Ok(tree_of(index).weiner_link(self.node, symbol)))?))
        })
    }

    /// The suffix link taken `count` times, or `None` if that passes the root. The cost does not depend on `count`.
    fn suffix_link_by(&self, py: Python<'_>, count: Natural) -> Result<Option<Self>> {
        Ok(self.beside(py, with_tree!(py, self.engine.get(), |tree| tree.suffix_link_by(self.node, count.0))?))
    }

    /// This node, its parent, and so on to the root.
    fn ancestors(&self, py: Python<'_>) -> Result<Vec<Self>> {
        at_length!(py, self, |tree, node| tree.ancestors(node).collect(), |nodes| self.all_beside(py, nodes))
    }

    /// The highest ancestor whose string depth is at least `depth`, or `None` if its own is less. It may be this node.
    fn ancestor_at_string_depth(&self, py: Python<'_>, depth: Natural) -> Result<Option<Self>> {
        Ok(self
            .beside(py, with_tree!(py, self.engine.get(), |tree| tree.ancestor_at_string_depth(self.node, depth.0))?))
    }

    /// The ancestor that is `depth` edges below the root, or `None` if this node is not so deep. It may be this node.
    fn ancestor_at_tree_depth(&self, py: Python<'_>, depth: Natural) -> Result<Option<Self>> {
        at_length!(py, self, |tree, node| tree.ancestor_at_tree_depth(node, depth.0), |node| self.beside(py, node))
    }

    /// Whether `other` is this node or lies below it. Raises `ValueError` for a node of another tree.
    fn is_ancestor_of(&self, other: &Self) -> Result<bool> {
        Ok(self.node.is_ancestor_of(other.of(&self.engine)?))
    }

    /// An iterator over its subtree, each node before its children. `SuffixTree.nodes` gives the same as one array.
    fn preorder(&self, py: Python<'_>) -> Preorder {
        Preorder(Walker::new(py, self, Walk::preorder))
    }

    /// An iterator over its subtree, each node after its children.
    fn postorder(&self, py: Python<'_>) -> Postorder {
        Postorder(Walker::new(py, self, Walk::postorder))
    }

    /// Its subtree in Graphviz's DOT language, breadth first up to `max_nodes` nodes.
    #[pyo3(signature = (max_nodes = Natural(200)), text_signature = "($self, max_nodes=200)")]
    fn to_dot(&self, py: Python<'_>, max_nodes: Natural) -> Result<String> {
        let (node, steps) = (self.node, max_nodes.0.saturating_mul(LOOKUP_STEPS).max(UNKNOWN_STEPS));
        with_index!(self.engine.get().index, |index| jobs::query(py, index, steps, move |index, _| {
            let mut dot = Vec::new();
            tree_of(index).write_dot(node, max_nodes.0, &mut dot)?;
            Ok(String::from_utf8_lossy(&dot).into_owned())
        }))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.engine.is(&other.engine) && self.node == other.node
    }

    fn __hash__(&self) -> usize {
        self.node.rows().start.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ self.node.leaf_count()
    }

    fn __repr__(&self) -> String {
        format!("<wee.Node of rows {} to {}>", self.node.rows().start, self.node.rows().end)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let arguments = (&self.engine, self.node.rows().start, self.node.leaf_count());
        Ok((py.import("wee._native")?.getattr("node_of_rows")?, arguments.into_pyobject(py)?))
    }
}

struct Walker {
    engine: Py<Engine>,
    /// Only `get_mut` is used: the mutex makes it `Sync`.
    walk: Mutex<Walk>,
}

impl Walker {
    fn new(py: Python<'_>, top: &Node, start: fn(wee_corpus::AnyIndex, wee_cst::Node) -> Walk) -> Self {
        Self { engine: top.engine.clone_ref(py), walk: Mutex::new(start(top.engine.get().index.clone(), top.node)) }
    }

    fn walk(&mut self) -> &mut Walk {
        self.walk.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&mut self, py: Python<'_>) -> Result<Option<Node>> {
        let walk = self.walk();
        Ok(threads::at_once(py, || Ok(walk.next_node()))?.map(|node| Node::new(self.engine.bind(py), node)))
    }
}

/// The iterator of `Node.preorder`.
#[pyclass(module = "wee")]
pub struct Preorder(Walker);

#[pymethods]
impl Preorder {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> Result<Option<Node>> {
        self.0.next(py)
    }

    /// Leaves out everything below the node that was returned last.
    fn skip_subtree(&mut self) {
        self.0.walk().skip_subtree();
    }
}

/// The iterator of `Node.postorder`.
#[pyclass(module = "wee")]
pub struct Postorder(Walker);

#[pymethods]
impl Postorder {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> Result<Option<Node>> {
        self.0.next(py)
    }
}
