//! The suffix array as builders see it: in sequential passes of blocks, so that it need never be held whole.

use crate::Resources;
use rayon::prelude::*;
use wee_bits::Result;

/// The rows that a source hands out at once, at most.
pub const BLOCK_ROWS: usize = 1 << 15;
/// The rows of one parallel task.
const TASK_ROWS: usize = 1 << 12;

/// Hands out the positions of all rows in order, as often as asked.
pub trait RowSource: Send {
    /// The number of rows.
    fn rows(&self) -> usize;

    /// Starts a pass. In the last one, the source may free what it has handed out.
    fn rewind(&mut self, last_pass: bool) -> Result<()>;

    /// Replaces `block` by the next positions, or empties it at the end of the pass.
    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()>;
}

/// One pass, not the last, on one thread.
pub fn for_each_block(
    source: &mut dyn RowSource,
    resources: &Resources,
    stage: &'static str,
    mut visit: impl FnMut(&[usize]),
) -> Result<()> {
    source.rewind(false)?;
    let (mut block, mut done) = (Vec::new(), 0);
    loop {
        resources.checkpoint(stage, done, source.rows())?;
        source.next_block(&mut block)?;
        if block.is_empty() {
            return Ok(());
        }
        visit(&block);
        done += block.len();
    }
}

/// The last pass. `map` runs on pieces in parallel, given the position of the row before each; meanwhile `fold`
/// takes the pieces of the block before, in order.
pub fn map_then_fold<T: Send>(
    source: &mut dyn RowSource,
    resources: &Resources,
    stage: &'static str,
    map: impl Fn(Option<usize>, &[usize]) -> T + Sync,
    mut fold: impl FnMut(&[usize], T) + Send,
) -> Result<()> {
    source.rewind(true)?;
    let (mut block, mut previous, mut mapped, mut done) = (Vec::new(), Vec::new(), Vec::new(), 0);
    loop {
        resources.checkpoint(stage, done, source.rows())?;
        source.next_block(&mut block)?;
        if block.is_empty() && previous.is_empty() {
            return Ok(());
        }
        let before = |task| if task == 0 { previous.last().copied() } else { Some(block[task * TASK_ROWS - 1]) };
        ((), mapped) = rayon::join(
            || previous.chunks(TASK_ROWS).zip(mapped).for_each(|(piece, value)| fold(piece, value)),
            || block.par_chunks(TASK_ROWS).enumerate().map(|(task, piece)| map(before(task), piece)).collect(),
        );
        done += previous.len();
        std::mem::swap(&mut block, &mut previous);
    }
}
