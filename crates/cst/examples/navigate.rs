//! Prints the suffix tree of a word, then moves through it by children, parents and suffix links.
//!
//! `cargo run -p wee-cst --example navigate [WORD]`

use wee_cst::{Node, SuffixTree};

fn main() -> wee_cst::Result<()> {
    let word = std::env::args().nth(1).unwrap_or_else(|| "mississippi".into());
    let tree = SuffixTree::new(&word)?;
    let label = |node: Node| tree.path_label(node).escape_ascii().to_string();

    for node in tree.preorder(tree.root()).skip(1) {
        let (indent, edge) = ("  ".repeat(tree.tree_depth(node) - 1), tree.edge_label(node));
        match tree.position(node) {
            Some(position) => println!("{indent}{}$ at {position}", edge.escape_ascii()),
            None => println!("{indent}{}", edge.escape_ascii()),
        }
    }

    // An internal node is a repeat, so the deepest is the longest.
    let repeats = tree.preorder(tree.root()).with_string_depths().filter(|(node, _)| !node.is_leaf());
    if let Some((longest, _)) = repeats.max_by_key(|&(_, depth)| depth) {
        println!("longest repeat: {} at {:?}", label(longest), tree.positions(longest));
        println!("its children: {:?}", Vec::from_iter(tree.children(longest).map(label)));
        println!("its ancestors: {:?}", Vec::from_iter(tree.ancestors(longest).skip(1).map(label)));
        let links = std::iter::successors(tree.suffix_link(longest), |&node| tree.suffix_link(node));
        println!("its suffix links: {:?}", Vec::from_iter(links.map(label)));
    }
    println!("matching statistics of \"sipping\": {:?}", tree.matching_statistics(b"sipping"));
    Ok(())
}
