//! The optional tables, for tree depths and for node ids.

use crate::Node;
use crate::forks::{Forks, Siblings};
use crate::walk::{Step, Steps};
use wee_bits::internal::{MinTree, MinTreeBuilder};
use wee_bits::{RankSelect, Result, stored};

/// The steps of the walk between two looks at its memory.
const WATCHED_STEPS: usize = 1 << 12;

type Watch<'a> = &'a dyn Fn(usize) -> Result<()>;

#[derive(Clone, Debug, Default)]
pub struct Supports {
    /// The tree depth of each fork's node. They nest as the string depths do, so the same searches apply.
    pub tree_depths: Option<MinTree>,
    /// The row of each internal node's first fork.
    pub first_forks: Option<RankSelect>,
}

stored!(Supports { tree_depths, first_forks });

impl Supports {
    /// Builds the tables that are asked for, in one walk. `watch` is told the bytes that this takes, as it grows.
    pub fn new(forks: &dyn Forks, rows: usize, tree_depths: bool, node_ids: bool, watch: Watch<'_>) -> Result<Self> {
        let mut steps = Steps::new(Node::new(0..rows));
        Self::from_steps(std::iter::from_fn(|| steps.next(forks)), rows, tree_depths, node_ids, watch)
    }

    pub fn from_steps(
        steps: impl Iterator<Item = Step>,
        rows: usize,
        tree_depths: bool,
        node_ids: bool,
        watch: Watch<'_>,
    ) -> Result<Self> {
        let mut depths = tree_depths.then(|| MinTreeBuilder::new(rows));
        let mut words = node_ids.then(|| vec![0u64; rows / 64 + 24]);
        let (mut depth, mut last_start) = (0usize, None);
        for (count, step) in steps.enumerate() {
            if count % WATCHED_STEPS == 0 {
                let tables = depths.as_ref().map_or(0, MinTreeBuilder::held_bytes) + usize::from(node_ids) * rows / 8;
                watch(tables + depth * size_of::<Siblings>())?;
            }
            let Step::Enter(node) = step else {
                depth -= 1;
                continue;
            };
            // A node that starts where the one before it did is that one's first child.
            match (last_start.replace(node.start) == Some(node.start), &mut words, &mut depths) {
                (true, Some(words), _) => words[node.end / 64] |= 1 << (node.end % 64),
                (false, _, Some(depths)) => depths.push(depth.saturating_sub(1)),
                _ => (),
            }
            depth += 1;
        }
        let first_forks = words.map(|words| RankSelect::from_words(words, rows).expect("there is a bit for each row"));
        Ok(Self { tree_depths: depths.map(MinTreeBuilder::finish), first_forks })
    }
}
