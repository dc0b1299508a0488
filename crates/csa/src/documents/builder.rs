//! Gathers the names and lengths of documents as they arrive.

use super::Documents;
use super::names::Names;

/// Takes documents in order, and holds two to four bytes for each beside its name.
#[derive(Clone, Debug, Default)]
pub struct DocumentsBuilder {
    count: usize,
    /// The symbols and terminators so far.
    position_count: usize,
    /// Of each document but the last, which may still grow.
    lengths: Lengths,
    last_len: usize,
    name_lengths: Lengths,
    names: String,
}

impl DocumentsBuilder {
    /// The number of documents so far.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Starts a document without symbols.
    pub fn push(&mut self, name: &str) {
        if self.count > 0 {
            self.lengths.push(std::mem::take(&mut self.last_len));
        }
        self.count += 1;
        self.position_count += 1;
        self.name_lengths.push(name.len());
        self.names.push_str(name);
    }

    /// Adds `len` symbols to the last document, or to a new unnamed one if there is none.
    pub fn extend_last(&mut self, len: usize) {
        if self.count == 0 {
            self.push("");
        }
        self.last_len += len;
        self.position_count += len;
    }

    /// The bytes that it has written.
    pub fn held_bytes(&self) -> usize {
        self.lengths.0.len() + self.name_lengths.0.len() + self.names.len()
    }

    /// The documents in the form that an index keeps. If none was pushed, there is one, empty and unnamed.
    pub fn finish(mut self) -> Documents {
        self.extend_last(0);
        let terminators = self.lengths.iter().chain([self.last_len]).scan(0, |start, len| {
            *start += len + 1;
            Some(*start - 1)
        });
        let names = Names::new(self.count, self.name_lengths.iter(), self.names.into_bytes().into());
        Documents::new(self.count, self.position_count, terminators, names)
    }
}

/// Numbers in LEB128: seven bits to a byte, the lowest first, with the top bit set where more follow.
#[derive(Clone, Debug, Default)]
struct Lengths(Vec<u8>);

impl Lengths {
    fn push(&mut self, mut len: usize) {
        while len >= 0x80 {
            self.0.push(len as u8 | 0x80);
            len >>= 7;
        }
        self.0.push(len as u8);
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        let decode = |bytes: &[u8]| bytes.iter().rev().fold(0, |len, &byte| len << 7 | usize::from(byte & 0x7f));
        self.0.split_inclusive(|&byte| byte < 0x80).map(decode)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Location;
    use crate::documents::MAX_TABLED;
    use quickcheck::Gen;
    use wee_bits::Space;

    fn check(documents: &Documents, model: &[(String, usize)]) {
        let mut start = 0;
        for (document, (name, len)) in model.iter().enumerate() {
            assert_eq!((documents.name(document), documents.range(document)), (name.as_str(), start..start + len));
            for offset in [0, 1, len / 2, len.saturating_sub(1), *len].into_iter().filter(|offset| offset <= len) {
                assert_eq!(documents.location(start + offset), Location { document, offset });
                assert_eq!(documents.remaining(start + offset), len - offset);
            }
            start += len + 1;
        }
        assert_eq!((documents.count(), documents.position_count()), (model.len(), start));
        for name in ["", "é", "éé", "absent"] {
            assert_eq!(documents.find(name), model.iter().position(|(other, _)| other == name));
        }
    }

    #[test]
    fn both_forms_agree_with_a_list() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        let all_lengths: [&[usize]; 4] = [&[0], &[7], &[0, 1, 2, 127, 128, 16_384], &[0, 0, 0, 0, 0, 0, 1, 1 << 24]];
        for count in [1, 2, 3, MAX_TABLED, MAX_TABLED + 1, 3 * MAX_TABLED] {
            for (lengths, name_lengths) in all_lengths.iter().flat_map(|it| [(it, &[0][..]), (it, &[0, 0, 1, 2, 64])]) {
                let mut any = |choices: &[usize]| *g.choose(choices).unwrap();
                let model = Vec::from_iter((0..count).map(|_| ("é".repeat(any(name_lengths)), any(lengths))));
                let mut builder = DocumentsBuilder::default();
                for (name, len) in &model {
                    builder.push(name);
                    builder.extend_last(len / 3);
                    builder.extend_last(len - len / 3);
                }
                let small = builder.finish();
                let quick = small.clone().tabled();
                let small_again = quick.for_index().unwrap();
                [&small, &quick, &small_again].into_iter().for_each(|documents| check(documents, &model));
                assert_eq!(Space::of(&small_again), Space::of(&small));
            }
        }
    }
}
