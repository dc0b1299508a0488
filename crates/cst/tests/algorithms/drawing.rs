use crate::model::{PROFILES, tree_of};
use wee_cst::{Collection, Node, Profile, SuffixTree, Symbol};

fn drawing<S: Symbol>(tree: &SuffixTree<S>, node: Node, max_nodes: usize) -> String {
    let mut dot = Vec::new();
    tree.write_dot(node, max_nodes, &mut dot).unwrap();
    String::from_utf8(dot).unwrap()
}

/// The labels of the lines that hold `marker`, as they are written.
fn labels<'a>(dot: &'a str, marker: &str) -> Vec<&'a str> {
    let label = |line: &'a str| line.split_once("label=\"")?.1.strip_suffix("\"];");
    dot.lines().filter(|line| line.contains(marker)).filter_map(label).collect()
}

/// The label of the path to the leaf of a whole text.
fn written<S: Symbol>(text: &[S]) -> String {
    let tree = tree_of(Profile::Fast, &[text]);
    labels(&drawing(&tree, tree.leaf_at(0), 1), " -> ").concat()
}

#[test]
fn a_tree_is_drawn_breadth_first() {
    for tree in PROFILES.map(|profile| tree_of(profile, &["banana"])) {
        let dot = drawing(&tree, tree.root(), usize::MAX);
        assert_eq!(labels(&dot, " -> "), ["$", "a", "banana$", "na", "$", "na", "$", "na$", "$", "na$"]);
        assert_eq!(labels(&dot, "shape=box"), ["6", "0", "5", "4", "2", "3", "1"]);
    }
}

#[test]
fn what_is_left_out_is_counted() {
    let tree = tree_of(Profile::Fast, &["banana"]);
    assert_eq!(labels(&drawing(&tree, tree.root(), 0), "_rest"), ["7 more leaves"]);
    assert_eq!(labels(&drawing(&tree, tree.root(), 3), "_rest"), ["3 more leaves", "3 more leaves"]);
    let dot = drawing(&tree, tree.find(b"an").unwrap(), 2);
    assert_eq!((labels(&dot, " -> "), labels(&dot, "_rest")), (vec!["ana", "$"], vec!["1 more leaf"]));
}

#[test]
fn any_text_stays_text() {
    assert_eq!(written(br#""]; x -> y ["#), r#"\"]; x -> y [$"#);
    assert_eq!(written(br"\N\"), r"\\\\N\\\\$");
    assert_eq!(written(b"<b>&lt;'"), "<b>&amp;lt;'$");
    assert_eq!(written(b"\0\n\x1b\xff"), r"\\0\\n\\u{1b}\\xFF$");
    assert_eq!(written("a\u{202e}\u{ffff}".as_bytes()), r"a\\u{202e}\\u{ffff}$");
    assert_eq!(written("\u{301}e\u{301}".as_bytes()), "\\\\u{301}e\u{301}$");
    assert_eq!(written(b" a b "), "␣a b␣$");
    assert_eq!(written(&[0, u32::MAX]), "0 4294967295 $");
    assert_eq!(written(&[7u32; 9]), "7 7 7 7 7 7 7 7 … $");
}

#[test]
fn labels_are_cut_between_characters() {
    assert_eq!(written("🌳".repeat(24).as_bytes()), "🌳".repeat(24) + "$");
    assert_eq!(written(format!("a{}", "🌳".repeat(99)).as_bytes()), format!("a{}…$", "🌳".repeat(23)));
    let tree = tree_of(Profile::Fast, &["abéabè"]);
    let dot = drawing(&tree, tree.find(b"ab").unwrap(), 3);
    assert_eq!(labels(&dot, " -> "), [r"ab\\xC3", r"\\xA8$", r"\\xA9abè$"]);
}

#[test]
fn leaves_of_a_collection_name_their_document() {
    let tree = SuffixTree::new(Collection::from_iter([("\"a\"", "xy"), ("", "y")])).unwrap();
    assert_eq!(labels(&drawing(&tree, tree.find(b"y").unwrap(), 3), "shape=box"), [r#"\"a\":1"#, "1:0"]);
}

#[test]
fn a_full_disk_is_an_error() {
    let tree = tree_of(Profile::Fast, &["banana"]);
    assert!(tree.write_dot(tree.root(), 99, &mut [0; 10][..]).is_err());
}
