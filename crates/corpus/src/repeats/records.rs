//! The two kinds of record that the steps exchange: pieces of text, and runs of positions.

use super::batch::{Batch, Found, Stretch};
use super::bins::Bins;
use super::minimizers::Piece;
use bytemuck::{bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};
use std::io;
use std::ops::Range;
use wee_cst::Symbol;

/// Before a piece's symbols: its position in the index; then its key, with its number of windows in the upper half.
type Header = [u64; 2];
pub(super) const PIECE_HEADER_BYTES: usize = size_of::<Header>();

/// Writes the pieces of `batch`, which are sorted, each to the one of `bins` that its key falls in. Windows that
/// `found` saw earlier in the batch are settled, and are left out where they begin or end a piece.
pub(super) fn write_pieces<S: Symbol>(
    out: &mut dyn Bins,
    bins: usize,
    batch: &Batch<S>,
    found: &Found,
    window_len: usize,
) -> io::Result<()> {
    for piece in &batch.pieces {
        let starts = found.later.trim(piece.starts());
        if !starts.is_empty() {
            let header: Header =
                [batch.position(starts.start) as u64, (starts.len() as u64) << 32 | u64::from(piece.key)];
            let symbols = &batch.symbols[starts.start..starts.end - 1 + window_len];
            out.push((piece.key as usize * bins) >> 32, &[bytes_of(&header), cast_slice(symbols)])?;
        }
    }
    Ok(())
}

/// Adds the pieces in `block` to `batch`, each as a stretch of its own.
pub(super) fn read_pieces<S: Symbol>(mut block: &[u8], batch: &mut Batch<S>, window_len: usize) {
    while let Some((header, rest)) = block.split_at_checked(PIECE_HEADER_BYTES) {
        let [position, windows_and_key]: Header = pod_read_unaligned(header);
        // The keys of one bin are alike in their upper bits. Scrambled, they can be spread over bins again.
        let key = (windows_and_key as u32).rotate_left(16).wrapping_mul(0x9e37_79b1);
        let piece = Piece { key, start: batch.symbols.len(), windows: (windows_and_key >> 32) as u32 };
        batch.symbols.resize(piece.starts().end - 1 + window_len, S::default());
        let symbols: &mut [u8] = cast_slice_mut(&mut batch.symbols[piece.start..]);
        symbols.copy_from_slice(&rest[..symbols.len()]);
        block = &rest[symbols.len()..];
        batch.stretches.push(Stretch { starts: piece.starts(), position: position as usize });
        batch.pieces.push(piece);
    }
}

pub(super) fn write_run(out: &mut dyn Bins, bin: usize, run: Range<usize>) -> io::Result<()> {
    out.push(bin, &[bytes_of(&[run.start as u64, run.end as u64])])
}

pub(super) fn read_runs(block: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let runs = block.chunks_exact(size_of::<[u64; 2]>()).map(pod_read_unaligned::<[u64; 2]>);
    runs.map(|[start, end]| start as usize..end as usize)
}
