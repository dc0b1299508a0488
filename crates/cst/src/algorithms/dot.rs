//! Drawings in Graphviz's DOT language.

use crate::{Node, SuffixTree};
use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};
use wee_csa::Symbol;

/// The most characters of a label that are shown, and the most tokens.
const MAX_CHARS: usize = 24;
const MAX_TOKENS: usize = 8;
/// Enough symbols to fill a label, and to tell that more follow.
const SPELLED: usize = 4 * (MAX_CHARS + 1);
const CUT: char = '…';

/// # Drawing
impl<S: Symbol> SuffixTree<S> {
    /// Draws the subtree of `node` for Graphviz's `dot`, breadth first up to `max_nodes` nodes; `node` is always one.
    /// A node whose children are not all drawn gets a note with the number of leaves left out.
    ///
    /// Leaves show their position, or in a collection their document and offset. Edges show up to 24 characters of
    /// UTF-8 or 8 tokens, and `$` for a terminator. A backslash, what cannot be printed and a part of a character are
    /// escaped as in Rust, so no text is taken for markup. A space at either end is shown as `␣`.
    /// The drawing is for people, and its details may change.
    ///
    /// Each node drawn takes one move, one [`string_depth`](Self::string_depth), three lookups and a few words of space.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_dot(&self, node: Node, max_nodes: usize, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "digraph suffix_tree {{\n  rankdir=LR;\n  ordering=out;")?;
        writeln!(out, "  node [shape=circle, width=0.15, label=\"\", fontname=monospace];")?;
        writeln!(out, "  edge [arrowsize=0.5, fontname=monospace];")?;
        if node != self.root() {
            writeln!(out, "  root [shape=point];")?;
        }
        // Each node with its parent's name and depth. The path to the top node is drawn as one edge.
        let mut waiting = VecDeque::from([(node, (node != self.root()).then(|| "root".to_owned()), 0)]);
        let mut room = max_nodes.saturating_sub(1);
        while let Some((node, parent, parent_depth)) = waiting.pop_front() {
            let (name, depth) = (format!("n{}_{}", node.start, node.end), self.string_depth(node));
            match self.position(node) {
                Some(position) => {
                    writeln!(out, "  {name} [shape=box, height=0.25, label={}];", quoted(&self.place(position)))?
                }
                None => writeln!(out, "  {name};")?,
            }
            if let Some(parent) = parent {
                writeln!(out, "  {parent} -> {name} [label={}];", quoted(&self.shown_edge(node, parent_depth, depth)))?;
            }
            let mut drawn_end = node.start;
            for child in self.children(node).take(room) {
                (room, drawn_end) = (room - 1, child.end);
                waiting.push_back((child, Some(name.clone()), depth));
            }
            if !node.is_leaf() && drawn_end < node.end {
                let leaves = node.end - drawn_end;
                let noun = if leaves == 1 { "leaf" } else { "leaves" };
                writeln!(out, "  {name}_rest [shape=plain, label=\"{leaves} more {noun}\"];")?;
                writeln!(out, "  {name} -> {name}_rest [style=dotted];")?;
            }
        }
        writeln!(out, "}}")?;
        out.flush()
    }

    fn place(&self, position: usize) -> String {
        let (documents, location) = (self.documents(), self.documents().location(position));
        match documents.name(location.document) {
            _ if documents.count() == 1 => position.to_string(),
            "" => format!("{}:{}", location.document, location.offset),
            name => format!("{}:{}", shown_text(name.as_bytes()), location.offset),
        }
    }

    fn shown_edge(&self, node: Node, parent_depth: usize, depth: usize) -> String {
        let end = depth - usize::from(node.is_leaf());
        let symbols = self.spell(node.start, parent_depth..end.min(parent_depth + SPELLED));
        let values = symbols.into_iter().map(Into::<u32>::into);
        let is_text = size_of::<S>() == 1;
        let mut shown = if is_text {
            shown_text(&Vec::from_iter(values.map(|byte| byte as u8)))
        } else {
            let cut = (values.len() > MAX_TOKENS).then(|| CUT.to_string());
            Vec::from_iter(values.take(MAX_TOKENS).map(|token| token.to_string()).chain(cut)).join(" ")
        };
        if node.is_leaf() {
            shown += if is_text || shown.is_empty() { "$" } else { " $" };
        }
        shown
    }
}

/// The start of `bytes` for a person to read, cut between characters.
fn shown_text(bytes: &[u8]) -> String {
    let mut units = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().copied().map(Err)))
        .peekable();
    let mut shown = String::new();
    for k in 0..MAX_CHARS {
        match units.next() {
            None => break,
            Some(Err(byte)) => shown += &format!("\\x{byte:02X}"),
            Some(Ok(' ')) if k == 0 || units.peek().is_none() => shown.push('␣'),
            Some(Ok(quote @ ('"' | '\''))) => shown.push(quote),
            Some(Ok(character)) if k == 0 => shown.extend(character.escape_debug()),
            // A combining mark is escaped only at the start of a string, where it has nothing to combine with.
            Some(Ok(character)) => shown.extend(format!(" {character}").escape_debug().skip(1)),
        }
    }
    shown.extend(units.next().map(|_| CUT));
    shown
}

/// A DOT string that Graphviz shows as `text`. It reads escapes and HTML entities even in plain labels.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
