//! One measured number, and its row of tab-separated values.

use std::fmt;

/// One measured number.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// What was measured.
    pub name: String,
    /// The number.
    pub value: f64,
    /// Its unit.
    pub unit: String,
    /// The folded answers, if it times queries.
    pub checksum: Option<u64>,
}

impl Figure {
    /// A figure without a checksum.
    pub fn new(name: impl Into<String>, value: f64, unit: &str) -> Self {
        Self { name: name.into(), value, unit: unit.into(), checksum: None }
    }

    /// A size of `bytes`, in bits for each of `symbols`.
    pub fn size(name: impl Into<String>, bytes: usize, symbols: usize) -> Self {
        Self::new(name, 8.0 * bytes as f64 / symbols as f64, "bits/symbol")
    }

    /// A time of `seconds`, in nanoseconds for each of `symbols`.
    pub fn pace(name: impl Into<String>, seconds: f64, symbols: usize) -> Self {
        Self::new(name, seconds * 1e9 / symbols as f64, "ns/symbol")
    }

    /// Reads what `Display` writes.
    pub fn parse(row: &str) -> Option<Self> {
        let [name, value, unit, checksum] = row.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let checksum = if checksum == "-" { None } else { Some(u64::from_str_radix(checksum, 16).ok()?) };
        Some(Self { checksum, ..Self::new(name, value.parse().ok()?, unit) })
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.unit.starts_with("ns") { 1 } else { 3 };
        write!(f, "{}\t{:.decimals$}\t{}\t", self.name, self.value, self.unit)?;
        match self.checksum {
            Some(checksum) => write!(f, "{checksum:016x}"),
            None => f.write_str("-"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_round_trip() {
        for row in ["sa\t6500.6\tns\t02fd53176f119226", "size\t0.125\tbits/symbol\t-"] {
            assert_eq!(Figure::parse(row).unwrap().to_string(), row);
        }
    }

    #[test]
    fn other_lines_are_no_rows() {
        for line in ["", "sa\t1\tns", "sa\tfast\tns\t-", "sa\t1\tns\txyz", "sa\t1\tns\t-\t-"] {
            assert_eq!(Figure::parse(line), None);
        }
    }
}
