//! Induces the order of all suffixes from that of the LMS suffixes.
//!
//! Suffixes that start with one symbol are ordered by what follows it, and the falling ones come first. So a pass up
//! the rows can append each falling suffix to its symbol's queue when it meets the suffix after it, and a pass down
//! does the same for the rising ones. A queue is written straight to the rows that it will occupy.

use super::lms::LmsSuffixes;
use crate::rows::{BLOCK_ROWS, TASK_ROWS, read_bwt};
use crate::sort::scratch::Scratch;
use crate::tasks;
use crate::{Resources, Text};
use std::ops::Range;
use wee_bits::internal::Alphabet;
use wee_bits::{Result, Symbol};

const FALLING: &str = "placing falling suffixes";
const RISING: &str = "placing rising suffixes";

fn buffer_len(count: usize) -> usize {
    (count / 32).clamp(16, BLOCK_ROWS).min(count)
}

/// The memory of the queues, for codes of these counts.
pub fn queue_bytes(counts: &[usize]) -> usize {
    counts.iter().map(|&count| size_of::<Queue>() + 64 + size_of::<usize>() * buffer_len(count)).sum()
}

struct Queue {
    /// Those of all suffixes that start with its symbol.
    rows: Range<usize>,
    /// How many positions are in the file, and how many have been handed out.
    written: usize,
    taken: usize,
    /// The positions after the written ones.
    buffer: Vec<usize>,
}

struct Queues<'a> {
    file: &'a mut Scratch,
    queues: Vec<Queue>,
    /// Whether they fill their rows from the end.
    downwards: bool,
}

impl Queues<'_> {
    /// Queues the suffix before each of a batch, if it starts with one of the `accepted` codes.
    fn push(&mut self, batch: &mut Batch, accepted: &Range<u32>) -> Result<()> {
        let (positions, codes, mut kept) = (&mut batch.positions[..], &mut batch.codes[..], 0);
        for k in 0..positions.len() {
            // A terminator wraps to a code that is never accepted.
            let code = codes[k].wrapping_sub(1);
            (positions[kept], codes[kept]) = (positions[k], code);
            kept += usize::from(code.wrapping_sub(accepted.start) < accepted.end - accepted.start);
        }
        for (position, &code) in positions[..kept].iter().zip(&*codes) {
            let buffer = &self.queues[code as usize].buffer;
            if buffer.len() == buffer.capacity() {
                self.flush(code as usize)?;
            }
            self.queues[code as usize].buffer.push(position - 1);
        }
        Ok(())
    }

    fn flush(&mut self, code: usize) -> Result<()> {
        let Queue { rows, written, buffer, .. } = &mut self.queues[code];
        *written += buffer.len();
        if self.downwards {
            self.file.write(rows.end - *written, buffer.drain(..).rev())
        } else {
            self.file.write(rows.start + *written - buffer.len(), buffer.drain(..))
        }
    }

    /// Replaces `positions` by the next ones of a queue, if it has any for now.
    fn take(&mut self, code: usize, positions: &mut Vec<usize>) -> Result<()> {
        let Queue { rows, written, taken, buffer } = &mut self.queues[code];
        let end = (*taken + BLOCK_ROWS).min(*written);
        if *taken >= *written {
            positions.clear();
            positions.extend(&buffer[*taken - *written..]);
        } else if self.downwards {
            self.file.read(rows.end - end..rows.end - *taken, positions)?;
            positions.reverse();
        } else {
            self.file.read(rows.start + *taken..rows.start + end, positions)?;
        }
        *taken += positions.len();
        Ok(())
    }
}

/// Suffixes in the order of a pass, and their BWT.
#[derive(Default)]
struct Batch {
    positions: Vec<usize>,
    codes: Vec<u32>,
}

/// Replaces its second argument by the next positions, or empties it if there are none for now.
type Feed<'f> = &'f mut dyn FnMut(&mut Queues<'_>, &mut Vec<usize>) -> Result<()>;

struct Inducer<'a> {
    queues: Queues<'a>,
    /// Reads the BWT of some positions.
    look_up: &'a (dyn Fn(&[usize], &mut [u32]) + Sync),
    batches: [Batch; 2],
    /// The rows that the pass has left behind, those of the last report, and all.
    done: usize,
    reported: usize,
    rows: usize,
    resources: &'a Resources,
}

impl Inducer<'_> {
    /// Visits what `feed` hands out, until it has no more even after those. One batch is queued while the text is
    /// read for the next.
    fn visit(&mut self, accepted: Range<u32>, feed: Feed<'_>) -> Result<()> {
        let Self { queues, look_up, batches: [ready, next], .. } = self;
        loop {
            feed(queues, &mut next.positions)?;
            next.codes.resize(next.positions.len(), 0);
            if next.positions.len() >= TASK_ROWS {
                let chunks = next.positions.chunks(TASK_ROWS).zip(next.codes.chunks_mut(TASK_ROWS));
                let read_text = || tasks::for_each(chunks, |(positions, codes)| look_up(positions, codes));
                tasks::join(|| queues.push(ready, &accepted), read_text).0?;
            } else if next.positions.is_empty() && ready.positions.is_empty() {
                return Ok(());
            } else {
                queues.push(ready, &accepted)?;
                look_up(&next.positions, &mut next.codes);
            }
            self.done += ready.positions.len();
            if self.done - self.reported >= BLOCK_ROWS {
                self.reported = self.done;
                self.resources.checkpoint(if queues.downwards { RISING } else { FALLING }, self.done, self.rows)?;
            }
            std::mem::swap(ready, next);
        }
    }

    /// Visits a queue to its end, and writes all of it. Returns its length.
    fn drain(&mut self, code: usize, accepted: Range<u32>) -> Result<usize> {
        self.visit(accepted, &mut |queues, positions| queues.take(code, positions))?;
        self.queues.flush(code)?;
        Ok(self.queues.queues[code].written)
    }
}

fn take_front(range: &mut Range<usize>) -> Range<usize> {
    let start = range.start;
    range.start += range.len().min(BLOCK_ROWS);
    start..range.start
}

fn take_back(range: &mut Range<usize>) -> Range<usize> {
    let end = range.end;
    range.end -= range.len().min(BLOCK_ROWS);
    range.end..end
}

/// Writes the positions of all rows to `file`.
pub fn induce<S: Symbol>(
    text: &Text<'_, S>,
    alphabet: &Alphabet,
    counts: &[usize],
    mut lms_suffixes: LmsSuffixes,
    file: &mut Scratch,
    resources: &Resources,
) -> Result<()> {
    let look_up = |positions: &[usize], codes: &mut [u32]| read_bwt(text, alphabet, positions, codes);
    let (documents, codes) = (text.documents(), counts.len() as u32);
    let queues = counts.iter().scan(documents.count(), |end, &count| {
        *end += count;
        Some(Queue { rows: *end - count..*end, written: 0, taken: 0, buffer: Vec::with_capacity(buffer_len(count)) })
    });
    let queues = Queues { file, queues: queues.collect(), downwards: false };
    let rows = documents.position_count();
    let mut inducer =
        Inducer { queues, look_up: &look_up, batches: Default::default(), done: 0, reported: 0, rows, resources };

    let mut terminators = 0..documents.count();
    inducer.visit(0..codes, &mut |queues, positions| {
        let rows = take_front(&mut terminators);
        positions.clear();
        positions.extend(rows.clone().map(|document| documents.range(document).end));
        queues.file.write(rows.start, positions.iter().copied())
    })?;
    let (mut falling, mut indices) = (Vec::with_capacity(counts.len()), 0..0);
    for (code, count) in (0..codes).zip(lms_suffixes.counts) {
        falling.push(inducer.drain(code as usize, code..codes)?);
        indices.end += count;
        inducer
            .visit(code..codes, &mut |_, positions| lms_suffixes.positions.read(take_front(&mut indices), positions))?;
        inducer.done = inducer.queues.queues[code as usize].rows.end;
    }
    drop(lms_suffixes.positions);
    resources.checkpoint(FALLING, rows, rows)?;

    (inducer.queues.downwards, inducer.done, inducer.reported) = (true, 0, 0);
    inducer.queues.queues.iter_mut().for_each(|queue| (queue.written, queue.taken) = (0, 0));
    for (code, falling) in (0..codes).zip(falling).rev() {
        inducer.drain(code as usize, 0..code + 1)?;
        let start = inducer.queues.queues[code as usize].rows.start;
        let mut rows = start..start + falling;
        inducer.visit(0..code, &mut |queues, positions| {
            queues.file.read(take_back(&mut rows), positions).map(|()| positions.reverse())
        })?;
    }
    resources.checkpoint(RISING, rows, rows)
}
