//! Reads the modules of one crate, and finds where the names that they use are defined.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ExprLit, Item, ItemMod, ItemUse, Lit, Meta, UseTree, Visibility};

/// The segments of a path such as `crate::text::Text`.
type Segments = Vec<String>;

#[derive(Default)]
pub struct Module {
    pub items: Vec<Item>,
    /// Whether it is declared `#[doc(hidden)] pub`.
    pub is_hidden: bool,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Segments>,
    /// The paths that it imports or spells out. To re-export a name is not to use it.
    used: Vec<Segments>,
}

/// The modules by their paths, which start with `crate`. Those under `#[cfg(test)]` are left out.
pub struct Crate(pub BTreeMap<Segments, Module>);

impl Crate {
    pub fn read(root: &Path) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.add(vec!["crate".into()], parse(root), root.parent().unwrap(), false);
        modules
    }

    /// A crate whose modules are all written inline.
    pub fn from_source(source: &str) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.add(vec!["crate".into()], syn::parse_file(source).unwrap().items, Path::new(""), false);
        modules
    }

    fn add(&mut self, path: Segments, items: Vec<Item>, folder: &Path, is_hidden: bool) {
        // Two files may stand for one module, under opposite `cfg`s.
        let mut module = Module { is_hidden, ..self.0.remove(&path).unwrap_or_default() };
        for item in &items {
            module.visit_item(item);
            let Item::Mod(child) = item else { continue };
            if has_attribute(&child.attrs, "cfg", "test") {
                continue;
            }
            let name = child.ident.to_string();
            let own_folder = folder.join(&name);
            let child_items = match &child.content {
                Some((_, inline)) => inline.clone(),
                None => parse(&file_of(child, folder)),
            };
            let is_hidden = matches!(child.vis, Visibility::Public(_)) && has_attribute(&child.attrs, "doc", "hidden");
            self.add([&path[..], &[name]].concat(), child_items, &own_folder, is_hidden);
        }
        module.items.extend(items);
        self.0.insert(path, module);
    }

    /// The other modules that define a name which `module` uses.
    pub fn imports(&self, module: &[String]) -> BTreeSet<Segments> {
        let homes = self.0[module].used.iter().filter_map(|path| self.home(module, path));
        homes.filter(|home| home != module).collect()
    }

    /// The module that defines what `path` means in `module`, unless that belongs to another crate.
    fn home(&self, module: &[String], path: &[String]) -> Option<Segments> {
        let first = path[0].as_str();
        let is_local = matches!(first, "crate" | "super" | "self")
            || self.0[module].aliases.contains_key(first)
            || (path.len() > 1 && self.child(module, first).is_some());
        is_local.then(|| self.follow(module, path))?
    }

    fn follow(&self, module: &[String], path: &[String]) -> Option<Segments> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        match (first.as_str(), self.child(module, first), self.0[module].aliases.get(first)) {
            ("crate", ..) => self.follow(&module[..1], rest),
            ("super", ..) => self.follow(&module[..module.len() - 1], rest),
            ("self", ..) => self.follow(module, rest),
            (_, Some(child), _) => self.follow(&child, rest),
            // `use other_crate;` and `use other_crate::other_crate;` name themselves.
            (_, _, Some(alias)) if alias[0] == *first => None,
            (_, _, Some(alias)) => self.home(module, &[alias, rest].concat()),
            _ => Some(module.to_vec()),
        }
    }

    fn child(&self, module: &[String], name: &str) -> Option<Segments> {
        Some([module, &[name.into()]].concat()).filter(|child| self.0.contains_key(child))
    }
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree, is_re_export: bool) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Path(path) => return self.add_use(&with(&path.ident), &path.tree, is_re_export),
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(prefix, tree, is_re_export));
            }
            UseTree::Glob(_) => (None, [prefix, &["self".into()]].concat()),
            UseTree::Name(name) if name.ident == "self" => (prefix.last().cloned(), with(&name.ident)),
            UseTree::Name(name) => (Some(name.ident.to_string()), with(&name.ident)),
            UseTree::Rename(rename) => (Some(rename.rename.to_string()), with(&rename.ident)),
        };
        self.aliases.extend(name.map(|name| (name, path.clone())));
        self.used.extend((!is_re_export).then_some(path));
    }
}

impl Visit<'_> for Module {
    /// A child is a module of its own.
    fn visit_item_mod(&mut self, _: &ItemMod) {}

    /// `pub(crate)` and `pub(super)` import nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&[], &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }
}

/// Whether one of `attributes` is `#[name(argument)]`.
pub fn has_attribute(attributes: &[Attribute], name: &str, argument: &str) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) => list.path.is_ident(name) && list.tokens.to_string() == argument,
        _ => false,
    })
}

fn file_of(module: &ItemMod, folder: &Path) -> PathBuf {
    let named = module.attrs.iter().find_map(|attribute| match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(file), .. }) if attribute.path().is_ident("path") => Some(file.value()),
        _ => None,
    });
    let file = folder.join(named.unwrap_or_else(|| format!("{}.rs", module.ident)));
    if file.exists() { file } else { file.with_extension("").join("mod.rs") }
}

fn parse(file: &Path) -> Vec<Item> {
    let source = std::fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    syn::parse_file(&source).unwrap_or_else(|error| panic!("{}: {error}", file.display())).items
}
