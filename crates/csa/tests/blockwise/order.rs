use quickcheck::{Gen, QuickCheck};
use wee_csa::{Collection, CompressedSuffixArray, PlainSuffixArray, Profile, Resources, SuffixArray, Symbol, Text};

fn text_of<S: Symbol>(documents: &[Vec<S>]) -> Text<'static, S> {
    Collection::from_iter(documents.iter().map(|document| ("", document))).into()
}

fn naive_positions<S: Symbol>(text: &Text<'_, S>) -> Vec<usize> {
    let mut positions = Vec::from_iter(0..text.documents().position_count());
    positions.sort_by_key(|&position| {
        let location = text.documents().location(position);
        &text.document(location.document)[location.offset..]
    });
    positions
}

fn saved<S: Symbol>(text: &Text<'_, S>, resources: Resources) -> Vec<u8> {
    // At this rate the file spells out the suffix array.
    let builder = CompressedSuffixArray::builder().profile(Profile::Fast).sample_rate(1).resources(resources);
    let mut bytes = Vec::new();
    builder.build(text).unwrap().write_to(&mut bytes).unwrap();
    bytes
}

fn in_pool<T: Send>(threads: usize, run: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run)
}

/// Makes documents of repeated pieces over a few of `symbols`, and sorts them in every way.
fn sorters_agree<S: Symbol>(symbols: &[S], documents: Vec<Vec<(Vec<u8>, u8)>>, choices: [u8; 4]) -> bool {
    let [kinds, period_bits, block_len, threads] = choices.map(usize::from);
    let spell = |(piece, copies): &(Vec<u8>, u8)| {
        let piece = piece.iter().map(|&k| symbols[usize::from(k) % (1 + kinds % symbols.len())]);
        Vec::from_iter(piece).repeat(usize::from(copies % 4).pow(2))
    };
    let mut documents = Vec::from_iter(documents.iter().map(|pieces| pieces.iter().flat_map(spell).collect()));
    if kinds >= 128 {
        documents.extend_from_within(..);
    } else if kinds >= 64 {
        documents = vec![documents.concat()];
    }
    let text = text_of(&documents);
    let plain = PlainSuffixArray::new(&text).unwrap();
    let in_blocks = Resources::new().force_blocks(2 << (period_bits % 7), 1 + block_len % 100);
    plain.positions(0..plain.row_count()) == naive_positions(&text)
        && in_pool(1 + threads % 4, || saved(&text, in_blocks)) == saved(&text, Resources::new())
}

macro_rules! property {
    ($name:ident, $symbols:expr) => {
        #[test]
        fn $name() {
            let property: fn(_, _) -> _ =
                |documents, choices: u32| sorters_agree(&$symbols, documents, choices.to_le_bytes());
            QuickCheck::new().rng(Gen::from_size_and_seed(7, 1)).tests(200).quickcheck(property);
        }
    };
}

property!(bytes_sort_alike, [0u8, 1, 255, 7, 8]);
property!(units_sort_alike, [256u16, 0, u16::MAX, 1, 255]);
property!(tokens_sort_alike, [u32::MAX, 0, 65_536, 1, 1 << 31]);

fn noise(len: usize, kinds: u64) -> impl Iterator<Item = u32> {
    let states = std::iter::successors(Some(1u64), |state| Some(state.wrapping_mul(6_364_136_223_846_793_005) + 1));
    states.take(len).map(move |state| ((state >> 33) % kinds) as u32)
}

fn check<S: Symbol>(documents: &[Vec<S>], period: usize, block_len: usize) {
    let text = text_of(documents);
    let plain = PlainSuffixArray::new(&text).unwrap();
    PlainSuffixArray::from_parts(&text, &plain.positions(0..plain.row_count())).unwrap();
    let in_blocks = in_pool(3, || saved(&text, Resources::new().force_blocks(period, block_len)));
    assert!(in_blocks == saved(&text, Resources::new()), "period {period}, blocks of {block_len}");
}

/// Long enough for every parallel path, and for a quadratic sort to stand out.
#[test]
fn repetitive_texts_sort_alike() {
    let bases = Vec::from_iter(noise(20_000, 4).map(|k| b"ACGT"[k as usize]));
    let fibonacci = (0..24).fold((b"a".to_vec(), b"ab".to_vec()), |(a, b), _| (b.clone(), [b, a].concat())).1;
    let strains = Vec::from_iter((0..8).map(|k| [&bases[..2000 * k], b"T", &bases[2000 * k..]].concat()));
    let gapped = [&bases[..], &[b'N'; 100_000], b"T", &[b'N'; 50_000], &bases].concat();
    for documents in [vec![vec![b'a'; 150_000]], vec![b"ab".repeat(80_000)], vec![fibonacci], strains, vec![gapped]] {
        check(&documents, 1024, 10_000);
        check(&documents, 64, 100_000);
    }
    check(&vec![b"abab".to_vec(); 40_000], 1024, 30_000);
}

#[test]
fn alphabets_at_the_edge_of_a_width_sort_alike() {
    for kinds in [254, 255, 256, 257, 65_534, 65_535] {
        let symbols = Vec::from_iter((0..kinds).chain(noise(3000, kinds.into())));
        check(&[vec![], symbols.clone(), vec![], vec![], symbols[200..].to_vec(), vec![]], 16, 5000);
    }
}

#[test]
fn empty_texts_sort_alike() {
    for count in 1..4 {
        check(&vec![Vec::<u8>::new(); count], 2, 1);
    }
}
