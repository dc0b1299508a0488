//! Writes the results of many small jobs in order, while they run in parallel.

use rayon::prelude::*;
use std::io::{self, Write};

/// Runs `write` for each job. One that writes more bytes than its `room` runs again, straight into `out`, so that
/// memory does not grow with the output.
pub fn write_all<J: Sync>(
    out: &mut dyn Write,
    jobs: &[J],
    room: impl Fn(&J) -> usize + Sync,
    write: impl Fn(&mut dyn Write, &J) -> io::Result<()> + Sync,
) -> io::Result<()> {
    if jobs.len() == 1 || rayon::current_num_threads() == 1 {
        return jobs.iter().try_for_each(|job| write(out, job));
    }
    let hold = |job| {
        let mut held = Bounded { bytes: Vec::new(), limit: room(job) };
        write(&mut held, job).ok().map(|()| held.bytes)
    };
    let results: Vec<Option<Vec<u8>>> = jobs.par_iter().map(hold).collect();
    jobs.iter().zip(results).try_for_each(|(job, held)| match held {
        Some(bytes) => out.write_all(&bytes),
        None => write(out, job),
    })
}

struct Bounded {
    bytes: Vec<u8>,
    limit: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.limit {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
