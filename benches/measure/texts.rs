//! Generated texts. They are seeded, and hold no zero byte.

use crate::random::SplitMix64;

/// Independent, uniform bases.
pub fn random_bases(len: usize) -> Vec<u8> {
    let mut random = SplitMix64(2);
    (0..len).map(|_| b"ACGT"[random.below(4)]).collect()
}

/// Bases, a quarter of them in copies of earlier stretches with 2% of the bases redrawn.
pub fn genome(len: usize) -> Vec<u8> {
    let (mut text, mut random) = (random_bases(len), SplitMix64(3));
    let mut start = 0;
    while start < len {
        let end = len.min(start + 100 + random.below(2000));
        if start > 0 && random.below(4) == 0 {
            let distance = 1 + random.below(start);
            for position in (start..end).filter(|_| random.below(50) > 0) {
                text[position] = text[position - distance];
            }
        }
        start = end;
    }
    text
}

/// Sentences of made-up words, with Zipf's frequencies and a few likely successors for each word.
pub fn prose(len: usize) -> Vec<u8> {
    const WORDS: usize = 20_000;
    const LETTERS: &[u8] = b"etaoinshrdlcumwfgypbvkjxqz";
    fn zipf(random: &mut SplitMix64, bound: usize) -> usize {
        ((bound + 1) as f64).powf(random.below(1 << 20) as f64 / f64::from(1 << 20)) as usize - 1
    }

    let mut random = SplitMix64(4);
    let words: Vec<Vec<u8>> = (0..WORDS)
        .map(|_| (0..2 + random.below(8)).map(|_| LETTERS[zipf(&mut random, LETTERS.len())]).collect())
        .collect();
    let successors: Vec<[usize; 4]> = (0..WORDS).map(|_| [(); 4].map(|()| zipf(&mut random, WORDS))).collect();
    let (mut text, mut word) = (Vec::new(), 0);
    while text.len() < len {
        word = successors[word].get(random.below(6)).copied().unwrap_or_else(|| zipf(&mut random, WORDS));
        text.extend(&words[word]);
        text.extend(if random.below(12) == 0 { &b".\n"[..] } else { b" " });
    }
    text.truncate(len);
    text
}

/// a^n, whose tree is as deep as the text is long.
pub fn run(len: usize) -> Vec<u8> {
    vec![b'a'; len]
}

/// A prefix of the Fibonacci word, whose repeats are nearly as long as the text.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut text, mut previous_len) = (b"ab".to_vec(), 1);
    while text.len() < len {
        let current_len = text.len();
        text.extend_from_within(..previous_len);
        previous_len = current_len;
    }
    text.truncate(len);
    text
}

/// The same random bases twice. The permuted LCP array leaps from almost nothing to half the length, at an odd
/// position, so that no sample at an even step sees the leap coming.
pub fn twins(len: usize) -> Vec<u8> {
    let half = random_bases((len / 4).max(1) * 2 - 1);
    [b"<", &half[..], b">", &half[..]].concat()
}

/// A random balanced sequence, in which `true` opens.
pub fn parentheses(pairs: usize) -> impl Iterator<Item = bool> {
    let (mut random, mut unopened, mut open) = (SplitMix64(5), pairs, 0);
    (0..2 * pairs).map(move |_| {
        let opens = unopened > 0 && (open == 0 || random.below(2) == 0);
        (unopened, open) = if opens { (unopened - 1, open + 1) } else { (unopened, open - 1) };
        opens
    })
}
