//! No module uses, however indirectly, a module that uses it. So there is an order in which to read them.

use crate::modules::Crate;
use crate::workspace::crate_roots;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

type Graph = BTreeMap<String, BTreeSet<String>>;

/// The shortest circle through each module that lies on one, without repeats.
fn circles(modules: &Crate) -> BTreeSet<String> {
    let imports = |module| modules.imports(module).iter().map(|other| other.join("::")).collect();
    let graph: Graph = modules.0.keys().map(|module| (module.join("::"), imports(module))).collect();
    let describe = |mut circle: Vec<&str>| {
        let first = (0..circle.len()).min_by_key(|&index| circle[index]).unwrap();
        circle.rotate_left(first);
        format!("{} -> {}", circle.join(" -> "), circle[0])
    };
    graph.keys().filter_map(|start| shortest_circle(&graph, start)).map(describe).collect()
}

fn shortest_circle<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut paths, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(path) = paths.pop_front() {
        for next in &graph[path[path.len() - 1]] {
            if next == start {
                return Some(path);
            }
            if seen.insert(next) {
                paths.push_back([&path[..], &[next]].concat());
            }
        }
    }
    None
}

#[test]
fn no_crate_has_an_import_circle() {
    let mut found = String::new();
    for root in crate_roots() {
        for circle in circles(&Crate::read(&root)) {
            found += &format!("\n{}: {circle}", root.display());
        }
    }
    assert!(found.is_empty(), "move what these modules share into a module below them:{found}");
}

#[test]
fn circles_are_found_however_they_are_spelt() {
    let found = |source| Vec::from_iter(circles(&Crate::from_source(source)));
    for source in [
        "mod a { use crate::b::B; pub struct A; } mod b { use super::{a::{self}}; pub struct B; }",
        "mod a { pub struct A(crate::B); } mod b { use crate::Renamed; } pub use a::A as Renamed; pub use b::B;",
        "mod a { use crate::b::*; } mod b { fn f() { super::a::g() } }",
    ] {
        assert_eq!(found(source), ["crate::a -> crate::b -> crate::a"], "{source}");
    }
    assert_eq!(found("mod a { use super::Top; } pub use a::A; struct Top(A);"), ["crate -> crate::a -> crate"]);
    // To re-export a name is not to use it, and unit tests may use anything.
    assert!(found("mod a { use super::Top; } pub use a::A; struct Top;").is_empty());
    assert!(found("mod a { use crate::b::B; } mod b { #[cfg(test)] mod tests { use crate::a::A; } }").is_empty());
}
