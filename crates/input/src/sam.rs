//! SAM: each read once, on the strand that was sequenced, and named as `samtools fasta` names it.

use crate::emitter::Emitter;
use crate::error::Result;
use crate::format::Format;
use crate::json::LONG_RECORD;
use crate::lines::Lines;
use crate::sequences::Residues;
use crate::spelling::spelled;

const REVERSED: u16 = 0x10;
const FIRST_OF_PAIR: u16 = 0x40;
const LAST_OF_PAIR: u16 = 0x80;
const SECONDARY: u16 = 0x100;
const SUPPLEMENTARY: u16 = 0x800;

/// The name, the flags and the bases of a line of alignment.
pub fn alignment(line: &[u8]) -> Option<(&[u8], u16, &[u8])> {
    let number = |field: &[u8]| str::from_utf8(field).ok()?.parse::<i64>().ok();
    let fields = Vec::from_iter(line.split(|&byte| byte == b'\t').take(11));
    let [name, flags, _, position, quality, cigar, _, _, _, bases, _] = fields[..] else { return None };
    let is_cigar = cigar == b"*" || cigar.last().is_some_and(|operation| b"MIDNSHP=XB".contains(operation));
    number(position).and(number(quality)).filter(|_| is_cigar)?;
    Some((name, number(flags)?.try_into().ok()?, bases))
}

fn complement(base: u8) -> u8 {
    let at = b"ACGTRYKMBVDHacgtrykmbvdh".iter().position(|&code| code == base);
    at.map_or(base, |at| b"TGCAYRMKVBHDtgcayrmkvbhd"[at])
}

pub fn read(mut lines: Lines<'_>, out: &mut Emitter<'_>) -> Result<()> {
    let (mut line, mut residues) = (Vec::new(), Residues::new(Format::Sam));
    while lines.next_filled_line()? {
        if lines.piece().starts_with(b"@") {
            continue;
        }
        lines.take_line(&mut line, |len| out.make_room(LONG_RECORD, 2 * len))?;
        match alignment(&line) {
            None => {
                out.invalid_record(lines.error("it is no line of SAM, which has 11 fields with tabs between them"))?
            }
            Some((_, flags, _)) if flags & (SECONDARY | SUPPLEMENTARY) != 0 => {}
            Some((_, _, b"*")) => out.invalid_record(lines.error("the bases of this read are not stored"))?,
            Some((name, flags, bases)) => {
                let mate = match flags & (FIRST_OF_PAIR | LAST_OF_PAIR) {
                    FIRST_OF_PAIR => "/1",
                    LAST_OF_PAIR => "/2",
                    _ => "",
                };
                out.begin_document(Some(&format!("{}{mate}", spelled(name))))?;
                let reversed =
                    (flags & REVERSED != 0).then(|| Vec::from_iter(bases.iter().rev().map(|&it| complement(it))));
                residues.append(reversed.as_deref().unwrap_or(bases), &lines, out)?;
            }
        }
    }
    Ok(())
}
