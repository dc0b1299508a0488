//! Times queries. `benches/peers/sdsl_bench.cpp` follows the same rules, which `docs/workload.md` explains.

use super::Figure;
use cpu_time::ProcessTime;
use std::hint::black_box;
use std::time::Instant;

/// More than a last-level cache holds.
const EVICTION_BYTES: usize = 128 << 20;
const CACHE_LINE: usize = 64;
const MOST_PASSES: usize = 5;

/// How many passes to make in all, given the time of the first. A long one averages noise away by itself.
pub fn passes_after(first_seconds: f64) -> usize {
    match first_seconds {
        ..0.2 => MOST_PASSES,
        ..1.0 => 3,
        _ => 1,
    }
}

/// The checksum and the number of the answers that were collected into it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The answers, folded as `sum * 31 + answer`.
    pub checksum: u64,
    /// What the time is divided by.
    pub count: usize,
}

impl FromIterator<usize> for Tally {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(answers: I) -> Self {
        answers.into_iter().fold(Self::default(), |Self { checksum, count }, answer| Self {
            checksum: checksum.wrapping_mul(31).wrapping_add(answer as u64),
            count: count + 1,
        })
    }
}

/// The queries behind one figure.
pub struct Job<'a> {
    name: String,
    pass: Box<dyn Fn() -> Tally + Sync + 'a>,
}

impl<'a> Job<'a> {
    /// A job that gives all its answers in one call.
    pub fn new(name: impl Into<String>, pass: impl Fn() -> Tally + Sync + 'a) -> Self {
        Self { name: name.into(), pass: Box::new(pass) }
    }

    /// A job that answers one query after another.
    pub fn each<Q: Copy + Sync>(
        name: impl Into<String>,
        queries: &'a [Q],
        answer: impl Fn(Q) -> usize + Sync + 'a,
    ) -> Self {
        Self::new(name, move || queries.iter().map(|&query| answer(query)).collect())
    }

    /// Names the figure `subject.name`.
    #[must_use]
    pub fn of(self, subject: &str) -> Self {
        Self { name: format!("{subject}.{}", self.name), ..self }
    }
}

/// The middle value, or the greater of the two.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// What `work` returns, and the median of its passes' wall times in seconds. It may use all threads.
pub fn wall_time<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let mut seconds = Vec::new();
    loop {
        let start = Instant::now();
        let result = work();
        seconds.push(start.elapsed().as_secs_f64());
        if seconds.len() == passes_after(seconds[0]) {
            return (result, median(seconds));
        }
    }
}

/// Each job's processor time for one answer on one thread: the median of its passes.
///
/// The jobs take turns, so that a slow spell of the machine hits one pass of many jobs and not all passes of one.
/// Every pass starts with cold caches, or a repeat would find there just the lines that it needs.
///
/// # Panics
/// If two passes of a job give different answers.
pub fn measure(jobs: &[Job<'_>]) -> Vec<Figure> {
    let ballast = vec![1u8; EVICTION_BYTES];
    let mut results = vec![(Tally::default(), Vec::new()); jobs.len()];
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread can be started");
    one_thread.install(|| {
        for pass in 0..MOST_PASSES {
            for (job, (tally, seconds)) in jobs.iter().zip(&mut results) {
                if pass > 0 && pass >= passes_after(seconds[0]) {
                    continue;
                }
                black_box(black_box(&ballast).iter().step_by(CACHE_LINE).fold(0, |sum, byte| sum ^ byte));
                let start = ProcessTime::now();
                let answers = (job.pass)();
                seconds.push(start.elapsed().as_secs_f64());
                assert!(pass == 0 || answers == *tally, "the answers of {} changed between passes", job.name);
                *tally = answers;
            }
        }
    });
    let figure = |(job, (tally, seconds)): (&Job<'_>, (Tally, _))| Figure {
        checksum: Some(tally.checksum),
        ..Figure::new(&job.name, median(seconds) * 1e9 / tally.count.max(1) as f64, "ns")
    };
    jobs.iter().zip(results).map(figure).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_has_the_checksum_of_one_pass() {
        let figures = measure(&[Job::each("double", &[1, 2, 3], |query| 2 * query).of("list")]);
        assert_eq!((figures[0].name.as_str(), figures[0].checksum), ("list.double", Some((2 * 31 + 4) * 31 + 6)));
    }

    #[test]
    fn the_median_ignores_a_slow_pass() {
        assert_eq!(median(vec![50.0, 9.0, 11.0, 10.0, 8.0]), 10.0);
    }
}
