//! What `mummer` prints, without the order of the matches under each header.

use anyhow::{Result, bail, ensure};

pub struct Report<'a> {
    blocks: Vec<Block<'a>>,
}

struct Block<'a> {
    header: &'a str,
    /// Each with its spacing, and with its line of bases if it has one.
    matches: Vec<[&'a str; 2]>,
}

impl<'a> Report<'a> {
    pub fn parse(output: &'a str) -> Self {
        let mut blocks: Vec<Block<'_>> = Vec::new();
        for line in output.split_inclusive('\n') {
            let Some(block) = blocks.last_mut().filter(|_| !line.starts_with('>')) else {
                blocks.push(Block { header: line, matches: Vec::new() });
                continue;
            };
            match block.matches.last_mut() {
                Some([_, bases]) if bases.is_empty() && !line.contains(' ') => *bases = line,
                _ => block.matches.push([line, ""]),
            }
        }
        blocks.iter_mut().for_each(|block| block.matches.sort_unstable());
        Self { blocks }
    }

    pub fn match_count(&self) -> usize {
        self.blocks.iter().map(|block| block.matches.len()).sum()
    }

    /// Fails with the first difference.
    pub fn check_against(&self, expected: &Self) -> Result<()> {
        for (ours, theirs) in self.blocks.iter().zip(&expected.blocks) {
            let header = theirs.header;
            ensure!(ours.header == header, "the header {:?} should be {header:?}", ours.header);
            for (one, other, fault) in [(theirs, ours, "missing"), (ours, theirs, "extra")] {
                if let Some(found) = one.matches.iter().find(|found| other.matches.binary_search(found).is_err()) {
                    bail!("under {header:?}, {:?} is {fault}", found.concat());
                }
            }
            ensure!(ours.matches == theirs.matches, "under {header:?}, a match is repeated");
        }
        let (ours, theirs) = (self.blocks.len(), expected.blocks.len());
        ensure!(ours == theirs, "there are {ours} headers, not {theirs}");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Report;

    #[test]
    fn only_the_order_within_a_block_may_differ() {
        let expected = Report::parse("> a\n 1 1 2\nac\n 5 3 2\ngt\n> b\n");
        let agrees = |output| Report::parse(output).check_against(&expected).is_ok();
        assert!(agrees("> a\n 5 3 2\ngt\n 1 1 2\nac\n> b\n"));
        for output in [
            "> a\n 1 1 2\ngt\n 5 3 2\nac\n> b\n",
            "> a\n 1 1 2\nac\n> b\n 5 3 2\ngt\n",
            "> a\n 1 1  2\nac\n 5 3 2\ngt\n> b\n",
            "> a\n 1 1 2\nac\n 1 1 2\nac\n 5 3 2\ngt\n> b\n",
            "> a\n 1 1 2\nac\n 5 3 2\ngt\n> b Reverse\n",
            "> a\n 1 1 2\nac\n 5 3 2\ngt\n",
            "",
        ] {
            assert!(!agrees(output), "{output:?}");
        }
    }
}
