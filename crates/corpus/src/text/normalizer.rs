//! Folds case, punctuation and white space, as the decontamination of lm-evaluation-harness does.

/// Normalizes a text that comes in pieces: ASCII letters become lower case, ASCII punctuation goes, and then each run of
/// white space becomes one space. The ends are not trimmed, so a part of a text normalizes to a part of the whole.
#[derive(Default)]
pub(crate) struct Normalizer {
    /// Up to two bytes that may begin a space of several.
    held: Vec<u8>,
    follows_space: bool,
}

impl Normalizer {
    pub fn whole(text: &[u8]) -> Vec<u8> {
        let (mut normalizer, mut out) = (Self::default(), Vec::with_capacity(text.len()));
        normalizer.push(text, &mut out);
        normalizer.finish(&mut out);
        out
    }

    pub fn push(&mut self, piece: &[u8], out: &mut Vec<u8>) {
        for &byte in piece.iter().filter(|byte| !byte.is_ascii_punctuation()) {
            if self.held.is_empty() || !self.continues_space(byte, out) {
                match byte {
                    // Python's `str.split` takes the four ASCII separators for white space too.
                    b'\t'..=b'\r' | 0x1c..=b' ' => self.space(out),
                    0xc2 | 0xe1..=0xe3 => self.held.push(byte),
                    _ => {
                        out.push(byte.to_ascii_lowercase());
                        self.follows_space = false;
                    }
                }
            }
        }
    }

    /// Ends a text. Another may follow.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        out.append(&mut self.held);
        self.follows_space = false;
    }

    /// Whether `byte` goes with those that are held. If not, they are written.
    fn continues_space(&mut self, byte: u8, out: &mut Vec<u8>) -> bool {
        match (&self.held[..], byte) {
            ([0xe1], 0x9a) | ([0xe2], 0x80 | 0x81) | ([0xe3], 0x80) => self.held.push(byte),
            ([0xc2], 0x85 | 0xa0)
            | ([0xe1, 0x9a] | [0xe3, 0x80], 0x80)
            | ([0xe2, 0x80], 0x80..=0x8a | 0xa8 | 0xa9 | 0xaf)
            | ([0xe2, 0x81], 0x9f) => {
                self.held.clear();
                self.space(out);
            }
            _ => {
                self.finish(out);
                return false;
            }
        }
        true
    }

    fn space(&mut self, out: &mut Vec<u8>) {
        if !std::mem::replace(&mut self.follows_space, true) {
            out.push(b' ');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::Gen;

    fn by_characters(text: &str) -> Vec<u8> {
        let is_space = |it: char| it.is_whitespace() || ('\x1c'..='\x1f').contains(&it);
        let kept = text.chars().filter(|it| !it.is_ascii_punctuation());
        let mut folded = Vec::from_iter(kept.map(|it| if is_space(it) { ' ' } else { it.to_ascii_lowercase() }));
        folded.dedup_by(|a, b| (*a, *b) == (' ', ' '));
        String::from_iter(folded).into_bytes()
    }

    #[test]
    fn every_character_is_folded_as_the_model_says() {
        let text = String::from_iter(('\0'..='\u{4000}').flat_map(|it| [it, 'x']));
        assert!(Normalizer::whole(text.as_bytes()) == by_characters(&text));
    }

    #[test]
    fn pieces_may_end_anywhere() {
        let g = &mut Gen::from_size_and_seed(1, 0);
        let letters = Vec::from_iter("aZ ,\n\u{a0}\u{2003}\u{3000}’É§あ".chars());
        for round in 0..500 {
            let text = String::from_iter((0..round % 12).map(|_| g.choose(&letters).unwrap()));
            let (mut normalizer, mut out) = (Normalizer::default(), Vec::new());
            text.as_bytes().chunks(1 + round % 5).for_each(|piece| normalizer.push(piece, &mut out));
            normalizer.finish(&mut out);
            assert_eq!(out, by_characters(&text), "{text:?}");
            assert_eq!(Normalizer::whole(&out), out);
        }
        assert_eq!(Normalizer::whole(b"\xe2\xc2\xa0 \xff\xe2\x80"), b"\xe2 \xff\xe2\x80");
    }
}
