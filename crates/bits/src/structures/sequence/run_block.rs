//! One block of bytes, coded as its runs of equal symbols.
//!
//! A bit for each position marks the *starts* of the runs. Of those bits, only the bytes that are not zero are kept,
//! and a *summary* has a bit for each byte that tells which. The runs' symbols, their *heads*, are coded in a chain
//! of tiers as in a [plain block](super::block), but each tier is stored as bit planes.
//!
//! A query finds where one symbol occurs, 64 positions at a time and with no branch on the data:
//!
//! ```text
//! symbols        a a a b c c a a b b
//! starts         1 0 0 1 1 0 1 0 1 0
//! heads that     1     0 0   1   0      deposited at the starts
//!   equal a
//! occurrences    1 1 1 0 0 0 1 1 0 0    the other starts less those of a: each borrow fills one run
//! ```
//!
//! Bytes: the symbols; a 16-bit width and length for each tier; the summary's length, and that of the starts less
//! one; the summary; the starts; the tiers' planes.

use super::block::{Pointer, cheapest_tiers, find_listed};
use crate::structures::bit_writer::plane_of;
use crate::system::cpu::{Cpu, dispatch_for_deposits};
use std::ops::Range;

/// The words of a bit for each position of the longest block.
const WORDS: usize = 32;
/// The words of a plane that are compared at a time.
const STRIDE: usize = 4;
/// The most planes of a tier. A query reads this many, the last again if there are fewer, and needs no branch.
const PLANES: usize = 4;
/// How far past the end of its block a query may read.
pub const OVERREAD: usize = 64;
/// The bytes that must follow the last block, so that one check covers all reads of its starts.
pub const PADDING: usize = 8 * WORDS + OVERREAD;

/// A bit for each run. Those past the last mean nothing.
struct Marks([u64; WORDS + 1]);

impl Marks {
    /// The 64 bits from that of `run`.
    #[inline(always)]
    fn from(&self, run: usize) -> u64 {
        let word = run / 64 % WORDS;
        ((u128::from(self.0[word + 1]) << 64 | u128::from(self.0[word])) >> (run % 64)) as u64
    }

    #[inline(always)]
    fn rank(&self, run: usize) -> usize {
        let whole = self.0[..run / 64 % WORDS].iter().map(|word| word.count_ones() as usize).sum::<usize>();
        whole + ones_before(self.0[run / 64 % WORDS], run)
    }
}

/// The ones of a word below the bit of `index`.
#[inline(always)]
fn ones_before(word: u64, index: usize) -> usize {
    (word & !(u64::MAX << (index % 64))).count_ones() as usize
}

#[derive(Clone, Copy)]
struct Tier<'a> {
    width: usize,
    len: usize,
    /// From its first plane to the end of all blocks.
    planes: &'a [u8],
}

impl<'a> Tier<'a> {
    #[inline(always)]
    fn new(descriptor: [u8; 2], planes: &'a [u8]) -> Self {
        let descriptor = usize::from(u16::from_le_bytes(descriptor));
        Self { width: descriptor % 8 + 1, len: descriptor >> 3, planes }
    }

    #[inline(always)]
    fn next(self, descriptor: [u8; 2]) -> Self {
        Self::new(descriptor, &self.planes[self.width * self.len.div_ceil(8)..])
    }

    #[inline(always)]
    fn escape(self) -> usize {
        (1 << self.width) - 1
    }

    /// The bit of a field that each plane holds, and where the plane starts.
    #[inline(always)]
    fn plane(self, number: usize) -> (usize, usize) {
        let bit = number.min(self.width - 1);
        (bit, bit * self.len.div_ceil(8))
    }

    #[inline(always)]
    fn field(self, index: usize) -> usize {
        let mut field = 0;
        for plane in 0..PLANES {
            field |= usize::from(self.planes[self.plane(plane).1 + index / 8] >> (index % 8) & 1) << plane;
        }
        field & self.escape()
    }

    /// Marks the fields that hold `field`, at least among the first `count`.
    #[inline(always)]
    fn mark(self, field: usize, count: usize, marks: &mut Marks) {
        let strides = marks.0.as_chunks_mut::<STRIDE>().0;
        for (k, words) in strides.iter_mut().take(count.min(self.len).div_ceil(64 * STRIDE)).enumerate() {
            let mut all = [u64::MAX; STRIDE];
            for plane in 0..PLANES {
                let (bit, start) = self.plane(plane);
                let bits: [u64; STRIDE] =
                    bytemuck::pod_read_unaligned(&self.planes[start + 8 * STRIDE * k..][..8 * STRIDE]);
                let flip = (field as u64 >> bit & 1).wrapping_sub(1);
                (0..STRIDE).for_each(|word| all[word] &= bits[word] ^ flip);
            }
            *words = all;
        }
    }
}

/// The words of the starts, in order.
#[derive(Clone, Copy)]
struct Starts<'a> {
    summary: &'a [u8; 64],
    bytes: &'a [u8; PADDING],
    word: usize,
    byte: usize,
}

impl Starts<'_> {
    #[inline(always)]
    fn next(&mut self, cpu: Cpu) -> u64 {
        let (present, bytes) = (self.summary[self.word], &self.bytes[self.byte % (8 * WORDS)..][..8]);
        (self.word, self.byte) = (self.word + 1, self.byte + present.count_ones() as usize);
        cpu.deposit_bytes(bytemuck::pod_read_unaligned(bytes), present)
    }

    /// The run that holds `index`.
    #[inline(always)]
    fn run_at(&self, cpu: Cpu, index: usize) -> usize {
        let before = cpu.rank_in_line(&bytemuck::cast(*self.summary), index / 8 % 512);
        let bits = 8 * before + usize::from(self.summary[index / 64] >> (index / 8 % 8) & 1) * (index % 8 + 1);
        let (lines, mut starts) = (self.bytes.as_chunks::<64>().0, 0);
        for line in &lines[..bits / 512] {
            starts +=
                line.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum::<usize>();
        }
        starts + cpu.rank_in_line(&bytemuck::cast(lines[bits / 512]), bits % 512) - 1
    }
}

/// The words of a bit for each position that lies in a marked run, in order. No two runs in a row are marked.
struct Occurrences<'a> {
    starts: Starts<'a>,
    marks: &'a Marks,
    run: usize,
    is_inside: bool,
}

impl Occurrences<'_> {
    #[inline(always)]
    fn next(&mut self, cpu: Cpu) -> u64 {
        let starts = self.starts.next(cpu);
        let marked = cpu.deposit(self.marks.from(self.run), starts);
        self.run += starts.count_ones() as usize;
        let filled;
        (filled, self.is_inside) = (starts ^ marked).overflowing_sub(marked | u64::from(self.is_inside));
        filled & !(starts ^ marked)
    }
}

/// Its queries pick the instruction set for themselves, so that each exists once and not in every caller.
#[derive(Clone, Copy)]
pub struct RunBlock<'a> {
    pub pointer: Pointer,
    pub data: &'a [u8],
}

/// Where the parts of a block lie.
struct Parts<'a> {
    later_tiers: &'a [[u8; 2]],
    first_tier: Tier<'a>,
    starts: Starts<'a>,
}

impl<'a> Parts<'a> {
    /// Marks the runs of a symbol, at least among the first `count`, and returns its place in the list. `field_in`
    /// names its field in a tier, given the symbols of the tiers before and, after the first, the runs that reach it.
    #[inline(always)]
    fn mark(
        &self,
        cpu: Cpu,
        count: usize,
        marks: &mut Marks,
        field_in: impl Fn(Tier<'a>, usize, Option<&Marks>) -> usize,
    ) -> usize {
        let (mut tier, mut skipped) = (self.first_tier, 0);
        let mut field = field_in(tier, 0, None);
        tier.mark(field, count, marks);
        for &descriptor in self.later_tiers {
            if field != tier.escape() {
                break;
            }
            (tier, skipped) = (tier.next(descriptor), skipped + field);
            field = field_in(tier, skipped, Some(marks));
            let (mut within, mut index) = (Marks([0; WORDS + 1]), 0);
            tier.mark(field, count, &mut within);
            for word in marks.0.iter_mut().take(count.min(self.first_tier.len).div_ceil(64)) {
                (*word, index) = (cpu.deposit(within.from(index), *word), index + word.count_ones() as usize);
            }
        }
        skipped + field
    }

    /// Marks the runs of the symbol at this place in the list, at least those through position `last`.
    #[inline(always)]
    fn mark_listed(&self, cpu: Cpu, listed: usize, last: usize, marks: &mut Marks) {
        self.mark(cpu, (last | 63) + 1, marks, |tier, skipped, _| (listed - skipped).min(tier.escape()));
    }

    #[inline(always)]
    fn occurrences<'b>(&'b self, marks: &'b Marks) -> Occurrences<'b> {
        Occurrences { starts: self.starts, marks, run: 0, is_inside: false }
    }

    /// The positions in marked runs before each of `indices`, which rise.
    #[inline(always)]
    fn ranks<const N: usize>(&self, cpu: Cpu, marks: &Marks, mut indices: [usize; N]) -> [usize; N] {
        let (mut words, mut before) = (self.occurrences(marks), 0);
        let mut word = words.next(cpu);
        for index in &mut indices {
            for _ in words.starts.word..=*index / 64 {
                before += word.count_ones() as usize;
                word = words.next(cpu);
            }
            *index = before + ones_before(word, *index);
        }
        indices
    }
}

impl<'a> RunBlock<'a> {
    #[inline(always)]
    fn parts(self) -> Parts<'a> {
        let (descriptors, rest) =
            self.data[self.pointer.offset() + self.pointer.symbols()..].split_at(2 * self.pointer.tiers());
        let (&first, later_tiers) =
            descriptors.as_chunks().0.split_first().expect("corrupt index: a block has no tier");
        let (words, start_bytes) = (usize::from(rest[0]), usize::from(rest[1]) + 1);
        let bytes = &rest[2 + words..];
        let (Some(summary), Some(starts)) = (rest[2..].first_chunk(), bytes.first_chunk()) else {
            panic!("corrupt index: the blocks are not padded")
        };
        let starts = Starts { summary, bytes: starts, word: 0, byte: 0 };
        Parts { later_tiers, first_tier: Tier::new(first, &bytes[start_bytes..]), starts }
    }

    /// The symbol at `index`, and its occurrences before.
    #[inline(never)]
    pub fn access(self, index: usize) -> (u8, usize) {
        dispatch_for_deposits(
            #[inline(always)]
            move |cpu| {
                let (parts, mut marks) = (self.parts(), Marks([0; WORDS + 1]));
                let run = parts.starts.run_at(cpu, index);
                let listed = parts.mark(
                    cpu,
                    run + 1,
                    &mut marks,
                    #[inline(always)]
                    |tier, _, reaching| tier.field(if let Some(marks) = reaching { marks.rank(run) } else { run }),
                );
                (self.data[self.pointer.offset() + listed], parts.ranks(cpu, &marks, [index])[0])
            },
        )
    }

    /// The occurrences of `symbol`, which the block has, before both ends of `range`.
    #[inline(never)]
    pub fn ranks(self, symbol: u8, Range { start, end }: Range<usize>) -> [usize; 2] {
        dispatch_for_deposits(
            #[inline(always)]
            move |cpu| {
                let (parts, mut marks) = (self.parts(), Marks([0; WORDS + 1]));
                parts.mark_listed(cpu, find_listed(&self.data[self.pointer.offset()..], symbol), end, &mut marks);
                parts.ranks(cpu, &marks, [start, end])
            },
        )
    }

    /// Replaces some ranks of `symbol`, which rise, by the indices of those occurrences.
    #[inline(never)]
    pub fn select(self, symbol: u8, ranks: &mut [usize]) {
        dispatch_for_deposits(
            #[inline(always)]
            move |cpu| {
                let (parts, mut marks) = (self.parts(), Marks([0; WORDS + 1]));
                let listed = find_listed(&self.data[self.pointer.offset()..], symbol);
                parts.mark_listed(cpu, listed, 64 * WORDS - 1, &mut marks);
                let (mut words, mut word, mut before, mut through) = (parts.occurrences(&marks), 0, 0, 0);
                for rank in ranks {
                    while through <= *rank {
                        word = words.next(cpu);
                        (before, through) = (through, through + word.count_ones() as usize);
                    }
                    *rank = 64 * (words.starts.word - 1) + cpu.select_in_word(word, (*rank - before) % 64);
                }
            },
        )
    }

    /// Writes the block's symbols to `digits`, which is as long.
    pub fn decode(self, digits: &mut [u8]) {
        let (mut parts, mut symbol) = (self.parts(), 0);
        let later = parts.later_tiers.iter().scan(parts.first_tier, |tier, &descriptor| {
            *tier = tier.next(descriptor);
            Some(*tier)
        });
        let mut tiers = Vec::from_iter([parts.first_tier].into_iter().chain(later).map(|tier| (tier, 0)));
        for digits in digits.chunks_mut(64) {
            let starts = parts.starts.next(Cpu::BASELINE);
            for (bit, digit) in digits.iter_mut().enumerate() {
                if starts >> bit & 1 == 1 {
                    let mut listed = 0;
                    for (tier, next) in &mut tiers {
                        let field = tier.field(*next);
                        (listed, *next) = (listed + field, *next + 1);
                        if field != tier.escape() {
                            break;
                        }
                    }
                    symbol = self.data[self.pointer.offset() + listed];
                }
                *digit = symbol;
            }
        }
    }
}

/// The runs of a block that is to be encoded.
pub struct Runs {
    starts: Vec<u64>,
}

impl Runs {
    /// Of `digits`, which are not none.
    pub fn new(digits: &[u8]) -> Self {
        let mut differs = [0; 64 * WORDS];
        differs[0] = 1;
        for (differs, (before, digit)) in differs[1..].iter_mut().zip(digits.iter().zip(&digits[1..])) {
            *differs = u8::from(before != digit);
        }
        let words = &differs.as_chunks().0[..digits.len().div_ceil(64)];
        Self { starts: words.iter().map(|bytes| plane_of(bytes, 0)).collect() }
    }

    pub fn count(&self) -> usize {
        self.starts.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The first index of each run.
    pub fn starts(&self) -> Vec<u16> {
        let mut starts = Vec::with_capacity(self.count() + 1);
        for (first, mut word) in (0..).step_by(64).zip(self.starts.iter().copied()) {
            while word != 0 {
                starts.push(first + word.trailing_zeros() as u16);
                word &= word - 1;
            }
        }
        starts
    }

    fn start_bytes(&self) -> impl Iterator<Item = u8> {
        bytemuck::cast_slice(&self.starts).iter().copied().filter(|&byte: &u8| byte != 0)
    }

    /// The bytes of the block, but for its symbols and their tiers.
    pub fn overhead(&self) -> usize {
        2 + self.starts.len() + self.start_bytes().count()
    }

    /// Appends the block and lists its symbols in `symbols`, unless its bytes after that list would exceed `limit`.
    pub fn encode(&self, digits: &[u8], symbols: &mut [u8], limit: usize, data: &mut Vec<u8>) -> Option<Pointer> {
        let mut heads = Vec::from_iter(self.starts().into_iter().map(|start| digits[usize::from(start)]));
        let mut histogram = [0u16; 256];
        heads.iter().for_each(|&head| histogram[usize::from(head)] += 1);
        let mut listed = symbols.to_vec();
        listed.sort_by_key(|&symbol| !histogram[usize::from(symbol)]);
        let counts = Vec::from_iter(listed.iter().map(|&symbol| histogram[usize::from(symbol)]));
        let (widths, tier_bytes) = cheapest_tiers(&counts, PLANES, |width, len| width * len.div_ceil(8));
        if self.overhead() + tier_bytes > limit {
            return None;
        }

        let (pointer, mut listed_at) = (Pointer::new(data.len(), listed.len(), &widths).with_runs(), [0; 256]);
        listed.iter().enumerate().for_each(|(k, &symbol)| listed_at[usize::from(symbol)] = k as u8);
        heads.iter_mut().for_each(|head| *head = listed_at[usize::from(*head)]);
        symbols.copy_from_slice(&listed);
        data.extend(listed);
        let descriptors = data.len();
        data.resize(descriptors + 2 * widths.len(), 0);
        data.extend([self.starts.len() as u8, (self.start_bytes().count() - 1) as u8]);
        let summary =
            |word: &u64| word.to_le_bytes().iter().rev().fold(0, |bits, &byte| bits << 1 | u8::from(byte != 0));
        data.extend(self.starts.iter().map(summary));
        data.extend(self.start_bytes());
        for (number, width) in widths.into_iter().enumerate() {
            let (descriptor, escape) = ((heads.len() << 3 | (width - 1)) as u16, u8::MAX >> (8 - width));
            data[descriptors + 2 * number..][..2].copy_from_slice(&descriptor.to_le_bytes());
            let mut fields = Vec::from_iter(heads.iter().map(|&listed| listed.min(escape)));
            fields.resize(heads.len().next_multiple_of(64), 0);
            for plane in 0..width {
                let end = data.len() + heads.len().div_ceil(8);
                fields.as_chunks().0.iter().for_each(|fields| data.extend(plane_of(fields, plane).to_le_bytes()));
                data.truncate(end);
            }
            super::block::keep_escaped(&mut heads, escape);
        }
        Some(pointer)
    }
}
