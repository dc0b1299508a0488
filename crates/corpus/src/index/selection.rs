//! Documents that a person names.

use super::Index;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use wee_cst::Symbol;
use wee_input::{Error, Result};

/// The documents that have one of some names, or came from one of some files. Setters add to it, in time linear in what
/// they are given.
///
/// ```
/// use wee_corpus::{Index, Selection};
/// use wee_cst::{Collection, SuffixTree};
///
/// let index = Index::new(SuffixTree::new(Collection::from_iter([("a", "fig"), ("b", "pear"), ("a", "plum")]))?)?;
/// assert_eq!(index.select(&Selection::new().names(["a"]))?, [0, 2]);
/// assert!(index.select(&Selection::new().names(["c"])).is_err());
/// # Ok::<(), wee_corpus::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Selection {
    names: Vec<String>,
    files: Vec<PathBuf>,
}

impl Selection {
    /// No document.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds every document that has one of `names`.
    pub fn names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names.extend(names.into_iter().map(Into::into));
        self
    }

    /// Adds the documents of `files`, which are spelled as in [`Index::files`] and need not exist any more. A folder or
    /// an archive stands for all files in it.
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.files.extend(files.into_iter().map(Into::into));
        self
    }
}

fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
}

impl<S: Symbol> Index<S> {
    /// The numbers of the documents of `selection`, in order. Time linear in the names of all documents if it has
    /// names, and that of [`files`](Self::files) if it has files. [`Selection`] has an example.
    ///
    /// # Errors
    /// `InvalidOptions` if a name or file has no document; those of `files`.
    pub fn select(&self, selection: &Selection) -> Result<Vec<usize>> {
        let mut documents = Vec::new();
        if !selection.names.is_empty() {
            let mut found = HashMap::<&str, bool>::from_iter(selection.names.iter().map(|name| (&**name, false)));
            for document in self.documents() {
                if let Some(is_found) = found.get_mut(&*self.document_name(document)) {
                    *is_found = true;
                    documents.push(document);
                }
            }
            if let Some(name) = selection.names.iter().find(|name| !found[name.as_str()]) {
                let first = self.document_name(self.documents().start);
                return Err(Error::options(format_args!("no document is named {name:?}; the first is {first:?}")));
            }
        }
        if !selection.files.is_empty() {
            let mut found =
                HashMap::<&Path, bool>::from_iter(selection.files.iter().map(|it| (without_dot(it), false)));
            let runs = self.files()?;
            for (file, run) in &runs {
                for path in without_dot(Path::new(file)).ancestors().filter(|path| !path.as_os_str().is_empty()) {
                    if let Some(is_found) = found.get_mut(path) {
                        *is_found = true;
                        documents.extend(run.clone());
                    }
                }
            }
            if let Some(file) = selection.files.iter().find(|file| !found[without_dot(file)]) {
                let first = runs.first().map_or("", |(first, _)| first);
                let cause = format_args!("no document came from {file:?}; the first came from {first:?}");
                return Err(Error::options(cause).remedy("spell the path as the build was given it"));
            }
        }
        documents.sort_unstable();
        documents.dedup();
        Ok(documents)
    }
}
