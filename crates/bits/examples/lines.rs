//! Goes between offsets and lines of a text, and counts a byte in any range, each in constant time.
//!
//! `cargo run -p wee-bits --example lines [FILE]`

use wee_bits::{EliasFano, RankSelect, Sequence};

fn main() -> wee_bits::Result<()> {
    let text = std::env::args_os().nth(1).map_or_else(|| Ok(include_bytes!("lines.rs").into()), std::fs::read)?;

    let newlines: RankSelect = text.iter().map(|&byte| byte == b'\n').collect();
    let middle = text.len() / 2;
    let line = newlines.rank1(middle);
    let start = line.checked_sub(1).and_then(|previous| newlines.select1(previous)).map_or(0, |newline| newline + 1);
    let end = newlines.select1(line).unwrap_or(text.len());
    println!("byte {middle} is in line {line}: {:?}", String::from_utf8_lossy(&text[start..end]));

    // Few bits are set, so their positions take less space than the bits do.
    let offsets = EliasFano::new(&Vec::from_iter(newlines.as_bitslice().iter_ones()))?;
    assert_eq!(offsets.rank(middle), line);
    let (as_bits, as_offsets) = (newlines.space().bytes(), offsets.space().bytes());
    println!("{} newlines take {as_bits} bytes as bits, and {as_offsets} as offsets", offsets.len());

    let bytes = Sequence::new(&text);
    println!("that line has {} spaces", bytes.rank(b' ', end) - bytes.rank(b' ', start));
    Ok(())
}
