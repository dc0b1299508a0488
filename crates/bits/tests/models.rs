//! Every structure against a naive model, on each CPU path.

use quickcheck::{Arbitrary, Gen};
use wee_bits::bitvec::prelude::*;
use wee_bits::internal::{CodeSequence, CodeSequenceBuilder, Layout, MinTreeBuilder, on_each_cpu_path};
use wee_bits::{EliasFano, Error, PackedInts, Parentheses, Profile, RankSelect, Sequence};

fn below(g: &mut Gen, bound: usize) -> usize {
    // `usize::arbitrary` favours extremes, which would skew a remainder.
    (0..5).fold(0, |all, _| all << 8 | usize::from(*g.choose(&BYTES).unwrap())) % bound
}

static BYTES: [u8; 256] = {
    let (mut bytes, mut k) = ([0; 256], 0);
    while k < 256 {
        bytes[k] = k as u8;
        k += 1;
    }
    bytes
};

/// Runs `check` at each boundary size and its neighbours, with a generator seeded by the size.
fn at_sizes(boundaries: &[usize], rounds: u64, check: impl Fn(&mut Gen, usize)) {
    on_each_cpu_path(|| {
        for len in boundaries.iter().flat_map(|&len| [len - 1, len, len + 1]) {
            (0..rounds).for_each(|round| check(&mut Gen::from_size_and_seed(100, len as u64 * 100 + round), len));
        }
    });
}

/// Stretches of different lengths, each drawn from a distribution of its own below `bound`.
fn patchwork(g: &mut Gen, len: usize, bound: usize) -> Vec<usize> {
    let mut values = Vec::new();
    while values.len() < len {
        let (scale, base, skew) = (1 << below(g, 14), below(g, bound), below(g, 5));
        for _ in 0..=below(g, scale).min(len) {
            let spread = (0..skew).fold(bound, |spread, _| below(g, spread) + 1);
            values.push(if skew == 4 { base } else { (base + below(g, spread)) % bound });
        }
    }
    values.truncate(len);
    values
}

#[test]
fn rank_and_select() {
    at_sizes(&[1, 64, 512, 1024, 4096, 65536, 140_000], 3, |g, len| {
        let (bound, flip) = (*g.choose(&[2, 2, 50, 5000]).unwrap(), bool::arbitrary(g));
        let model: Vec<bool> = patchwork(g, len, bound).iter().map(|&value| (value == 0) != flip).collect();
        let bits: RankSelect = model.iter().copied().collect();
        let mut counts = [0, 0];
        for (position, &bit) in model.iter().enumerate() {
            assert_eq!((bits.get(position), [bits.rank0(position), bits.rank1(position)]), (bit, counts));
            assert_eq!(if bit { bits.select1(counts[1]) } else { bits.select0(counts[0]) }, Some(position));
            counts[usize::from(bit)] += 1;
        }
        assert_eq!((bits.rank1(len), bits.select0(counts[0]), bits.select1(counts[1])), (counts[1], None, None));
    });
}

#[test]
fn every_source_of_bits_gives_the_same_vector() {
    let words = vec![0xdead_beef_0123_4567, u64::MAX, u64::MAX];
    let owned = BitVec::<u64, Lsb0>::from_vec(words.clone());
    let from_words = RankSelect::from_words(words.clone(), 70).unwrap();
    assert_eq!((from_words.as_bitslice(), from_words.count_ones()), (&owned[..70], owned[..70].count_ones()));
    assert_eq!(RankSelect::new(&owned[3..70]).as_bitslice(), &owned[3..70]);
    assert_eq!(RankSelect::from(owned[3..70].to_bitvec()).as_bitslice(), &owned[3..70]);
    assert!(matches!(RankSelect::from_words(words, 193), Err(Error::InvalidParameter { name: "len", .. })));
}

#[test]
fn rank_and_select_cost_under_five_percent() {
    for period in [1, 2, 1000] {
        let bits: RankSelect = (0..1 << 20).map(|k| k % period == 0).collect();
        assert!(bits.space().bytes() * 8 * 100 <= 105 << 20);
    }
}

#[test]
fn packed_and_sorted_integers() {
    at_sizes(&[1, 64, 1024], 12, |g, len| {
        let shift = below(g, 64);
        let mut model: Vec<usize> = (0..len).map(|_| usize::arbitrary(g) >> shift).collect();
        assert!(PackedInts::new(&model).iter().eq(model.iter().copied()));
        model.sort_unstable();
        let sorted = EliasFano::new(&model).unwrap();
        assert!(sorted.iter().eq(model.iter().copied()));
        assert!((0..len).map(|index| sorted.get(index)).eq(model.iter().copied()));
        for probe in
            model.iter().flat_map(|&value| [value.wrapping_sub(1), value, value.wrapping_add(1)]).chain([0, usize::MAX])
        {
            let (below, through) =
                (model.partition_point(|&value| value < probe), model.partition_point(|&value| value <= probe));
            assert_eq!(sorted.rank(probe), below);
            assert_eq!(sorted.successor(probe), model.get(below).map(|&value| (below, value)));
            assert_eq!(sorted.predecessor(probe), through.checked_sub(1).map(|index| (index, model[index])));
        }
    });
    assert!(matches!(EliasFano::new(&[2, 1]), Err(Error::InvalidInput(_))));
}

#[test]
fn trees_of_minima() {
    at_sizes(&[2, 56, 112, 56 * 56, 9000], 6, |g, len| {
        let bound = *g.choose(&[2, 20, 300, 1 << 22, 1 << 39]).unwrap();
        let model = patchwork(g, len, bound);
        let mut builder = MinTreeBuilder::new(len);
        model.iter().for_each(|&value| builder.push(value));
        let tree = builder.finish();
        let mut all = Vec::from_iter(0..len);
        tree.get_many(&mut all);
        assert_eq!(all, model);
        for _ in 0..200 {
            let (start, threshold) = (below(g, len + 1), model[below(g, len)] + below(g, 2));
            assert_eq!(tree.next_below(start, threshold), (start..len).find(|&k| model[k] < threshold));
            assert_eq!(tree.previous_below(start, threshold), (0..start).rfind(|&k| model[k] < threshold));
            let (start, reach) = (start % len, 1 << below(g, 15));
            let range = start..len.min(start + 1 + below(g, reach));
            let around = (tree.previous_below(start + 1, threshold), tree.next_below(range.end, threshold));
            assert_eq!(
                tree.both_below(start + 1..range.end, threshold),
                (around.0.unwrap_or(0), around.1.unwrap_or(len))
            );
            let first = range.clone().min_by_key(|&k| model[k]).unwrap();
            let last = range.clone().rfind(|&k| model[k] == model[first]).unwrap();
            assert_eq!(tree.min(range.clone()), tree.get(first));
            assert_eq!(tree.first_min(range.clone()), (model[first], first));
            assert_eq!(tree.min_at::<true>(range.clone()), (model[first], first));
            assert_eq!(tree.min_at::<false>(range), (model[first], last));
        }
    });
}

#[test]
fn parentheses() {
    at_sizes(&[1, 32, 256, 2048, 6000], 4, |g, pairs| {
        let (mut model, mut open, mut opened) = (Vec::new(), Vec::new(), 0);
        let (mut partner, mut around) = (vec![0; 2 * pairs], vec![None; 2 * pairs]);
        for (position, wish) in patchwork(g, 2 * pairs, 2).into_iter().enumerate() {
            model.push(opened < pairs && (wish == 1 || open.is_empty()));
            if model[position] {
                around[position] = open.last().copied();
                open.push(position);
                opened += 1;
            } else {
                let start = open.pop().unwrap();
                (partner[start], partner[position], around[position]) = (position, start, around[start]);
            }
        }
        let tree = Parentheses::new(model.iter().copied().collect()).unwrap();
        for (position, &opens) in model.iter().enumerate() {
            assert_eq!(tree.find_close(position), opens.then_some(partner[position]));
            assert_eq!(tree.find_open(position), (!opens).then_some(partner[position]));
            assert_eq!(tree.enclose(position), around[position]);
        }
    });
    for unbalanced in ["(", ")(", "())(", "(()"] {
        assert!(matches!(
            Parentheses::new(unbalanced.chars().map(|c| c == '(').collect()),
            Err(Error::InvalidInput(_))
        ));
    }
}

fn check_pairs(g: &mut Gen, codes: &CodeSequence, sorted: &[(u32, usize)]) {
    let pair = |g: &mut Gen| {
        let (first, reach) = (below(g, sorted.len()), 1 << below(g, 12));
        [first, (first + below(g, reach)).min(sorted.len() - 1)]
    };
    let asked = Vec::from_iter((0..100).map(|_| pair(g)));
    let (mut pairs, mut differ) = (asked.clone(), vec![false; asked.len()]);
    codes.psi_pairs(&mut pairs, &mut differ);
    for (k, places) in asked.into_iter().enumerate() {
        let [first, second] = places.map(|place| sorted[place]);
        assert_eq!((!differ[k]).then_some(pairs[k]), (first.0 == second.0).then_some([first.1, second.1]));
        assert_eq!(codes.code_at(places[0]), first.0);
        if k < 10 {
            let of_code = (places[0]..sorted.len()).take_while(|&place| sorted[place].0 == first.0);
            let mut rising = Vec::from_iter(of_code.step_by(1 + below(g, 1 << k)).take(60));
            let expected = Vec::from_iter(rising.iter().map(|&place| sorted[place].1));
            codes.psi_rising(first.0, &mut rising);
            assert_eq!(rising, expected);
        }
    }
}

fn check_strings(g: &mut Gen, codes: &CodeSequence, model: &[u32]) {
    let (mut strings, mut ends, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..50 {
        let mut string = Vec::from_iter((0..below(g, 6)).map(|_| model[below(g, model.len())]));
        if bool::arbitrary(g) {
            // The codes that one element meets on its way, so that even a long search does not fail.
            let steps = std::iter::successors(Some(codes.lf(below(g, model.len()))), |step| Some(codes.lf(step.1)));
            string = steps.map(|step| step.0).take(below(g, 150)).collect();
        }
        let range = string.iter().fold(0..model.len(), |range, &code| codes.backward_step(code, range));
        assert!(codes.backward_search(&string, 0..model.len()).eq(range.clone()));
        expected.push(range);
        strings.extend(string);
        ends.push(strings.len());
    }
    let mut ranges = vec![0..model.len(); ends.len()];
    codes.backward_search_many(&strings, &ends, &mut ranges);
    assert!(ranges.iter().zip(expected).all(|(found, expected)| found.clone().eq(expected)));
}

fn check_codes(g: &mut Gen, model: &[u32], bound: usize, layout: Layout) -> CodeSequence {
    let mut counts = vec![0; bound];
    model.iter().for_each(|&code| counts[code as usize] += 1);
    let mut builder = CodeSequenceBuilder::new(&counts, layout);
    model.chunks(777).for_each(|chunk| builder.push(chunk));
    check_against(g, builder.finish(), model, bound)
}

fn check_against(g: &mut Gen, codes: CodeSequence, model: &[u32], bound: usize) -> CodeSequence {
    let len = model.len();
    let mut sorted: Vec<(u32, usize)> = model.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    let (sorted_codes, origins): (Vec<u32>, Vec<usize>) = sorted.iter().copied().unzip();
    let (mut places, mut found) = (Vec::from_iter(0..len), vec![0; len]);
    codes.psi_many(&mut places, &mut found);
    assert_eq!((&places, &found), (&origins, &sorted_codes));
    codes.lf_many(&mut places, &mut found);
    assert_eq!((places, &found), (Vec::from_iter(0..len), &sorted_codes));
    let mut places = origins.clone();
    codes.with_lf_tables(usize::MAX, &|count, task| (0..count).rev().for_each(task)).lf_many(&mut places, &mut found);
    assert_eq!((places, &found), (Vec::from_iter(0..len), &sorted_codes));

    let (mut asked, mut ranges, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..300 {
        let (start, reach) = (below(g, len + 1), 1 << below(g, 12));
        let range = start..len.min(start + below(g, reach));
        let code = model.get(start).copied().filter(|_| bool::arbitrary(g)).unwrap_or(below(g, bound) as u32);
        let rank = |position| sorted.partition_point(|&pair| pair < (code, position));
        assert_eq!(codes.backward_step(code, range.clone()), rank(range.start)..rank(range.end));
        expected.push(rank(range.start)..rank(range.end));
        asked.push(code);
        ranges.push(range);
    }
    codes.backward_step_many(&asked, &mut ranges);
    assert_eq!(ranges, expected);
    if len > 0 {
        check_pairs(g, &codes, &sorted);
        check_strings(g, &codes, model);
    }
    codes
}

#[test]
fn few_runs_are_kept_as_runs() {
    at_sizes(&[100_000], 5, |g, len| {
        let (bound, mut model) = (*g.choose(&[2, 5, 60, 300]).unwrap(), Vec::new());
        while model.len() < len {
            let run_len = 1 + (below(g, 1000) >> below(g, 10));
            model.resize(len.min(model.len() + run_len), below(g, bound) as u32);
        }
        assert!(check_codes(g, &model, bound, Layout::Blocks(7)).run_count().is_some());
    });
}

/// With crowds of short runs, one run that makes its line long, and in turn no rare code, one, or several.
#[test]
fn runs_of_mostly_four_codes_are_kept_in_lines() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    for bound in [3, 5, 9] {
        let mut model = Vec::new();
        for run in 0..7000 {
            let code = if below(g, 20) == 0 { below(g, bound) } else { bound - 1 - below(g, bound.min(4)) };
            let len = if run == 2000 { 66_000 } else { 1 + below(g, if run / 600 % 2 == 0 { 400 } else { 2 }) };
            model.resize(model.len() + len, code as u32);
        }
        let starts = (0..model.len()).filter(|&at| at == 0 || model[at - 1] != model[at]);
        let runs = Vec::from_iter(starts.map(|start| (model[start], start)));
        let codes = CodeSequence::from_runs(model.len(), bound, runs.iter().copied());
        assert!(matches!(codes, CodeSequence::RunLines(_)));
        for (run, pair) in runs.windows(2).enumerate() {
            let positions = pair[0].1..pair[1].1;
            assert_eq!(codes.run_at(positions.start + below(g, positions.len())), Some((run, positions.clone())));
            assert_eq!(codes.lf_of_run(run), Some(codes.lf(positions.start)));
            assert_eq!(codes.run_start(run), Some(positions.start));
        }
        check_against(g, codes, &model, bound);
    }
}

/// Real genomes have many runs of N, and runs as long as there are genomes. The model here is the list of runs.
#[test]
fn lines_hold_a_fifth_common_code_and_runs_of_any_length() {
    let g = &mut Gen::from_size_and_seed(100, 2);
    let len = |g: &mut Gen, run: usize| 1 + below(g, [3, 1 << 10, 1 << 15, 1 << 19, 1 << 21, 1 << 33][run / 100]);
    let runs = Vec::from_iter((0..600).map(|run| (below(g, 6) as u32, len(g, run))));
    let start = |run: usize| runs[..run].iter().map(|run| run.1).sum::<usize>();
    let codes = CodeSequence::from_runs(start(600), 6, (0..600).map(|run| (runs[run].0, start(run))));
    assert!(matches!(codes, CodeSequence::RunLines(_)));
    let offsets = Vec::from_iter(runs.iter().map(|run| (below(g, run.1), below(g, 6) as u32)));
    on_each_cpu_path(|| {
        for (run, (&(own, len), &(offset, asked))) in runs.iter().zip(&offsets).enumerate() {
            let rank = |code| {
                let sorted_before = runs.iter().enumerate().filter(|&(other, it)| (it.0, other) < (code, run));
                sorted_before.map(|(_, it)| it.1).sum::<usize>() + if code == own { offset } else { 0 }
            };
            let position = start(run) + offset;
            assert_eq!(codes.run_at(position), Some((run, start(run)..start(run) + len)));
            assert_eq!((codes.lf(position), codes.psi(rank(own))), ((own, rank(own)), (own, position)));
            assert_eq!(codes.rank(asked, position), rank(asked));
        }
    });
}

#[test]
fn a_genome_goes_from_two_bits_straight_to_lines_of_runs() {
    let g = &mut Gen::from_size_and_seed(100, 3);
    for (longest, has_long_runs) in [(12, false), (22, true)] {
        let model = Vec::from_iter((0..1500).flat_map(|_| vec![below(g, 4) as u32; 1 + below(g, longest)]));
        let codes = check_codes(g, &model, 4, Layout::BlocksOrLines(10));
        assert_eq!((codes.is_two_bit(), matches!(codes, CodeSequence::RunLines(_))), (!has_long_runs, has_long_runs));
    }
}

/// The labels of the first take up to two bytes, and those of the second up to three. Some codes do not occur.
#[test]
fn frequent_codes_of_a_large_alphabet_take_fewer_levels() {
    let g = &mut Gen::from_size_and_seed(100, 1);
    for (bound, layout) in [(300, Layout::Blocks(7)), (1000, Layout::Wavelet)] {
        let code = |_| if below(g, 3000) == 0 { below(g, bound) } else { below(g, bound / 2) >> below(g, 9) };
        let model = Vec::from_iter((0..130 * bound).map(code).map(|code| (code * 7 % bound) as u32));
        assert!(matches!(check_codes(g, &model, bound, layout), CodeSequence::Dense(_)));
    }
}

#[test]
fn codes_sort_stably() {
    at_sizes(&[1, 128, 2048, 9000], 5, |g, len| {
        let bound = *g.choose(&[1, 2, 5, 9, 60, 256, 257, 70_000]).unwrap();
        let model: Vec<u32> = patchwork(g, len, bound).iter().map(|&code| code as u32).collect();
        for layout in
            [Layout::Blocks(2), Layout::Blocks(7), Layout::Blocks(11), Layout::BlocksOrLines(9), Layout::Wavelet]
        {
            check_codes(g, &model, bound, layout);
        }
    });
}

#[test]
fn four_common_codes_take_narrow_lines_that_keep_the_others_apart() {
    at_sizes(&[224 * 80, 224 * 128, 70_000], 2, |g, len| {
        let bound = *g.choose(&[8, 20]).unwrap();
        let mut model =
            Vec::from_iter(patchwork(g, len, 4).iter().zip(0..).map(|(&code, k)| (code as u32 + k / 999) % 4 * 2));
        for start in [0, below(g, len), below(g, len), len - 1] {
            model[start..].iter_mut().take(1 + below(g, 100)).for_each(|code| *code = below(g, bound) as u32);
        }
        assert!(check_codes(g, &model, bound, Layout::Wavelet).is_two_bit());
        model.iter_mut().step_by(1000).for_each(|code| *code = 1);
        assert!(!check_codes(g, &model, bound, Layout::Wavelet).is_two_bit());
    });
}

/// Runs of up to `longest` codes, drawn so unevenly that their heads take several tiers.
fn short_runs(g: &mut Gen, len: usize, bound: usize, longest: usize) -> Vec<u32> {
    let heads = patchwork(g, len, bound).into_iter().zip(0..).map(|(code, k)| ((code + k % 2) % bound) as u32);
    heads.flat_map(|head| vec![head; 1 + below(g, longest)]).take(len).collect()
}

#[test]
fn blocks_of_short_runs_are_coded_as_runs() {
    at_sizes(&[1024, 6400], 4, |g, len| {
        let (bound, longest) = (*g.choose(&[2, 5, 40, 256]).unwrap(), *g.choose(&[3, 8, 40]).unwrap());
        let model = short_runs(g, len, bound, longest);
        for layout in [Layout::Blocks(11), Layout::BlocksOrLines(10)] {
            check_codes(g, &model, bound, layout);
        }
    });
    let text = Vec::from_iter((0..100_000).map(|k| (k / 5 % 16) as u8));
    assert!(Sequence::with_profile(&text, Profile::Small).space().bytes() * 8 < 5 * text.len() / 2);
}

#[test]
fn blocks_of_four_common_codes_give_way_to_narrow_lines() {
    at_sizes(&[30 * 512], 1, |g, len| {
        let mut model = Vec::from_iter((0..len).map(|_| 2 * below(g, 4) as u32));
        model[1000..3000].copy_from_slice(&Vec::from_iter(short_runs(g, 2000, 4, 60).iter().map(|code| 2 * code)));
        model[4096..4608].fill(1);
        model[5000..5012].iter_mut().zip(8..).for_each(|(code, rare)| *code = rare);
        assert!(check_codes(g, &model, 20, Layout::BlocksOrLines(9)).is_two_bit());
        model.iter_mut().step_by(1000).for_each(|code| *code = 1);
        assert!(!check_codes(g, &model, 20, Layout::BlocksOrLines(9)).is_two_bit());
    });
}

#[test]
fn codes_that_do_not_cluster_take_a_tree_of_narrow_lines() {
    at_sizes(&[20_000], 1, |g, len| {
        let mut model = Vec::from_iter((0..len).map(|_| below(g, 200) as u32));
        model[1000..3000].copy_from_slice(&short_runs(g, 2000, 200, 9));
        assert!(check_codes(g, &model, 200, Layout::BlocksOrLines(9)).is_two_bit());
    });
}

#[test]
fn sequences() {
    at_sizes(&[1, 224, 1024, 67_000], 2, |g, len| {
        let (bound, spacing) = *g.choose(&[(1, 1), (4, 1), (256, 1), (1000, 4_000_000)]).unwrap();
        let model: Vec<u32> = patchwork(g, len, bound).iter().map(|&code| (code * spacing) as u32).collect();
        for profile in Profile::ALL.iter().copied() {
            let sequence = Sequence::with_profile(&model, profile);
            assert!(sequence.iter().eq(model.iter().copied()));
            let mut counts = vec![0; bound];
            for (position, &symbol) in model.iter().enumerate() {
                let count = &mut counts[symbol as usize / spacing];
                assert_eq!((sequence.get(position), sequence.rank(symbol, position)), (symbol, *count));
                assert_eq!(sequence.select(symbol, *count), Some(position));
                *count += 1;
            }
            for (symbol, count) in (0..).step_by(spacing).zip(counts).chain([(u32::MAX, 0)]) {
                assert_eq!((sequence.rank(symbol, len), sequence.select(symbol, count)), (count, None));
            }
        }
    });
}
