//! The crates share a few names that are hidden from users. Each is a seam that a reader must learn, so they stay few.

use crate::modules::{Crate, has_attribute};
use crate::workspace::crate_roots;
use syn::{Item, Visibility};

const MOST_HIDDEN_NAMES: usize = 40;
/// The seam of reading and writing files is counted apart: the names of `wee-input`, and these two of `wee-bits`.
const MOST_NAMES_FOR_FILES: usize = 15;
const NAMES_FOR_FILES_IN_BITS: [&str; 2] = ["Controls", "Replacement"];

/// The names in hidden modules, and hidden free items and macros. Methods go with their types.
fn hidden_names(modules: &Crate) -> Result<Vec<String>, String> {
    let mut names = Vec::new();
    for (path, module) in &modules.0 {
        let is_inside_hidden = (1..=path.len()).any(|len| modules.0[&path[..len]].is_hidden);
        for item in &module.items {
            let (attributes, visibility, name) = match item {
                Item::Use(item) => (&item.attrs, &item.vis, None),
                Item::Const(item) => (&item.attrs, &item.vis, Some(&item.ident)),
                Item::Enum(item) => (&item.attrs, &item.vis, Some(&item.ident)),
                Item::Fn(item) => (&item.attrs, &item.vis, Some(&item.sig.ident)),
                Item::Static(item) => (&item.attrs, &item.vis, Some(&item.ident)),
                Item::Struct(item) => (&item.attrs, &item.vis, Some(&item.ident)),
                Item::Trait(item) => (&item.attrs, &item.vis, Some(&item.ident)),
                Item::Type(item) => (&item.attrs, &item.vis, Some(&item.ident)),
                Item::Macro(item) if has_attribute(&item.attrs, "doc", "hidden") => {
                    names.extend(item.ident.iter().map(|name| format!("{name}!")));
                    continue;
                }
                _ => continue,
            };
            let is_hidden = is_inside_hidden || has_attribute(attributes, "doc", "hidden");
            if !is_hidden || !matches!(visibility, Visibility::Public(_)) {
                continue;
            }
            match (name, item) {
                (_, Item::Use(item)) => names.extend(re_exported(&item.tree)?),
                (name, _) => names.extend(name.map(ToString::to_string)),
            }
        }
    }
    Ok(names)
}

fn re_exported(tree: &syn::UseTree) -> Result<Vec<String>, String> {
    use syn::UseTree::{Glob, Group, Name, Path, Rename};
    match tree {
        Path(path) if matches!(*path.tree, Glob(_)) => Err(format!("{}::* hides how many names cross", path.ident)),
        Glob(_) => Err("a glob hides how many names cross".into()),
        Path(path) => re_exported(&path.tree),
        Group(group) => {
            let lists = group.items.iter().map(re_exported);
            Ok(lists.collect::<Result<Vec<_>, _>>()?.concat())
        }
        Name(name) => Ok(vec![name.ident.to_string()]),
        Rename(rename) => Ok(vec![rename.rename.to_string()]),
    }
}

#[test]
fn few_hidden_names_cross_the_crates() {
    let of = |root: &std::path::PathBuf| {
        hidden_names(&Crate::read(root)).unwrap_or_else(|error| panic!("{}: {error}", root.display()))
    };
    let (input, others): (Vec<_>, Vec<_>) =
        crate_roots().into_iter().partition(|root| root.ends_with("input/src/lib.rs"));
    let (mut for_files, for_indexes): (Vec<_>, Vec<_>) =
        others.iter().flat_map(of).partition(|name| NAMES_FOR_FILES_IN_BITS.contains(&name.as_str()));
    for_files.extend(input.iter().flat_map(of));
    for (names, most) in [(for_indexes, MOST_HIDDEN_NAMES), (for_files, MOST_NAMES_FOR_FILES)] {
        assert!(names.len() <= most, "{} hidden names: {}", names.len(), names.join(" "));
    }
}

#[test]
fn hidden_names_are_counted_and_globs_refused() {
    let names = |source| hidden_names(&Crate::from_source(source));
    let source = "pub use a::Open; #[doc(hidden)] pub fn f() {} #[doc(hidden)] macro_rules! m { () => {} }
                  #[doc(hidden)] pub mod internal { pub use crate::a::{A, b::B as C}; pub mod more { pub struct D; } }";
    assert_eq!(names(source).unwrap(), ["f", "m!", "A", "C", "D"]);
    assert!(names("#[doc(hidden)] pub mod internal { pub use crate::a::*; }").is_err());
}
