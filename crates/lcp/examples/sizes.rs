//! Builds each LCP array over one text, and shows that they give the same values in very different space.
//!
//! `cargo run --release -p wee-lcp --example sizes [FILE]`

use wee_lcp::{
    DirectLcp, LcpArray, PlainLcp, PlainSuffixArray, RunLengthLcp, SadakaneLcp, Space, SuffixArray, TextCoding, WeeLcp,
    WeeParams,
};

/// Random bases, of which the first thousand come again at the end.
fn made_up_genome() -> Vec<u8> {
    let states = std::iter::successors(Some(1u64), |state| Some(state.wrapping_mul(0xd134_2543_de82_ef95)));
    let mut genome: Vec<u8> = states.map(|state| b"ACGT"[(state >> 62) as usize]).take(500_000).collect();
    genome.extend_from_within(..1000);
    genome
}

fn bits_per_symbol(space: &Space, part: &str, rows: usize) -> f64 {
    8.0 * space.part(part).map_or(0, Space::bytes) as f64 / rows as f64
}

fn show(name: &str, lcp: &impl LcpArray, space: &Space) {
    let (bits, longest) = (bits_per_symbol(space, "lcp", lcp.row_count()), lcp.iter().max().unwrap_or(0));
    println!("{name:<22} {bits:>6.3} bits a symbol; the longest repeat has {longest} symbols");
}

fn main() -> wee_lcp::Result<()> {
    let text = std::env::args_os().nth(1).map_or_else(|| Ok(made_up_genome()), std::fs::read)?;
    let array = PlainSuffixArray::new(text)?;

    let lcp = PlainLcp::new(&array)?;
    show("plain", &lcp, &lcp.space());
    let lcp = DirectLcp::new(&array)?;
    show("direct codes", &lcp, &lcp.space());
    let lcp = SadakaneLcp::new(&array)?;
    show("Sadakane", &lcp, &lcp.space());
    let lcp = RunLengthLcp::new(&array)?;
    show("run-length", &lcp, &lcp.space());
    let lcp = WeeLcp::new(&array)?;
    show("Wee", &lcp, &lcp.space());

    // Wee LCP reads the text, which need not stay as it is.
    let array = array.with_text_coding(TextCoding::Compressed);
    let lcp = WeeLcp::with_params(&array, WeeParams::from_budget(0.05))?;
    show("Wee within 0.05 bits", &lcp, &lcp.space());
    println!("its text takes {:.3} bits a symbol", bits_per_symbol(&array.space(), "text", array.row_count()));
    Ok(())
}
