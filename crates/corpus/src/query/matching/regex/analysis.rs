//! What every match of an expression must hold, and what none can.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Class, Hir, HirKind};
use std::ops::Range;

/// Literals are made of up to this many neighbouring parts of an expression, and start at one of the first so many.
const MOST_PARTS: usize = 24;
const MOST_STARTS: usize = 256;

/// The rows of some literals, each with its length.
type Occurrences = Vec<(Range<usize>, usize)>;

/// A condition that every match meets.
pub enum Requirement {
    /// It holds one of these, none of which is empty.
    Literals(Vec<Vec<u8>>),
    /// It meets each of these. With none, that says nothing.
    All(Vec<Requirement>),
    /// It meets one of these.
    Any(Vec<Requirement>),
}

impl Requirement {
    /// Recurses as deep as the expression nests, which its parser bounds.
    pub fn of(tree: &Hir) -> Self {
        let inner = match tree.kind() {
            HirKind::Capture(group) => return Self::of(&group.sub),
            HirKind::Repetition(repeated) if repeated.min > 0 => vec![Self::of(&repeated.sub)],
            HirKind::Alternation(choices) => vec![Self::Any(choices.iter().map(Self::of).collect())],
            HirKind::Concat(parts) => {
                let from = |start: usize| Hir::concat(parts[start..].iter().take(MOST_PARTS).cloned().collect());
                let later = (1..parts.len().min(MOST_STARTS)).filter_map(|start| Self::prefixes(&from(start)));
                let is_nested = |part: &&Hir| !part.kind().subs().is_empty();
                later.chain(parts.iter().filter(is_nested).map(Self::of)).collect()
            }
            _ => Vec::new(),
        };
        Self::All(Self::prefixes(tree).into_iter().chain(inner).collect())
    }

    fn prefixes(tree: &Hir) -> Option<Self> {
        let prefixes = Extractor::new().extract(tree);
        let literals = Vec::from_iter(prefixes.literals()?.iter().map(|literal| literal.as_bytes().to_vec()));
        literals.iter().all(|literal| !literal.is_empty()).then_some(Self::Literals(literals))
    }

    /// The fewest occurrences of literals of which every match holds one, if it knows any.
    pub fn rarest(&self, find: &dyn Fn(&[Vec<u8>]) -> Occurrences) -> Option<Occurrences> {
        /// So few that looking for rarer ones would take longer than checking these.
        const FEW: usize = 8;
        let count = |found: &Occurrences| found.iter().map(|(rows, _)| rows.len()).sum::<usize>();
        match self {
            Self::Literals(literals) => Some(find(literals)),
            Self::Any(choices) => {
                choices.iter().map(|it| it.rarest(find)).collect::<Option<Vec<_>>>().map(|it| it.concat())
            }
            Self::All(all) => all.iter().fold(None, |best: Option<Occurrences>, next| match best {
                Some(best) if count(&best) <= FEW => Some(best),
                best => best.into_iter().chain(next.rarest(find)).min_by_key(count),
            }),
        }
    }
}

/// For each byte, whether no match can hold it.
pub fn barriers(tree: &Hir) -> [bool; 256] {
    let (mut is_barrier, mut open) = ([true; 256], vec![tree]);
    let mut allow = |first: u8, last: u8| is_barrier[first.into()..=last.into()].fill(false);
    while let Some(tree) = open.pop() {
        open.extend(tree.kind().subs());
        match tree.kind() {
            HirKind::Literal(literal) => literal.0.iter().for_each(|&byte| allow(byte, byte)),
            HirKind::Class(Class::Bytes(class)) => class.iter().for_each(|range| allow(range.start(), range.end())),
            HirKind::Class(Class::Unicode(class)) => class.iter().for_each(|range| {
                let [first, last] = [range.start(), range.end()].map(|it| u32::from(it).min(0x80) as u8);
                allow(first, if last == 0x80 { 0xff } else { last });
            }),
            _ => (),
        }
    }
    is_barrier
}
