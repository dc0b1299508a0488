//! The suffix array as builders see it: in sequential passes of blocks, so that it need never be held whole.

use crate::tasks;
use crate::{Resources, Text};
use wee_bits::internal::{Alphabet, prefetch};
use wee_bits::{Result, Symbol};

/// The code of every terminator.
pub const TERMINATOR: u32 = 0;
/// The rows that a source hands out at once, at most.
pub const BLOCK_ROWS: usize = 1 << 15;
/// The rows of one parallel task.
pub const TASK_ROWS: usize = 1 << 12;
/// Threads wait for each other after a round, and one that fell asleep can take a millisecond to wake. So a long text
/// has about this many rounds, of up to so many blocks. A row in a round takes about 40 bytes.
const ROUNDS: usize = 256;
const MAX_ROUND_BLOCKS: usize = 8;
/// How many rows ahead the text is prefetched.
const AHEAD: usize = 32;

/// Hands out the positions of all rows in order, as often as asked.
pub trait RowSource: Send {
    /// The number of rows.
    fn rows(&self) -> usize;

    /// The bytes of a suffix array that it holds in memory.
    fn held_bytes(&self) -> usize {
        0
    }

    /// Whether memory is too short to build all parts of an index in one pass. Then the BWT comes first and the samples
    /// last, each from a pass of its own, and the source outlasts any number of last passes.
    fn takes_turns(&self) -> bool {
        false
    }

    /// Starts a pass. In the last one, the source may free what it has handed out.
    fn rewind(&mut self, last_pass: bool) -> Result<()>;

    /// Replaces `block` by the next positions, or empties it at the end of the pass.
    fn next_block(&mut self, block: &mut Vec<usize>) -> Result<()>;
}

/// Sets `codes` to the BWT of `positions`: [`TERMINATOR`], or one more than the alphabet index of the symbol before each.
pub fn read_bwt<S: Symbol>(text: &Text<'_, S>, alphabet: &Alphabet, positions: &[usize], codes: &mut [u32]) {
    // A loop that does nothing else keeps the most misses under way.
    let slots = text.slots();
    for (k, (position, code)) in positions.iter().zip(&mut *codes).enumerate() {
        if let Some(later) = positions.get(k + AHEAD) {
            prefetch(slots, later.wrapping_sub(1));
        }
        *code = slots.get(position.wrapping_sub(1)).map_or(0, |&symbol| symbol.into());
    }
    for (&position, code) in positions.iter().zip(codes) {
        let is_symbol = *code != 0 || text.before(position).is_some();
        *code = if is_symbol { alphabet.index_of(*code).map_or(TERMINATOR, |code| code + 1) } else { TERMINATOR };
    }
}

impl dyn RowSource + '_ {
    /// One pass, not the last, on one thread.
    pub fn for_each_block(
        &mut self,
        resources: &Resources,
        stage: &'static str,
        mut visit: impl FnMut(&[usize]),
    ) -> Result<()> {
        self.rewind(false)?;
        let (mut block, mut done) = (Vec::new(), 0);
        loop {
            resources.checkpoint(stage, done, self.rows())?;
            self.next_block(&mut block)?;
            if block.is_empty() {
                return Ok(());
            }
            visit(&block);
            done += block.len();
        }
    }

    /// The last pass. `map` runs on pieces in parallel, given the position of the row before each; meanwhile `fold`
    /// takes the pieces of the round before, in order.
    pub fn map_then_fold<T: Send>(
        &mut self,
        resources: &Resources,
        stage: &'static str,
        map: impl Fn(Option<usize>, &[usize]) -> T + Sync,
        mut fold: impl FnMut(&[usize], T) + Send,
    ) -> Result<()> {
        let fold_all =
            |(): &mut (), pieces: Vec<(&[usize], T)>| pieces.into_iter().for_each(|(piece, it)| fold(piece, it));
        self.map_then_fold_into(resources, stage, &mut (), map, fold_all, |(), _| Ok(()))
    }

    /// The same for a fold into `state`, which takes all pieces of a round at once and so can share them among threads.
    /// Between rounds, `watch` sees the state and the bytes that the source still holds.
    pub fn map_then_fold_into<State: Send, T: Send>(
        &mut self,
        resources: &Resources,
        stage: &'static str,
        state: &mut State,
        map: impl Fn(Option<usize>, &[usize]) -> T + Sync,
        mut fold: impl FnMut(&mut State, Vec<(&[usize], T)>) + Send,
        watch: impl Fn(&State, usize) -> Result<()>,
    ) -> Result<()> {
        self.rewind(true)?;
        let (mut round, mut previous, mut block) = (Vec::new(), Vec::new(), Vec::new());
        let (mut mapped, mut done) = (Vec::new(), 0);
        let most_blocks = if rayon::current_num_threads() > 1 { MAX_ROUND_BLOCKS } else { 1 };
        let blocks = (self.rows() / ROUNDS / BLOCK_ROWS).min(most_blocks);
        loop {
            resources.checkpoint(stage, done, self.rows())?;
            self.next_block(&mut round)?;
            for _ in 1..blocks {
                self.next_block(&mut block)?;
                round.extend_from_slice(&block);
            }
            watch(state, self.held_bytes())?;
            if round.is_empty() && previous.is_empty() {
                return Ok(());
            }
            let before = |task| if task == 0 { previous.last().copied() } else { Some(round[task * TASK_ROWS - 1]) };
            let pieces = round.chunks(TASK_ROWS).enumerate();
            ((), mapped) = tasks::join(
                || fold(state, previous.chunks(TASK_ROWS).zip(mapped).collect()),
                || tasks::map(pieces, |(task, piece)| map(before(task), piece)),
            );
            done += previous.len();
            std::mem::swap(&mut round, &mut previous);
        }
    }
}
