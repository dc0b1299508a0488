//! Indexes a text, drops it, and shows where a pattern occurs and what surrounds it.
//!
//! `cargo run --release -p wee-csa --example search [PATTERN [FILE]]`

use wee_csa::{CompressedSuffixArray, SuffixArray};

const CONTEXT: usize = 20;
const SHOWN: usize = 10;

fn main() -> wee_csa::Result<()> {
    let pattern = std::env::args().nth(1).unwrap_or_else(|| "index".into());
    let text = std::env::args_os().nth(2).map_or_else(|| Ok(include_bytes!("search.rs").into()), std::fs::read)?;
    let len = text.len();

    let index = CompressedSuffixArray::new(text)?;
    println!("{len} bytes of text are now {} bytes of index", index.space().bytes());

    let rows = index.find(pattern.as_bytes()).unwrap_or_default();
    println!("{pattern:?} occurs {} times", rows.len());
    for position in rows.take(SHOWN).map(|row| index.position(row)) {
        let context = index.extract(position.saturating_sub(CONTEXT)..len.min(position + pattern.len() + CONTEXT));
        println!("{position:>10}  {:?}", String::from_utf8_lossy(&context));
    }
    Ok(())
}
