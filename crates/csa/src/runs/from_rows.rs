//! The runs of a text whose suffixes are sorted.

use super::list::BwtRuns;
use crate::resources::scramble;
use crate::rows::{RowSource, TASK_ROWS, TERMINATOR, read_bwt};
use crate::tasks;
use crate::{Resources, Text};
use wee_bits::internal::Alphabet;
use wee_bits::{Result, Symbol};

/// One row in this many is tested first, at uneven steps, since even ones could match the number of copies.
const SAMPLED_ROWS: usize = 256;

pub fn starts_run(previous: u32, code: u32) -> bool {
    (code != previous) | (code == TERMINATOR)
}

/// How many runs start in `codes`, which follow `previous`. Before the first row, pass a terminator.
pub fn count_runs(previous: u32, codes: &[u32]) -> usize {
    let first = codes.first().is_some_and(|&code| starts_run(previous, code));
    usize::from(first) + codes.windows(2).filter(|pair| starts_run(pair[0], pair[1])).count()
}

/// The `count` runs, from the last pass over `source`. The build holds `held` bytes.
pub fn runs_of_rows<S: Symbol>(
    text: &Text<'_, S>,
    alphabet: &Alphabet,
    source: &mut dyn RowSource,
    count: usize,
    resources: &Resources,
    held: usize,
) -> Result<BwtRuns> {
    resources.require(held + source.held_bytes() + BwtRuns::bytes(count))?;

    let mut runs = BwtRuns::new(text.documents().for_index()?, alphabet.clone());
    // The rows of a piece at which runs start, with their codes and LCP values. Comparing the suffixes at all of them
    // reads O(n log n) symbols (Kärkkäinen, Manzini and Puglisi).
    let heads_of = |before: Option<usize>, piece: &[usize]| {
        let positions = Vec::from_iter(before.into_iter().chain(piece.iter().copied()));
        let mut codes = vec![TERMINATOR; positions.len()];
        read_bwt(text, alphabet, &positions, &mut codes);
        let heads = (1..positions.len()).filter(|&k| starts_run(codes[k - 1], codes[k]));
        let heads = heads.map(|k| {
            (k - usize::from(before.is_some()), codes[k], text.shared_by([positions[k - 1], positions[k]], 0))
        });
        Vec::from_iter(before.is_none().then(|| (0, codes[0], 0)).into_iter().chain(heads))
    };
    let (mut row, mut last) = (0, 0);
    source.map_then_fold(resources, "gathering runs", heads_of, |piece, heads| {
        for (k, code, lcp) in heads {
            runs.start(code, row + k, [if k == 0 { last } else { piece[k - 1] }, piece[k]], lcp);
        }
        (row, last) = (row + piece.len(), piece[piece.len() - 1]);
    })?;
    runs.end(last);
    Ok(runs)
}

/// Whether a sample of the rows shows that the runs are far too many. It is much quicker than to count them.
fn has_many_runs<S: Symbol>(
    text: &Text<'_, S>,
    alphabet: &Alphabet,
    source: &mut dyn RowSource,
    resources: &Resources,
) -> Result<bool> {
    source.rewind(false)?;
    let (mut positions, mut last, mut done, mut heads) = (Vec::new(), 0, 0usize, 0);
    while done < source.rows() {
        resources.checkpoint("counting runs", done, source.rows())?;
        source.next_block(&mut positions)?;
        let groups = done / SAMPLED_ROWS..(done + positions.len()).div_ceil(SAMPLED_ROWS);
        let rows = groups.map(|group| group * SAMPLED_ROWS + scramble(scramble(group as u64)) as usize % SAMPLED_ROWS);
        let sampled = rows.map(|row| row.wrapping_sub(done)).filter(|&k| k < positions.len());
        let pairs = Vec::from_iter(sampled.flat_map(|k| [if k == 0 { last } else { positions[k - 1] }, positions[k]]));
        let mut codes = vec![TERMINATOR; pairs.len()];
        read_bwt(text, alphabet, &pairs, &mut codes);
        heads += codes.chunks(2).filter(|pair| starts_run(pair[0], pair[1])).count();
        (last, done) = (positions[positions.len() - 1], done + positions.len());
    }
    Ok(heads.saturating_sub(4 * heads.isqrt()) * SAMPLED_ROWS > BwtRuns::max_count(done) * 9 / 8)
}

/// Counts the runs, and gives up as soon as they are too many. It also gives the positions of those heads that are
/// `wanted`.
pub fn count_if_few<S: Symbol>(
    text: &Text<'_, S>,
    alphabet: &Alphabet,
    source: &mut dyn RowSource,
    resources: &Resources,
    wanted: impl Fn(usize) -> bool + Sync,
) -> Result<Option<(usize, Vec<usize>)>> {
    if has_many_runs(text, alphabet, source, resources)? {
        return Ok(None);
    }
    source.rewind(false)?;
    let (mut positions, mut last) = (Vec::new(), None);
    let (mut count, mut done, mut kept) = (0, 0, Vec::new());
    while count <= BwtRuns::max_count(source.rows()) {
        resources.checkpoint("counting runs", done, source.rows())?;
        source.next_block(&mut positions)?;
        if positions.is_empty() {
            return Ok(Some((count, kept)));
        }
        let before = last.replace(positions[positions.len() - 1]);
        let found = tasks::map(positions.chunks(TASK_ROWS).enumerate(), |(task, piece)| {
            let above = if task == 0 { before } else { Some(positions[task * TASK_ROWS - 1]) };
            let mut codes = vec![TERMINATOR; piece.len() + 1];
            read_bwt(text, alphabet, above.as_slice(), &mut codes);
            read_bwt(text, alphabet, piece, &mut codes[1..]);
            let (mut heads, mut count) = (vec![0; piece.len()], 0);
            for (pair, &position) in codes.windows(2).zip(piece) {
                heads[count] = position;
                count += usize::from(starts_run(pair[0], pair[1]));
            }
            (count, Vec::from_iter(heads[..count].iter().copied().filter(|&head| wanted(head))))
        });
        for (more, heads) in found {
            count += more;
            kept.extend(heads);
        }
        done += positions.len();
    }
    Ok(None)
}
