//! Builds a [`CodeSequence`], and chooses its form.

use super::blocks_builder::LONG_RUN;
use super::codes::CodeSequence;
use super::dense::DenseBuilder;
use super::levels::LevelsBuilder;
use super::run_length::RunLength;
use super::run_lines::RunLines;
use crate::Space;
use crate::profile::Layout;
use crate::structures::bisect::partition_point;

/// The symbols that are decoded at a time: whole blocks.
const CHUNK: usize = 1 << 14;

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for a build")]
enum FormBuilder {
    Levels(LevelsBuilder),
    Dense(DenseBuilder),
}

/// Takes the codes of a [`CodeSequence`] in order.
#[derive(Debug)]
pub struct CodeSequenceBuilder {
    form: FormBuilder,
    layout: Layout,
    code_count: usize,
    /// Whether four codes make up three quarters of it.
    is_like_genome: bool,
    runs: usize,
    last: Option<u32>,
}

impl CodeSequenceBuilder {
    /// For a sequence in which code `c` occurs `counts[c]` times.
    pub fn new(counts: &[usize], layout: Layout) -> Self {
        let dense = DenseBuilder::new(counts, layout).map(FormBuilder::Dense);
        let form = dense.unwrap_or_else(|| FormBuilder::Levels(LevelsBuilder::new(counts, layout)));
        let mut sorted = counts[..counts.len().min(256)].to_vec();
        sorted.sort_unstable();
        let is_like_genome = 4 * sorted.iter().rev().take(4).sum::<usize>() >= 3 * counts.iter().sum::<usize>();
        Self { form, layout, code_count: counts.len(), is_like_genome, runs: 0, last: None }
    }

    /// For a sequence like `sample`: the bytes that building it takes, those that it holds beside them for a while, and
    /// those of the result. If it ends as runs, those take up to two thirds of the first figure more.
    pub fn measure(sample: &[u32], code_count: usize, layout: Layout) -> [usize; 3] {
        LevelsBuilder::measure(sample, code_count, layout)
    }

    /// Appends codes.
    pub fn push(&mut self, codes: &[u32]) {
        let Some(&first) = codes.first() else { return };
        match &mut self.form {
            FormBuilder::Levels(levels) => levels.push(codes),
            FormBuilder::Dense(dense) => dense.push(codes),
        }
        self.runs += usize::from(self.last != Some(first)) + codes.windows(2).filter(|pair| pair[0] != pair[1]).count();
        self.last = codes.last().copied();
    }

    /// The bytes that it holds.
    pub fn held_bytes(&self) -> usize {
        match &self.form {
            FormBuilder::Levels(levels) => levels.held_bytes(),
            FormBuilder::Dense(dense) => dense.held_bytes(),
        }
    }

    /// The sequence. Blocks give way to runs if that saves a third, which pays for the runs' extra cache misses.
    /// A genome that would have had two bits a symbol but for its long runs takes lines of runs, which suit batches.
    pub fn finish(self) -> CodeSequence {
        let levels = match self.form {
            FormBuilder::Levels(levels) => CodeSequence::Levels(levels.finish()),
            FormBuilder::Dense(dense) => CodeSequence::Dense(dense.finish()),
        };
        let as_runs = RunLength::expected_bytes(levels.count(), self.code_count, self.runs);
        let saves_a_third = self.layout != Layout::Wavelet && 3 * as_runs <= 2 * Space::of(&levels).bytes();
        let wants_lines = matches!(self.layout, Layout::BlocksOrLines(_))
            && self.is_like_genome
            && (1..=levels.count() / LONG_RUN).contains(&self.runs);
        if !saves_a_third && !wants_lines {
            return levels;
        }
        let runs = RunLength::new(levels.count(), self.code_count, runs_of(&levels, self.runs));
        match RunLines::common_codes(&runs, self.code_count) {
            Some(common) => {
                drop(levels);
                CodeSequence::RunLines(RunLines::new(&runs, self.code_count, common))
            }
            None if saves_a_third => CodeSequence::Runs(runs),
            None => levels,
        }
    }
}

/// The code and the first position of each of the `count` runs of `levels`.
fn runs_of(levels: &CodeSequence, count: usize) -> impl ExactSizeIterator<Item = (u32, usize)> {
    let (mut next, mut held, mut first_held) = (0, Vec::new(), 0);
    (0..count).map(move |_| {
        let start = next;
        let Some(blocks) = levels.lone_blocks() else {
            let code = levels.lf(start).0;
            next = end_of_run(levels, code, start);
            return (code, start);
        };
        let mut code = None;
        while next < levels.count() {
            if next == first_held + held.len() {
                first_held = next;
                held.resize(CHUNK.min(levels.count() - next), 0);
                blocks.decode(next, &mut held);
            }
            let rest = &held[next - first_held..];
            let own = *code.get_or_insert(rest[0]);
            let len = rest.iter().take_while(|&&digit| digit == own).count();
            next += len;
            if len < rest.len() {
                break;
            }
        }
        (code.expect("a run has a symbol").into(), start)
    })
}

/// Where the run of `code` that starts at `start` ends, in O(log length) queries.
fn end_of_run(levels: &CodeSequence, code: u32, start: usize) -> usize {
    let reaches =
        |last: usize| last < levels.count() && levels.backward_step(code, start..last + 1).len() > last - start;
    let mut len = 1;
    while reaches(start + 2 * len - 1) {
        len *= 2;
    }
    partition_point(start + len..start + 2 * len - 1, reaches)
}
