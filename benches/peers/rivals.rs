//! The rival crates' side of `cargo xtask bench --suite rivals`: `rivals TEXT QUERIES` prints a row for each figure.
//!
//! It is a program of its own because vers-vecs and qwt ask for `target-cpu=native`, which our crates do without.
//! A size is the heap that a structure holds once it is built.

use cap::Cap;
use genedex::text_with_rank_support::{
    Block64, CondensedTextWithRankSupport, FlatTextWithRankSupport, TextWithRankSupport,
};
use genedex::{Alphabet, FmIndex, FmIndexConfig};
use qwt::{HQWT256, HQWT256Pfs, QWT256, QWT256Pfs, RSQVector256, RankQuad, RankUnsigned};
use std::alloc::System;
use sux::bits::BitVec;
use sux::rank_sel::{Rank9, SelectAdapt, SelectSmall, SelectZeroAdapt, SelectZeroSmall};
use sux::rank_small;
use sux::traits::{Rank, Select, SelectZero};
use wee_benches::contest::{Bits, Patterns, Ranks};
use wee_benches::{Figure, Job, measure};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// Builds a structure, and prints its size.
fn sized<T>(subject: String, symbols: usize, build: impl FnOnce() -> T) -> T {
    let before = HEAP.allocated();
    let structure = build();
    println!("{}", Figure::size(format!("{subject}.size"), HEAP.allocated().saturating_sub(before), symbols));
    structure
}

fn print_times(jobs: &[Job<'_>]) {
    measure(jobs).iter().for_each(|figure| println!("{figure}"));
}

fn sux_jobs<'a>(bits: &'a Bits, name: &str, sux: &'a (impl Rank + Select + SelectZero + Sync)) -> [Job<'a>; 3] {
    bits.jobs(name, |position| sux.rank(position), |rank| sux.select(rank), |rank| sux.select_zero(rank))
}

fn rank_and_select(bits: &Bits) {
    let len = bits.bit_count();
    let plain: BitVec = (0..len).map(|bit| bits.words[bit / 64] >> (bit % 64) & 1 == 1).collect();
    // The stack that sux recommends, and its two that are nearest to ours in size.
    let rank9 = sized(bits.subject("sux-rank9-adapt"), len, || {
        SelectZeroAdapt::new(SelectAdapt::new(Rank9::new(plain.clone())))
    });
    let small2 = sized(bits.subject("sux-small-2"), len, || {
        SelectZeroSmall::new(SelectSmall::new(rank_small![2; plain.clone()]))
    });
    let small3 = sized(bits.subject("sux-small-3"), len, || {
        SelectZeroSmall::new(SelectSmall::new(rank_small![3; plain.clone()]))
    });
    let vers = sized(bits.subject("vers-vecs"), len, || {
        vers_vecs::RsVec::from_bit_vec(vers_vecs::BitVec::from_limbs(&bits.words))
    });
    let jobs = [
        sux_jobs(bits, "sux-rank9-adapt", &rank9),
        sux_jobs(bits, "sux-small-2", &small2),
        sux_jobs(bits, "sux-small-3", &small3),
        bits.jobs("vers-vecs", |at| vers.rank1(at), |rank| Some(vers.select1(rank)), |rank| Some(vers.select0(rank))),
    ];
    print_times(jobs.as_flattened());
}

fn symbol_rank(text: &[u8], alphabet: &[u8], queries: usize) {
    // A wavelet tree has levels for all values up to its greatest, so it gets the symbols numbered from zero.
    let mut numbers = [0; 256];
    alphabet.iter().zip(0..=u8::MAX).for_each(|(&symbol, number)| numbers[usize::from(symbol)] = number);
    let numbered = || Vec::from_iter(text.iter().map(|&symbol| numbers[usize::from(symbol)]));
    let (ranks, len) = (Ranks::draw(&numbered(), queries), text.len());

    let plain = sized(Ranks::subject("qwt"), len, || QWT256::from(numbered()));
    let prefetching = sized(Ranks::subject("qwt-prefetch"), len, || QWT256Pfs::from(numbered()));
    let huffman = sized(Ranks::subject("qwt-huffman"), len, || HQWT256::from(numbered()));
    let both = sized(Ranks::subject("qwt-huffman-prefetch"), len, || HQWT256Pfs::from(numbered()));
    let quads =
        (alphabet.len() <= 4).then(|| sized(Ranks::subject("qwt-quads"), len, || RSQVector256::new(&numbered())));
    let mut jobs = vec![
        ranks.jobs("qwt", |symbol, at| plain.rank(symbol, at).unwrap_or(0)),
        ranks.jobs("qwt-prefetch", |symbol, at| prefetching.rank_prefetch(symbol, at).unwrap_or(0)),
        ranks.jobs("qwt-huffman", |symbol, at| huffman.rank(symbol, at).unwrap_or(0)),
        ranks.jobs("qwt-huffman-prefetch", |symbol, at| both.rank_prefetch(symbol, at).unwrap_or(0)),
    ];
    jobs.extend(quads.as_ref().map(|quads| ranks.jobs("qwt-quads", |symbol, at| quads.rank(symbol, at).unwrap_or(0))));
    print_times(jobs.as_flattened());
}

fn search<R: TextWithRankSupport<i32> + Sync>(name: &str, rate: usize, text: &[u8], alphabet: &[u8], queries: usize) {
    // The default depth of 8 is meant for DNA. This table takes up to about half a bit a symbol on any alphabet.
    let depth = (text.len() / 128).max(1).ilog(alphabet.len().max(2)) as usize;
    let config = FmIndexConfig::<i32, R>::new().suffix_array_sampling_rate(rate).lookup_table_depth(depth);
    let name = format!("{name}-rate-{rate}");
    let index: FmIndex<i32, R> = sized(Patterns::subject(&name), text.len(), || {
        config.construct_index([text], Alphabet::from_io_symbols(alphabet, 0))
    });
    let patterns = Patterns::draw(text, queries, |pattern| index.count(pattern));
    print_times(&patterns.jobs(
        &name,
        |pattern| index.count(pattern),
        |patterns| index.count_many(patterns.iter().copied()).collect(),
        |pattern| index.locate(pattern).map(|hit| hit.position).sum(),
        |patterns| index.locate_many(patterns.iter().copied()).map(|hits| hits.map(|hit| hit.position).sum()).collect(),
    ));
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, path, queries] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("usage: rivals TEXT QUERIES".into());
    };
    let (text, queries) = (std::fs::read(path)?, queries.to_string_lossy().parse()?);
    let mut occurs = [false; 256];
    text.iter().for_each(|&symbol| occurs[usize::from(symbol)] = true);
    let alphabet = Vec::from_iter((0..=u8::MAX).filter(|&symbol| occurs[usize::from(symbol)]));

    Bits::both(text.len(), queries).iter().for_each(rank_and_select);
    symbol_rank(&text, &alphabet, queries);
    if alphabet.len() > 255 || i32::try_from(text.len() + 1).is_err() {
        eprintln!("genedex is left out: it takes at most 255 distinct symbols, and here fewer than 2^31 in all");
        return Ok(());
    }
    for rate in [4, 16] {
        search::<CondensedTextWithRankSupport<i32, Block64>>("genedex", rate, &text, &alphabet, queries);
    }
    // Its fastest form takes more than a bit a symbol for each letter of the alphabet.
    if alphabet.len() <= 32 {
        search::<FlatTextWithRankSupport<i32, Block64>>("genedex-flat", 16, &text, &alphabet, queries);
    }
    Ok(())
}
