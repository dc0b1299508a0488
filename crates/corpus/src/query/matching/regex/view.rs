//! The text of a shard on one strand. On the reverse strand, positions count from the end.

use crate::query::strands::Complement;
use std::ops::Range;
use wee_csa::internal::FmIndex;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub index: &'a FmIndex,
    /// Present on the reverse strand.
    pub complement: Option<&'a Complement>,
}

impl View<'_> {
    /// Without the last terminator.
    pub fn len(self) -> usize {
        self.index.rows() - 1
    }

    /// From positions of the view to those of the text, or back.
    pub fn mirrored(self, range: Range<usize>) -> Range<usize> {
        if self.complement.is_some() { self.len() - range.end..self.len() - range.start } else { range }
    }

    fn on_strand(self, bytes: &[u8]) -> Vec<u8> {
        self.complement.map_or_else(|| bytes.to_vec(), |complement| complement.reverse(bytes))
    }

    /// The document that holds `position`, or that ends there.
    pub fn document_at(self, position: usize) -> Range<usize> {
        let documents = self.index.documents();
        self.mirrored(documents.range(documents.location(self.mirrored(position..position).start).document))
    }

    pub fn read(self, range: Range<usize>) -> Vec<u8> {
        let mut bytes = vec![0; range.len()];
        self.index.par_extract(self.mirrored(range).start, &mut bytes);
        self.on_strand(&bytes)
    }

    pub fn read_each(self, ranges: &[Range<usize>]) -> Vec<Vec<u8>> {
        let all = self.index.extract_windows::<u8>(&Vec::from_iter(ranges.iter().map(|it| self.mirrored(it.clone()))));
        let mut rest = &all[..];
        ranges.iter().map(|range| self.on_strand(rest.split_off(..range.len()).unwrap_or_default())).collect()
    }

    /// The rows of whatever the view shows as one of `literals`, each with its length.
    pub fn find_each(self, literals: &[Vec<u8>]) -> Vec<(Range<usize>, usize)> {
        let strings = Vec::from_iter(literals.iter().flat_map(|literal| match self.complement {
            Some(complement) => complement.preimages(literal),
            None => vec![literal.clone()],
        }));
        let found = self.index.find_many(&mut strings.iter().map(Vec::as_slice));
        found.into_iter().zip(&strings).filter_map(|(rows, string)| Some((rows?, string.len()))).collect()
    }
}
