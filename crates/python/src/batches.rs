//! Moves for many nodes in one call.

use crate::engine::{Engine, tree_of};
use crate::errors::{Result, value_error};
use crate::jobs::{self, LOOKUP_STEPS};
use crate::node::Node;
use crate::symbols::Numbers;
use pyo3::prelude::*;
use wee_corpus::with_index;

type Owner<'py> = Bound<'py, Engine>;

/// The queries between two looks at the cancel flag.
const AT_ONCE: usize = 1 << 12;

fn nodes_of(engine: &Owner<'_>, nodes: &Bound<'_, PyAny>) -> Result<Vec<wee_cst::Node>> {
    nodes
        .try_iter()?
        .map(|node| node?.extract::<PyRef<'_, Node>>().map_err(PyErr::from)?.of(engine.as_unbound()))
        .collect()
}

fn paired<A, B>(first: Vec<A>, second: Vec<B>) -> Result<Vec<(A, B)>> {
    if first.len() != second.len() {
        return value_error(format!("{} nodes cannot be paired with {} others", first.len(), second.len()));
    }
    Ok(first.into_iter().zip(second).collect())
}

fn wrapped(engine: &Owner<'_>, nodes: Vec<Option<wee_cst::Node>>) -> Vec<Option<Node>> {
    nodes.into_iter().map(|node| node.map(|node| Node::new(engine, node))).collect()
}

/// Evaluates `$queries` for the engine's type of symbols, and hands them to a method of its tree.
macro_rules! batch {
    ($engine:expr, $method:ident, $queries:expr) => {
        with_index!($engine.get().index, |index| {
            let queries = $queries;
            jobs::query($engine.py(), index, queries.len() * LOOKUP_STEPS, move |index, job| {
                Ok(Vec::from_iter(
                    job.until_cancelled(queries.chunks(AT_ONCE)).flat_map(|it| tree_of(index).$method(it)),
                ))
            })
        })
    };
}

#[pyfunction]
fn parent_batch(engine: &Owner<'_>, nodes: &Bound<'_, PyAny>) -> Result<Vec<Option<Node>>> {
    Ok(wrapped(engine, batch!(engine, parent_batch, nodes_of(engine, nodes)?)?))
}

#[pyfunction]
fn first_child_batch(engine: &Owner<'_>, nodes: &Bound<'_, PyAny>) -> Result<Vec<Option<Node>>> {
    Ok(wrapped(engine, batch!(engine, first_child_batch, nodes_of(engine, nodes)?)?))
}

#[pyfunction]
fn suffix_link_batch(engine: &Owner<'_>, nodes: &Bound<'_, PyAny>) -> Result<Vec<Option<Node>>> {
    Ok(wrapped(engine, batch!(engine, suffix_link_batch, nodes_of(engine, nodes)?)?))
}

#[pyfunction]
fn string_depth_batch(engine: &Owner<'_>, nodes: &Bound<'_, PyAny>) -> Result<Numbers> {
    Ok(batch!(engine, string_depth_batch, nodes_of(engine, nodes)?)?.into())
}

#[pyfunction]
fn lca_batch(engine: &Owner<'_>, a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> Result<Vec<Node>> {
    let ancestors = batch!(engine, lca_batch, paired(nodes_of(engine, a)?, nodes_of(engine, b)?)?)?;
    Ok(ancestors.into_iter().map(|node| Node::new(engine, node)).collect())
}

/// Each node with its symbol.
macro_rules! edges {
    ($engine:expr, $nodes:expr, $symbols:expr) => {{
        let symbols = $symbols.try_iter()?.map(|symbol| $engine.get().symbol(&symbol?));
        paired(nodes_of($engine, $nodes)?, symbols.collect::<Result<Vec<_>>>()?)?
    }};
}

#[pyfunction]
fn child_batch(engine: &Owner<'_>, nodes: &Bound<'_, PyAny>, symbols: &Bound<'_, PyAny>) -> Result<Vec<Option<Node>>> {
    Ok(wrapped(engine, batch!(engine, child_batch, edges!(engine, nodes, symbols))?))
}

#[pyfunction]
fn weiner_link_batch(
    engine: &Owner<'_>,
    nodes: &Bound<'_, PyAny>,
    symbols: &Bound<'_, PyAny>,
) -> Result<Vec<Option<Node>>> {
    Ok(wrapped(engine, batch!(engine, weiner_link_batch, edges!(engine, nodes, symbols))?))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(
        module,
        parent_batch,
        first_child_batch,
        suffix_link_batch,
        string_depth_batch,
        lca_batch,
        child_batch,
        weiner_link_batch
    )
}
