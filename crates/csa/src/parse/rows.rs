//! Goes through the rows of the text in order, by way of the sorted suffixes of the dictionary.

use super::heads::{Heads, Suffix};
use super::occurrences::Occurrences;
use super::phrases::{Kind, Parse, Phrase};
use crate::resources::Footprint;
use crate::runs::BwtRuns;
use crate::sort::sort_beside;
use crate::{Documents, Location, Resources};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use wee_bits::internal::partition_point;
use wee_bits::{Result, Symbol};

/// Phrases that end in the same `len` symbols. The suffixes of the text that start with those have consecutive rows.
struct Group<S> {
    phrases: Range<usize>,
    len: usize,
    /// The symbol before the common end, if all the phrases have the same.
    before: Option<S>,
}

/// The runs of the BWT, unless they are too many to be worth it. The build holds `held` bytes beside the parse, which
/// stands for the same text afterwards.
pub fn runs_of_parse<S: Symbol>(
    parse: &mut Parse<S>,
    documents: Documents,
    resources: &Resources,
    held: usize,
) -> Result<Option<BwtRuns>> {
    // Renumbering copies the dictionary and the phrases.
    resources.require(held + 2 * parse.bytes() - size_of_val(&parse.items[..]))?;
    let held = held + parse.bytes();
    parse.number_by_starts();
    let beside_items = held + size_of_val(&parse.dictionary[..]) - size_of_val(&parse.items[..]);
    let lists = Occurrences::bytes(parse);
    let mut rows = sort_beside(&parse.items_as_text(), resources, beside_items, Footprint::scattered(lists))?;
    parse.number_by_ends();
    let parse = &*parse;
    let occurrences = Occurrences::new(parse, &mut *rows, resources)?;

    drop(rows);
    let (dictionary, held) = (parse.dictionary_as_text(), held + lists);
    let mut rows = sort_beside(&dictionary, resources, held - size_of_val(dictionary.slots()), Footprint::default())?;
    let held = held + rows.held_bytes();
    let mut heads =
        Heads::new(parse, &occurrences, BwtRuns::new(documents, dictionary.count_symbols().0), resources, held);

    // A phrase's last window belongs to the next phrase.
    let ends = |_, positions: &[usize]| {
        Vec::from_iter(positions.iter().filter_map(|&position| {
            let Location { document, offset } = dictionary.documents().location(position);
            let phrase = &parse.phrases[document];
            let before = (offset > 0).then(|| parse.dictionary[position - 1]);
            let end = Group { phrases: document..document + 1, len: phrase.len - offset, before };
            (end.len > parse.window || phrase.kind == Kind::Last).then_some(end)
        }))
    };
    let common_ends = Vec::from_iter(parse.phrases.windows(2).map(|pair| common_suffix(parse, &pair[0], &pair[1])));
    let mut open: Option<Group<S>> = None;
    rows.map_then_fold(resources, "gathering runs", ends, |_, ends| {
        for end in ends {
            match &mut open {
                // Equal suffixes of the dictionary sort by the numbers of their phrases.
                Some(group)
                    if (group.phrases.end, group.len) == (end.phrases.start, end.len)
                        && common_ends[end.phrases.start - 1] >= end.len =>
                {
                    (group.phrases.end, group.before) =
                        (end.phrases.end, group.before.filter(|_| group.before == end.before));
                }
                _ => open.replace(end).into_iter().for_each(|group| group.push_to(&mut heads)),
            }
        }
    })?;
    open.into_iter().for_each(|group| group.push_to(&mut heads));
    heads.finish()
}

fn common_suffix<S: Symbol>(parse: &Parse<S>, a: &Phrase, b: &Phrase) -> usize {
    parse.symbols(a).iter().rev().zip(parse.symbols(b).iter().rev()).take_while(|(a, b)| a == b).count()
}

impl<S: Symbol> Group<S> {
    fn push_to(self, heads: &mut Heads<'_, S>) {
        match heads.parse.phrases[self.phrases.start].kind {
            _ if heads.has_stopped() => (),
            Kind::Run { .. } => self.push_runs(heads),
            _ if self.before.is_some() => self.push_whole(heads),
            _ => self.push_merged(heads),
        }
    }

    /// Most groups lie within one run of the BWT, and only their first and last rows matter.
    fn push_whole(self, heads: &mut Heads<'_, S>) {
        let (parse, occurrences) = (heads.parse, heads.occurrences);
        let ends = self.phrases.clone().map(|phrase| {
            let (list, offset) = (occurrences.of(phrase..phrase + 1), parse.phrases[phrase].len - self.len);
            [list.start, list.end - 1].map(|occurrence| Suffix { occurrence, offset })
        });
        let rank = |suffix: &Suffix| occurrences.rank(suffix.occurrence);
        let outer =
            ends.reduce(|a, b| [std::cmp::min_by_key(a[0], b[0], rank), std::cmp::max_by_key(a[1], b[1], rank)]);
        heads.push(self.before, occurrences.of(self.phrases).len(), outer.expect("a group has a phrase"));
    }

    /// Merges the occurrences of the phrases by rank, taking as many at a time from one phrase as it can.
    fn push_merged(self, heads: &mut Heads<'_, S>) {
        let (parse, occurrences) = (heads.parse, heads.occurrences);
        let entry = |phrase: usize, occurrence| Reverse((occurrences.rank(occurrence), occurrence, phrase));
        let mut lists =
            BinaryHeap::from_iter(self.phrases.map(|phrase| entry(phrase, occurrences.of(phrase..phrase + 1).start)));
        while let Some(Reverse((_, first, phrase))) = lists.pop() {
            let (list_end, limit) =
                (occurrences.of(phrase..phrase + 1).end, lists.peek().map_or(usize::MAX, |next| next.0.0));
            let end = partition_point(first + 1..list_end, |occurrence| occurrences.rank(occurrence) < limit);
            let symbols = parse.symbols(&parse.phrases[phrase]);
            match symbols.len() - self.len {
                0 => (first..end).for_each(|occurrence| heads.push_start(occurrence)),
                offset => heads.push(
                    Some(symbols[offset - 1]),
                    end - first,
                    [first, end - 1].map(|occurrence| Suffix { occurrence, offset }),
                ),
            }
            lists.extend((end < list_end).then(|| entry(phrase, end)));
        }
    }

    /// The suffixes within runs of one symbol. The *level* of one is the copies that it has left. Those in falling runs
    /// come first, from the lowest level up; then those in rising runs, from the highest down. Each level goes by rank.
    fn push_runs(self, heads: &mut Heads<'_, S>) {
        let (parse, occurrences) = (heads.parse, heads.occurrences);
        let symbol = parse.symbols(&parse.phrases[self.phrases.start])[0];
        let by_copies = |rising: bool| {
            let mut phrases =
                Vec::from_iter(self.phrases.clone().filter_map(|phrase| match parse.phrases[phrase].kind {
                    Kind::Run { copies, rises } if rises == rising => Some((copies, phrase)),
                    _ => None,
                }));
            phrases.sort_unstable();
            phrases
        };
        let members =
            |&(copies, phrase): &(usize, usize)| occurrences.of(phrase..phrase + 1).map(move |it| (it, copies));
        let at_level =
            |(occurrence, copies): (usize, usize), level: usize| Suffix { occurrence, offset: copies - level };
        // The levels from `first` to `last`, in which no run starts.
        let push_levels = |heads: &mut Heads<'_, S>, runs: &[(usize, usize)], first: usize, last: usize| {
            let ends = [at_level(runs[0], first), at_level(runs[runs.len() - 1], last)];
            heads.push(Some(symbol), runs.len() * (first.abs_diff(last) + 1), ends);
        };
        let push_level = |heads: &mut Heads<'_, S>, runs: &[(usize, usize)], level: usize| {
            for &run in runs {
                if run.1 == level { heads.push_start(run.0) } else { push_levels(heads, &[run], level, level) }
            }
        };

        let (falling, mut below) = (by_copies(false), 0);
        let mut runs = Vec::from_iter(falling.iter().flat_map(members));
        runs.sort_by_key(|run| occurrences.rank(run.0));
        for (level, _) in falling {
            if below + 1 < level {
                push_levels(heads, &runs, below + 1, level - 1);
            }
            push_level(heads, &runs, level);
            runs.retain(|run| run.1 > level);
            below = level;
        }

        let mut rising = by_copies(true);
        while let Some(phrase @ (level, _)) = rising.pop() {
            runs.extend(members(&phrase));
            runs.sort_by_key(|run| occurrences.rank(run.0));
            push_level(heads, &runs, level);
            let below = rising.last().map_or(0, |next| next.0);
            if below + 1 < level {
                push_levels(heads, &runs, level - 1, below + 1);
            }
        }
    }
}
