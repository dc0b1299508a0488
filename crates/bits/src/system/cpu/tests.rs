//! Every kernel against its portable twin.

use super::*;
use quickcheck::{Arbitrary, Gen};

/// Bytes that are mostly zeros, mostly ones, or anything.
fn bytes<const N: usize>(g: &mut Gen) -> [u8; N] {
    let (mask, set) = *g.choose(&[(255, 0), (255, 0), (0x11, 0), (0x11, 0xee), (0, 0), (0, 255)]).unwrap();
    std::array::from_fn(|_| u8::arbitrary(g) & mask | set)
}

fn below(g: &mut Gen, bound: usize) -> usize {
    usize::from(u16::arbitrary(g)) % bound
}

fn agree<R: PartialEq + std::fmt::Debug>(kernel: impl Fn(Cpu) -> R) {
    let expected = kernel(Cpu::on(PORTABLE));
    for cpu in (PORTABLE..=best_path()).flat_map(|path| [false, true].map(|fast| Cpu { path, pdep: Some(fast) })) {
        assert_eq!(kernel(cpu), expected, "on {cpu:?}");
    }
}

#[test]
fn kernels_agree_on_every_path() {
    let g = &mut Gen::from_size_and_seed(1, 0);
    for _ in 0..5000 {
        let line: [u64; 8] = bytemuck::cast(bytes::<64>(g));
        let (word, len, bits) = (line[0], below(g, 64), below(g, 512));
        agree(|cpu| (cpu.rank_in_line(&line, bits), cpu.select_in_word(word, len)));
        agree(|cpu| (cpu.lowest_excess(word, len), cpu.first_drop(word, len + 1, 1 + bits % 70)));
        agree(|cpu| (cpu.deposit(line[1], word), cpu.deposit_bytes(line[1], line[2] as u8)));
        let [planes, flips] = [(); 2].map(|()| bytemuck::cast(bytes::<48>(g)));
        agree(|cpu| cpu.in_all_planes(&planes, &flips));

        let (fields, ones) = (bytes::<320>(g), u64::MAX / 15);
        let matcher = FieldMatcher { pattern: ones * (bits as u64 % 16), tops: ones << 3, rests: 7 * ones };
        agree(|cpu| cpu.count_fields(&fields.as_chunks().0[..len % 41], matcher));

        let (cell, weights, first) = (bytes(g), bytes(g).map(|weight| weight % 128), below(g, NIBBLES));
        let (nibbles, last) = (Nibbles(&cell), first + below(g, NIBBLES - first));
        agree(|cpu| (nibbles.below(cpu, len % 17), nibbles.weigh_below(cpu, &weights, len % 16)));
        agree(|cpu| nibbles.least(cpu, first, last));

        let (lows, highs) = (bytemuck::cast(bytes::<96>(g)), bytes(g));
        let bounds = Bounds { lows: &lows, highs: &highs };
        let limit = bounds.get(below(g, BOUNDS)) + below(g, 2) as u32;
        agree(|cpu| (bounds.up_to(cpu, limit), bounds.sum_before(cpu, word >> 17, limit)));
    }
}

#[test]
fn select_without_pdep_finds_every_one() {
    let g = &mut Gen::from_size_and_seed(1, 0);
    for word in (0..2000).map(|_| u64::from_le_bytes(bytes(g))) {
        let ones = (0..64).filter(|bit| word >> bit & 1 == 1).chain(std::iter::repeat(64));
        assert!((0..64).map(|rank| Cpu::on(PORTABLE).select_in_word(word, rank)).eq(ones.take(64)));
    }
}
