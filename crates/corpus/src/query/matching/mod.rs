//! The kinds of pattern. Each turns patterns into ranges of rows, or into positions where it has read the text.
//!
//! | Kind | Plan |
//! |---|---|
//! | A literal | A backward search. |
//! | With errors or sets of symbols | `wee-csa` chooses among a walk, filters and a scan; see its `inexact/plan.rs`. |
//! | In any case, where that changes several bytes of a letter | A walk with the automaton of `folding`. |
//! | A regular expression | `regex` checks the text around a rare literal that every match holds, or else scans. |

mod folding;
mod regex;
mod sets;

use super::found::{DISTANCE_BITS, Found, Unit};
use super::patterns::shown;
use super::search::Search;
use super::strands::{Complement, Strand};
use crate::saved::preparation::Preparation;
use folding::Spellings;
use regex::Expression;
use wee_cst::{Anchor, InexactMatch, InexactPattern, InexactPlace, Resources, SuffixArray, SuffixTree, Symbol};
use wee_input::{Error, Result};

/// Locating a literal's occurrences gives way to a scan if it takes this many steps for each symbol of the text.
const SCAN_STEPS: usize = 2;

type Visit<'a> = &'a mut dyn FnMut(usize, Found);

/// Some patterns, made ready for any shard. Each list has all patterns, and then those of the other strand.
pub struct Matcher<'a, S> {
    count: usize,
    anchor: Option<Anchor>,
    kind: Kind<'a, S>,
}

enum Kind<'a, S> {
    Literal { forward: &'a [&'a [S]], reverse: Vec<Vec<S>> },
    Inexact(Vec<InexactPattern>),
    AnyCase(Vec<Spellings>),
    Regex(Vec<Expression<'a>>),
}

impl<'a, S: Symbol> Matcher<'a, S> {
    pub fn none() -> Self {
        Self { count: 0, anchor: None, kind: Kind::Inexact(Vec::new()) }
    }

    pub fn new(
        patterns: &'a [&'a [S]],
        search: Search,
        complement: Option<&'a Complement>,
        preparation: &Preparation,
    ) -> Result<Self> {
        check(search, size_of::<S>() == 1)?;
        let with = |kind| Self { count: patterns.len(), anchor: search.anchor, kind };
        if search.is_regex {
            let search =
                search.ignore_case(search.ignores_case || preparation.folds_case() || preparation.is_normalized());
            let on_strands = [None].into_iter().chain(complement.map(Some));
            let all =
                on_strands.flat_map(|strand| patterns.iter().map(move |it| Expression::new(bytes(it), search, strand)));
            return Ok(with(Kind::Regex(all.collect::<Result<_>>()?)));
        }
        let reverse = complement.iter().flat_map(|complement| patterns.iter().map(|it| complement.reverse_pattern(it)));
        let reverse: Vec<Vec<S>> = reverse.collect::<Result<_>>()?;
        if search.is_literal() {
            return Ok(with(Kind::Literal { forward: patterns, reverse }));
        }
        let forward = patterns.iter().map(|&pattern| (pattern, search));
        let mirrored = search.exact_start(search.exact_end).exact_end(search.exact_start);
        let all = forward.chain(reverse.iter().map(|pattern| (&pattern[..], mirrored)));
        Ok(with(if search.ignores_case && search.errors == 0 {
            Kind::AnyCase(all.map(|(pattern, search)| Spellings::new(bytes(pattern), search)).collect::<Result<_>>()?)
        } else if search.ignores_case || search.iupac || search.masks_n {
            Kind::Inexact(all.map(|(pattern, search)| sets::of_bytes(bytes(pattern), search)).collect::<Result<_>>()?)
        } else {
            let literal = |(pattern, search): (&[S], Search)| {
                sets::check_selective(bytes(pattern), pattern.len(), pattern.len(), search)?;
                Ok(sets::with_errors(InexactPattern::new(pattern), search))
            };
            Kind::Inexact(all.map(literal).collect::<Result<_>>()?)
        }))
    }

    /// Hands `visit` the occurrences of each pattern. `locates` says whether all their positions will be needed.
    pub fn find(&self, tree: &SuffixTree<S>, locates: bool, resources: &Resources, visit: Visit<'_>) -> Result<()> {
        let (array, index) = (tree.suffix_array(), tree.suffix_array().index());
        let mut visit = |number: usize, found: Found| match number.checked_sub(self.count) {
            _ if found.range.is_empty() => (),
            Some(pattern) => visit(pattern, Found { strand: Strand::Reverse, ..found }),
            None => visit(number, found),
        };
        // The patterns that are left to the plans of `wee-csa`, and the number of each here.
        let (mut left, mut numbers) = (Vec::new(), Vec::new());
        match &self.kind {
            Kind::Literal { forward, reverse } => {
                let all = || forward.iter().copied().chain(reverse.iter().map(Vec::as_slice));
                let ranges = match (self.anchor, forward, &reverse[..]) {
                    (Some(anchor), ..) => all().map(|pattern| Some(index.find_anchored(pattern, anchor))).collect(),
                    (None, [only], []) => vec![array.find(only)],
                    _ => index.find_many(&mut all()),
                };
                let unit = if matches!(self.anchor, None | Some(Anchor::End)) { Unit::Row } else { Unit::Terminator };
                for (number, (pattern, range)) in all().zip(ranges).enumerate() {
                    let range = range.unwrap_or_default();
                    let is_dear = locates && index.locating_steps(range.len()) > SCAN_STEPS * index.rows();
                    if is_dear && self.anchor.is_none() && !pattern.is_empty() {
                        left.push(InexactPattern::new(pattern));
                        numbers.push(number);
                    } else {
                        visit(number, Found::new(Strand::Forward, unit, range, pattern.len()));
                    }
                }
            }
            Kind::Inexact(_) => (),
            Kind::AnyCase(all) => {
                for (number, spellings) in all.iter().enumerate() {
                    resources.check_cancelled()?;
                    left.extend(spellings.find_or_as_sets(index, &mut |found| visit(number, found)));
                    numbers.resize(left.len(), number);
                }
            }
            Kind::Regex(all) => {
                for (number, expression) in all.iter().enumerate() {
                    expression.find(index, resources, &mut |found| visit(number, found))?;
                }
            }
        }
        let patterns = if let Kind::Inexact(patterns) = &self.kind { patterns } else { &left };
        if patterns.is_empty() {
            return Ok(());
        }
        let mut visit = |InexactMatch { pattern, place, len, distance, .. }| {
            let (unit, range) = match place {
                InexactPlace::Rows(rows) => (Unit::Row, rows),
                InexactPlace::Position(position) => (Unit::Position, position..position + 1),
            };
            let found = Found { distance: distance as u32, ..Found::new(Strand::Forward, unit, range, len) };
            visit(numbers.get(pattern).copied().unwrap_or(pattern), found);
        };
        Ok(match locates {
            true => array.find_inexact_to_locate(patterns, resources, &mut visit),
            false => array.find_inexact(patterns, resources, visit),
        }?)
    }
}

/// Nothing for tokens, which have no spelling.
fn bytes<S: Symbol>(symbols: &[S]) -> &[u8] {
    if size_of::<S>() == 1 { bytemuck::cast_slice(symbols) } else { &[] }
}

fn check(search: Search, is_text: bool) -> Result<()> {
    let for_text = [
        (search.is_regex, "<regex=true>"),
        (search.iupac, "<iupac=true>"),
        (search.ignores_case, "<ignore_case=true>"),
        (search.masks_n, "<mask_n=true>"),
    ];
    if let Some((_, setting)) = for_text.iter().find(|&&(is_set, _)| is_set && !is_text) {
        Err(Error::options("the index holds tokens").remedy(format_args!("{setting} is for text and sequences")))
    } else if search.is_regex && (search.errors > 0 || search.iupac || search.masks_n) {
        let remedy = "<regex=true> goes with none of <mismatches>, <edits>, <iupac=true> and <mask_n=true>";
        Err(Error::options("a regular expression matches exactly").remedy(remedy))
    } else if search.errors >> DISTANCE_BITS > 0 || search.allows_edits && search.errors > 31 {
        let remedy = "allow at most 31 <edits>, or 8 million <mismatches>";
        Err(Error::options(format_args!("{} errors are too many", search.errors)).remedy(remedy))
    } else {
        Ok(())
    }
}
