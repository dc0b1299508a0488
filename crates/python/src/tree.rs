//! The queries of one tree on nodes, rows and positions.

use crate::arguments::{Integer, Natural, at_most};
use crate::engine::{Engine, tree_of};
use crate::errors::{Result, value_error};
use crate::jobs::{self, LOOKUP_STEPS};
use crate::node::{Node, id_steps, positions, with_tree};
use crate::symbols::{Numbers, append_numbers};
use pyo3::prelude::*;
use wee_corpus::with_index;
use wee_cst::SuffixArray;

type Owner<'py> = Bound<'py, Engine>;

fn row(engine: &Engine, row: Integer) -> Result<usize> {
    row.within(0..engine.leaf_count(), "row")
}

fn position(engine: &Engine, position: Integer) -> Result<usize> {
    position.within(0..engine.leaf_count(), "position")
}

#[pyfunction]
fn root(engine: &Owner<'_>) -> Node {
    Node::new(engine, with_index!(engine.get().index, |index| tree_of(index).root()))
}

fn found(engine: &Engine, pattern: &Bound<'_, PyAny>) -> Result<Option<wee_cst::Node>> {
    let py = pattern.py();
    with_index!(engine.index, |index| {
        let pattern = engine.pattern(pattern)?;
        jobs::query(py, index, pattern.len(), move |index, _| Ok(tree_of(index).find(&pattern)))
    })
}

#[pyfunction]
fn find(engine: &Owner<'_>, pattern: &Bound<'_, PyAny>) -> Result<Option<Node>> {
    Ok(found(engine.get(), pattern)?.map(|node| Node::new(engine, node)))
}

#[pyfunction]
fn find_positions(engine: &Engine, pattern: &Bound<'_, PyAny>, limit: Option<Natural>) -> Result<Numbers> {
    let rows = found(engine, pattern)?.map_or(0..0, wee_cst::Node::rows);
    positions(pattern.py(), engine, rows.start..rows.start + rows.len().min(at_most(limit)))
}

#[pyfunction]
fn find_substring(engine: &Owner<'_>, start: Integer, end: Integer) -> Result<Option<Node>> {
    let start = position(engine.get(), start)?;
    let end = end.within(start..engine.get().leaf_count(), "end")?;
    let node = with_tree!(engine.py(), engine.get(), |tree| tree.find_substring(start..end))?;
    Ok(node.map(|node| Node::new(engine, node)))
}

#[pyfunction]
fn leaf(engine: &Owner<'_>, number: Integer) -> Result<Node> {
    let row = row(engine.get(), number)?;
    Ok(Node::new(engine, with_tree!(engine.py(), engine.get(), |tree| tree.leaf(row))?))
}

#[pyfunction]
fn leaf_at(engine: &Owner<'_>, number: Integer) -> Result<Node> {
    let position = position(engine.get(), number)?;
    Ok(Node::new(engine, with_tree!(engine.py(), engine.get(), |tree| tree.leaf_at(position))?))
}

#[pyfunction]
fn node_of_rows(engine: &Owner<'_>, first_row: Integer, count: Integer) -> Result<Node> {
    let start = row(engine.get(), first_row)?;
    let end = start + count.within(1..engine.get().leaf_count() - start + 1, "count")?;
    let node = with_tree!(engine.py(), engine.get(), |tree| tree.lca(tree.leaf(start), tree.leaf(end - 1)))?;
    if node.rows() != (start..end) {
        return value_error(format!("no node has the rows from {start} to {end}"));
    }
    Ok(Node::new(engine, node))
}

#[pyfunction]
fn node_by_id(engine: &Owner<'_>, id: Integer) -> Result<Node> {
    let number = usize::try_from(id.0).unwrap_or(usize::MAX);
    let node = with_index!(engine.get().index, |index| {
        jobs::query(engine.py(), index, id_steps(engine.get()), move |index, _| Ok(tree_of(index).node_by_id(number)))
    })?;
    let refusal = || pyo3::exceptions::PyIndexError::new_err(format!("no node has the id {}", id.0));
    Ok(Node::new(engine, node.ok_or_else(refusal)?))
}

#[pyfunction]
fn node_count(py: Python<'_>, engine: &Engine) -> Result<usize> {
    with_index!(engine.index, |index| jobs::query(py, index, id_steps(engine), |index, _| Ok(
        tree_of(index).node_count()
    )))
}

#[pyfunction]
fn lca(engine: &Owner<'_>, a: &Node, b: &Node) -> Result<Node> {
    let (a, b) = (a.of(engine.as_unbound())?, b.of(engine.as_unbound())?);
    Ok(Node::new(engine, with_tree!(engine.py(), engine.get(), |tree| tree.lca(a, b))?))
}

#[pyfunction]
fn lce(py: Python<'_>, engine: &Engine, a: Integer, b: Integer) -> Result<usize> {
    let (a, b) = (position(engine, a)?, position(engine, b)?);
    with_tree!(py, engine, |tree| tree.lce(a, b))
}

#[pyfunction]
fn lcp(py: Python<'_>, engine: &Engine, number: Integer) -> Result<usize> {
    let row = row(engine, number)?;
    with_tree!(py, engine, |tree| tree.lcp(row))
}

/// Rows or positions.
fn all_within(engine: &Engine, numbers: &Bound<'_, PyAny>, what: &str) -> Result<Vec<usize>> {
    let mut all = Vec::<i64>::new();
    append_numbers(numbers, &mut all)?;
    all.into_iter().map(|number| Integer(number).within(0..engine.leaf_count(), what)).collect()
}

#[pyfunction]
fn lcp_array(py: Python<'_>, engine: &Engine, rows: Option<&Bound<'_, PyAny>>) -> Result<Numbers> {
    let rows = rows.map(|rows| all_within(engine, rows, "row")).transpose()?;
    let steps = rows.as_ref().map_or(engine.leaf_count(), |rows| rows.len() * LOOKUP_STEPS);
    with_index!(engine.index, |index| jobs::query(py, index, steps, move |index, job| {
        Ok(match rows {
            Some(rows) => tree_of(index).par_lcp_batch(&rows).into(),
            None => job.until_cancelled(tree_of(index).lcp_iter()).collect(),
        })
    }))
}

#[pyfunction]
fn suffix_array(py: Python<'_>, engine: &Engine, rows: Option<&Bound<'_, PyAny>>) -> Result<Numbers> {
    let Some(rows) = rows else { return positions(py, engine, 0..engine.leaf_count()) };
    let rows = all_within(engine, rows, "row")?;
    with_index!(engine.index, |index| jobs::query(py, index, rows.len() * LOOKUP_STEPS, move |index, _| {
        Ok(tree_of(index).suffix_array().par_position_batch(&rows).into())
    }))
}

#[pyfunction]
fn location(py: Python<'_>, engine: &Engine, number: Integer) -> Result<(usize, usize)> {
    let position = position(engine, number)?;
    let location = with_tree!(py, engine, |tree| tree.documents().location(position))?;
    Ok((location.document, location.offset))
}

#[pyfunction]
fn locations(engine: &Engine, numbers: &Bound<'_, PyAny>) -> Result<Numbers> {
    let positions = all_within(engine, numbers, "position")?;
    with_index!(engine.index, |index| jobs::query(numbers.py(), index, positions.len() / 8, move |index, _| {
        let locations = positions.into_iter().map(|position| tree_of(index).documents().location(position));
        Ok(locations.flat_map(|location| [location.document, location.offset]).collect())
    }))
}

#[pyfunction]
fn walk(
    py: Python<'_>,
    engine: &Bound<'_, Engine>,
    top: &Node,
    min_count: Natural,
    max_depth: Option<Natural>,
) -> Result<Numbers> {
    let top = top.of(engine.as_unbound())?;
    with_index!(engine.get().index, |index| jobs::query(py, index, top.leaf_count(), move |index, job| {
        let (mut nodes, mut table) = (tree_of(index).preorder(top).with_string_depths(), Numbers::default());
        while let Some((node, depth)) = nodes.next() {
            job.check_cancelled()?;
            if node.leaf_count() < min_count.0 || depth > at_most(max_depth) {
                nodes.skip_subtree();
            } else {
                table.extend([node.rows().start, node.leaf_count(), depth]);
            }
        }
        Ok(table)
    }))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(
        module,
        root,
        find,
        find_positions,
        find_substring,
        leaf,
        leaf_at,
        node_of_rows,
        node_by_id,
        node_count,
        lca,
        lce,
        lcp,
        lcp_array,
        suffix_array,
        location,
        locations,
        walk,
    )
}
