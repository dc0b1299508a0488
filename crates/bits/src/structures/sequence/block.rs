//! One entropy-coded block of bytes.
//!
//! The block lists its symbols by falling frequency and codes them in a chain of tiers. A tier of width w gives
//! each of the next 2^w - 1 symbols a w-bit field of its own, and the all-ones field sends the rest to the next
//! tier; the last tier needs no such escape. That comes within a few percent of a Huffman code, but a query visits
//! 1.2 tiers on average where it would visit three levels of a Huffman-shaped wavelet tree.
//!
//! Bytes: the symbols; a 16-bit width and length for each tier; the tiers' fields, none across a 64-bit word.

use crate::system::cpu::{Cpu, FieldMatcher, prefetch};
use std::hint::select_unpredictable;
use std::ops::Range;

/// What visiting a tier is worth, in sixteenths of a bit: a tier is added only if it saves more.
const VISIT_COST: usize = 2;

/// Fields of one width.
#[derive(Clone, Copy)]
struct Format {
    /// The lowest bit of each field of a word.
    ones: u64,
    width: u16,
    per_word: u16,
    /// 2^20 / `per_word`, rounded up: exact division for any index in a block.
    inverse: u32,
}

/// By width less one.
static FORMATS: [Format; 8] = {
    let mut formats = [Format { ones: 0, width: 0, per_word: 0, inverse: 0 }; 8];
    let mut width = 1;
    while width <= 8 {
        let per_word = 64 / width;
        let ones = (((1u128 << (per_word * width)) - 1) / ((1 << width) - 1)) as u64;
        formats[width as usize - 1] = Format { ones, width, per_word, inverse: (1u32 << 20).div_ceil(per_word as u32) };
        width += 1;
    }
    formats
};

impl Format {
    /// The word of a field, and its first bit there.
    #[inline(always)]
    fn locate(self, index: usize) -> (usize, usize) {
        let word = (index * self.inverse as usize) >> 20;
        (word, (index - word * usize::from(self.per_word)) * usize::from(self.width) % 64)
    }

    #[inline(always)]
    fn bytes(self, len: usize) -> usize {
        let (word, bit) = self.locate(len);
        8 * word + bit.div_ceil(8)
    }

    #[inline(always)]
    fn escape(self) -> usize {
        (1 << self.width) - 1
    }

    #[inline(always)]
    fn matcher(self, field: usize) -> FieldMatcher {
        let tops = self.ones << (self.width - 1);
        FieldMatcher { pattern: self.ones.wrapping_mul(field as u64), tops, rests: tops - self.ones }
    }
}

/// The occurrences of something before a position, or else from it to the end, whichever took less reading.
#[derive(Clone, Copy)]
pub struct Tally {
    pub count: usize,
    pub to_end: bool,
}

impl Tally {
    /// The place of the position among the occurrences, given where the end that it counts from lies.
    #[inline(always)]
    pub fn place(self, end: usize) -> usize {
        select_unpredictable(self.to_end, end.wrapping_sub(self.count), end + self.count)
    }
}

#[derive(Clone, Copy)]
struct Tier<'a> {
    format: Format,
    len: usize,
    /// From its first field to the end of all blocks.
    bytes: &'a [u8],
}

impl Tier<'_> {
    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.bytes.as_chunks().0[index])
    }

    #[inline(always)]
    fn field(&self, index: usize) -> usize {
        let (word, bit) = self.format.locate(index);
        (self.word(word) >> bit) as usize & self.format.escape()
    }

    #[inline(always)]
    fn count(&self, cpu: Cpu, matcher: FieldMatcher, start: usize, end: usize) -> usize {
        let (start, end) = (self.format.locate(start), self.format.locate(end));
        let before =
            |(word, bit): (usize, usize)| (matcher.matches(self.word(word)) & !(u64::MAX << bit)).count_ones() as usize;
        cpu.count_fields(&self.bytes.as_chunks().0[start.0..end.0], matcher) + before(end) - before(start)
    }

    #[inline(always)]
    fn tally(&self, cpu: Cpu, matcher: FieldMatcher, index: usize) -> Tally {
        let to_end = index > self.len / 2;
        let (start, end) = select_unpredictable(to_end, (index, self.len), (0, index));
        Tally { count: self.count(cpu, matcher, start, end), to_end }
    }

    /// The word with occurrence `rank` of `total`, its matches, and how many of them come before. It scans from the
    /// nearer end.
    #[inline(always)]
    fn scan(&self, matcher: FieldMatcher, rank: usize, total: usize) -> (usize, u64, usize) {
        let (last, bit) = self.format.locate(self.len);
        let backwards = (last, -1, !(u64::MAX << bit), total.wrapping_sub(rank + 1));
        let (mut word, step, used, mut skip) =
            select_unpredictable(rank > total / 2, backwards, (0, 1, u64::MAX, rank));
        let mut matches = matcher.matches(self.word(word)) & used;
        while skip >= matches.count_ones() as usize {
            skip -= matches.count_ones() as usize;
            word = word.wrapping_add_signed(step);
            matches = matcher.matches(self.word(word));
        }
        (word, matches, select_unpredictable(step < 0, matches.count_ones() as usize - 1 - skip, skip))
    }

    /// The indices of some occurrences of `field`, which occurs `total` times. The ranks rise.
    #[inline(always)]
    fn select<const N: usize>(&self, cpu: Cpu, field: usize, mut ranks: [usize; N], total: usize) -> [usize; N] {
        let (matcher, mut previous) = (self.format.matcher(field), ranks[0]);
        let (mut word, mut matches, mut within) = self.scan(matcher, previous, total);
        for (k, rank) in ranks.iter_mut().enumerate() {
            (within, previous) = (within + *rank - previous, *rank);
            if k > 0 && within >= matches.count_ones() as usize {
                (word, matches, within) = self.scan(matcher, *rank, total);
            }
            let earlier_fields = self.format.ones & !(u64::MAX << (cpu.select_in_word(matches, within) % 64));
            // A match is a field's top bit, which is its lowest bit only at width 1.
            *rank = word * usize::from(self.format.per_word) + earlier_fields.count_ones() as usize
                - usize::from(self.format.width > 1);
        }
        ranks
    }
}

/// Where a block lies and how it starts. From the lowest bit: 8 bits of its symbol count less one, or its only
/// symbol; 7 of its tier count; 1 that is set if it is [coded as runs](super::run_block); 3 of its first width less
/// one; then its offset.
#[derive(Clone, Copy)]
pub struct Pointer(pub u64);

impl Pointer {
    const RUNS: u64 = 1 << 15;

    pub fn new(offset: usize, symbols: usize, widths: &[usize]) -> Self {
        Self(Self::at(offset).0 | ((widths[0] - 1) << 16 | widths.len() << 8 | (symbols - 1)) as u64)
    }

    /// The pointer of a block of one symbol, which has no bytes.
    pub fn uniform(offset: usize, symbol: u8) -> Self {
        Self(Self::at(offset).0 | u64::from(symbol))
    }

    pub fn with_runs(self) -> Self {
        Self(self.0 | Self::RUNS)
    }

    #[inline(always)]
    pub fn has_runs(self) -> bool {
        self.0 & Self::RUNS != 0
    }

    #[inline(always)]
    pub fn tiers(self) -> usize {
        (self.0 >> 8) as usize % 128
    }

    #[inline(always)]
    pub fn symbols(self) -> usize {
        self.0 as u8 as usize + 1
    }

    #[inline(always)]
    fn format(self) -> Format {
        FORMATS[(self.0 >> 16) as usize % 8]
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> 19) as usize
    }

    #[inline(always)]
    fn first_field(self) -> usize {
        self.offset() + self.symbols() + 2 * self.tiers()
    }

    /// The pointer of an empty block.
    pub fn at(offset: usize) -> Self {
        Self((offset as u64) << 19)
    }

    /// Starts loading what most queries at `index` read, in a block of `len` symbols whose bytes are read up to `end`.
    #[inline(always)]
    pub fn prefetch(self, data: &[u8], index: usize, len: usize, end: usize) {
        let word_of = |index| self.first_field() + 8 * self.format().locate(index).0;
        let (near, far) = (word_of(index) + 7, word_of(select_unpredictable(index > len / 2, len, 0)));
        let (near, far) = select_unpredictable(self.has_runs(), (self.offset() + 64, end), (near, far));
        // A block of one symbol has no bytes; its prefetches go to a line that stays cached.
        let used = usize::from(self.tiers() > 0).wrapping_neg();
        for byte in [self.offset(), near, (2 * near + far) / 3, (near + 2 * far) / 3, far] {
            prefetch(data, byte & used);
        }
    }

    /// The block's symbols, most frequent first.
    pub fn symbols_in(self, data: &[u8]) -> impl Iterator<Item = u8> {
        let listed = if self.tiers() == 0 { &[] } else { &data[self.offset()..][..self.symbols()] };
        listed.iter().copied().chain((self.tiers() == 0).then_some(self.0 as u8))
    }
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub pointer: Pointer,
    pub data: &'a [u8],
}

impl<'a> Block<'a> {
    #[inline(always)]
    fn descriptor(&self, tier: usize) -> usize {
        let at = self.pointer.offset() + self.pointer.symbols() + 2 * tier;
        u16::from_le_bytes(*self.data[at..].first_chunk().expect("the data is padded")).into()
    }

    #[inline(always)]
    fn first_tier(&self) -> Tier<'a> {
        Tier {
            format: self.pointer.format(),
            len: self.descriptor(0) >> 3,
            bytes: &self.data[self.pointer.first_field()..],
        }
    }

    #[inline(always)]
    fn tier_after(&self, tier: Tier<'a>, number: usize) -> Tier<'a> {
        let descriptor = self.descriptor(number);
        Tier {
            format: FORMATS[descriptor % 8],
            len: descriptor >> 3,
            bytes: &tier.bytes[tier.format.bytes(tier.len)..],
        }
    }

    /// Writes the block's symbols to `digits`, which is as long.
    pub fn decode(&self, digits: &mut [u8]) {
        if self.pointer.tiers() == 0 {
            return digits.fill(self.pointer.0 as u8);
        }
        self.decode_tier(self.first_tier(), 1, digits);
        let symbols = &self.data[self.pointer.offset()..];
        digits.iter_mut().for_each(|digit| *digit = symbols[usize::from(*digit)]);
    }

    /// Writes the places in the list, counted from the first symbol of `tier`.
    fn decode_tier(&self, tier: Tier<'a>, number: usize, listed: &mut [u8]) {
        let (width, escape) = (tier.format.width, tier.format.escape() as u8);
        for (k, fields) in listed.chunks_mut(tier.format.per_word.into()).enumerate() {
            let mut word = tier.word(k);
            fields.iter_mut().for_each(|field| (*field, word) = (word as u8 & escape, word >> width));
        }
        if number < self.pointer.tiers() {
            let next = self.tier_after(tier, number);
            let mut rests = vec![0; next.len];
            self.decode_tier(next, number + 1, &mut rests);
            listed.iter_mut().filter(|field| **field == escape).zip(rests).for_each(|(field, rest)| *field += rest);
        }
    }

    /// The symbol at `index`, and its tally there.
    #[inline(always)]
    pub fn access(&self, cpu: Cpu, mut index: usize) -> (u8, Tally) {
        if self.pointer.tiers() == 0 {
            return (self.pointer.0 as u8, Tally { count: index, to_end: false });
        }
        let (mut tier, mut number, mut skipped) = (self.first_tier(), 1, 0);
        loop {
            let field = tier.field(index);
            let tally = tier.tally(cpu, tier.format.matcher(field), index);
            if (field != tier.format.escape()) | (number == self.pointer.tiers()) {
                return (self.data[self.pointer.offset() + skipped + field], tally);
            }
            skipped += field;
            tier = self.tier_after(tier, number);
            index = tally.place(tier.len * usize::from(tally.to_end));
            number += 1;
        }
    }

    /// The tally of `symbol`, which the block has, at the start of `range`; with `SPAN`, its count in `range` too.
    #[inline(always)]
    pub fn tally<const SPAN: bool>(&self, cpu: Cpu, symbol: u8, range: Range<usize>) -> (Tally, usize) {
        let (mut index, mut span) = (range.start, range.end.wrapping_sub(range.start));
        if self.pointer.tiers() == 0 {
            return (Tally { count: index, to_end: false }, span);
        }
        let (mut tier, mut number, mut listed) =
            (self.first_tier(), 1, find_listed(&self.data[self.pointer.offset()..], symbol));
        loop {
            let matcher = tier.format.matcher(listed.min(tier.format.escape()));
            let tally = tier.tally(cpu, matcher, index);
            if SPAN {
                span = tier.count(cpu, matcher, index, index + span);
            }
            if (listed < tier.format.escape()) | (number == self.pointer.tiers()) {
                return (tally, span);
            }
            listed -= tier.format.escape();
            tier = self.tier_after(tier, number);
            index = tally.place(tier.len * usize::from(tally.to_end));
            number += 1;
        }
    }

    /// The indices of some occurrences of `symbol`, which occurs `total` times. The ranks rise.
    #[inline(always)]
    pub fn select<const N: usize>(&self, cpu: Cpu, symbol: u8, mut ranks: [usize; N], mut total: usize) -> [usize; N] {
        if self.pointer.tiers() == 0 {
            return ranks;
        }
        let (mut tier, mut number, mut field) =
            (self.first_tier(), 0, find_listed(&self.data[self.pointer.offset()..], symbol));
        while (field >= tier.format.escape()) & (number + 1 < self.pointer.tiers()) {
            field -= tier.format.escape();
            number += 1;
            tier = self.tier_after(tier, number);
        }
        loop {
            ranks = tier.select(cpu, field, ranks, total);
            if number == 0 {
                return ranks;
            }
            number -= 1;
            total = tier.len;
            let (descriptor, start) = (self.descriptor(number), self.data.len() - tier.bytes.len());
            let (format, len) = (FORMATS[descriptor % 8], descriptor >> 3);
            tier = Tier { format, len, bytes: &self.data[start - format.bytes(len)..] };
            field = format.escape();
        }
    }
}

/// The place of `symbol` in a block's list, which has it.
#[inline(always)]
pub fn find_listed(list: &[u8], symbol: u8) -> usize {
    let matcher = FORMATS[7].matcher(symbol.into());
    for (k, word) in list.as_chunks().0.iter().take(32).enumerate() {
        let matches = matcher.matches(u64::from_le_bytes(*word));
        if matches != 0 {
            return 8 * k + matches.trailing_zeros() as usize / 8;
        }
    }
    panic!("corrupt index: a block lacks a symbol");
}

/// The widths and the bytes of the cheapest chain of tiers for two or more symbols of these falling counts, given the
/// `bytes` of a tier's fields by their width and number.
pub fn cheapest_tiers(counts: &[u16], max_width: usize, bytes: impl Fn(usize, usize) -> usize) -> (Vec<usize>, usize) {
    // For each suffix of the symbols: its cost in sixteenths of a bit, its bytes, and its first width.
    let mut best = vec![(0, 0, 0); counts.len()];
    let mut len = 0;
    for first in (0..counts.len()).rev() {
        len += usize::from(counts[first]);
        let last_width = (counts.len() - first).next_power_of_two().ilog2().max(1) as usize;
        let choices = (1..=last_width.min(max_width)).map(|width| {
            let (own, rest) =
                (bytes(width, len) + 2, if width == last_width { (0, 0, 0) } else { best[first + (1 << width) - 1] });
            (128 * own + VISIT_COST * len + rest.0, own + rest.1, width)
        });
        best[first] = choices.min_by_key(|choice| choice.0).expect("there is a width");
    }
    let firsts = std::iter::successors(Some(0), |&first: &usize| {
        Some(first + (1 << best[first].2) - 1).filter(|next| next + 1 < counts.len())
    });
    (firsts.map(|first| best[first].2).collect(), best[0].1)
}

/// [`cheapest_tiers`] for a block in this form.
pub fn plan(counts: &[u16]) -> (Vec<usize>, usize) {
    cheapest_tiers(counts, FORMATS.len(), |width, len| FORMATS[width - 1].bytes(len))
}

/// Turns the places in the list of the symbols that reach a tier into those for the next.
pub fn keep_escaped(listed: &mut Vec<u8>, escape: u8) {
    let mut kept = 0;
    for k in 0..listed.len() {
        let (rest, is_coded) = listed[k].overflowing_sub(escape);
        listed[kept] = rest;
        kept += usize::from(!is_coded);
    }
    listed.truncate(kept);
}

/// Appends the block of `digits` to `data`, given their symbols by falling count and the widths of its [`plan`].
pub fn encode(digits: &[u8], symbols: &[u8], widths: &[usize], data: &mut Vec<u8>) -> Pointer {
    let pointer = Pointer::new(data.len(), symbols.len(), widths);
    data.extend(symbols);
    let descriptors = data.len();
    data.resize(descriptors + 2 * widths.len(), 0);
    let mut listed_at = [0; 256];
    symbols.iter().enumerate().for_each(|(k, &symbol)| listed_at[usize::from(symbol)] = k as u8);
    let mut listed: Vec<u8> = digits.iter().map(|&digit| listed_at[usize::from(digit)]).collect();
    for (number, format) in widths.iter().map(|width| FORMATS[width - 1]).enumerate() {
        let descriptor = (listed.len() as u16) << 3 | (format.width - 1);
        data[descriptors + 2 * number..][..2].copy_from_slice(&descriptor.to_le_bytes());
        let (escape, end) = (format.escape() as u8, data.len() + format.bytes(listed.len()));
        for fields in listed.chunks(format.per_word.into()) {
            data.extend(
                fields.iter().rev().fold(0, |word, &k| word << format.width | u64::from(k.min(escape))).to_le_bytes(),
            );
        }
        data.truncate(end);
        if number + 1 < widths.len() {
            keep_escaped(&mut listed, escape);
        }
    }
    pointer
}
