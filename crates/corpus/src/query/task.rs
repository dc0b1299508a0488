//! What a kind of answer is given to work on.

use super::found::Found;
use super::matching::Matcher;
use super::search::Search;
use super::strands::Complement;
use crate::index::Shard;
use wee_cst::{Resources, SuffixTree, Symbol};
use wee_input::Result;

/// Some patterns of a query, and one shard.
pub struct Task<'a, S> {
    pub patterns: &'a [&'a [S]],
    pub search: Search,
    pub resources: &'a Resources,
    /// Present if both strands are searched.
    pub complement: Option<&'a Complement>,
    pub shard: &'a Shard<S>,
    /// The shard's place among those that are open.
    pub slot: usize,
    pub(super) matcher: &'a Matcher<'a, S>,
}

impl<S: Symbol> Task<'_, S> {
    pub fn tree(&self) -> &SuffixTree<S> {
        self.shard.tree()
    }

    /// Hands `visit` all occurrences of each pattern, with the pattern's index. `locates` says whether all their
    /// positions will be needed.
    pub fn find(&self, locates: bool, visit: &mut dyn FnMut(usize, Found)) -> Result<()> {
        self.matcher.find(self.tree(), locates, self.resources, &mut |pattern, found| {
            visit(pattern, Found { shard: self.slot as u32, ..found });
        })
    }

    /// What [`find`](Self::find) gives, by pattern.
    pub fn find_all(&self, locates: bool) -> Result<Vec<Vec<Found>>> {
        let mut all = vec![Vec::new(); self.patterns.len()];
        self.find(locates, &mut |pattern, found| all[pattern].push(found))?;
        Ok(all)
    }
}
