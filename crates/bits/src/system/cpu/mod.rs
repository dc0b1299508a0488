//! Picks the instruction set at run time, and holds the kernels that differ by it.
#![allow(unsafe_code)]

mod bounds;
mod deposit;
mod excess;
mod fields;
#[cfg(target_arch = "aarch64")]
mod neon;
mod nibbles;
mod select;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use bounds::{BOUNDS, Bounds};
pub use fields::FieldMatcher;
pub use nibbles::{NIBBLES, Nibbles, pack_nibbles};

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

const UNKNOWN: u8 = 0;
const PORTABLE: u8 = 1;
#[cfg(target_arch = "x86_64")]
const SSE2: u8 = 2;
#[cfg(target_arch = "x86_64")]
const AVX2: u8 = 3;
#[cfg(target_arch = "x86_64")]
const AVX512: u8 = 4;
#[cfg(target_arch = "aarch64")]
const NEON: u8 = 2;

/// Never above `best_path()`.
static PATH: AtomicU8 = AtomicU8::new(UNKNOWN);
/// Set where `pdep` is slow. A predicted branch on it costs less than compiling every query once more.
#[cfg(target_arch = "x86_64")]
static AVOIDS_PDEP: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);

/// Proof that the processor has the instructions of one path. It is always made from a constant, so the tests on it
/// vanish from inlined code.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub struct Cpu {
    path: u8,
    /// Whether `pdep` is fast, if the code was compiled for one answer.
    pdep: Option<bool>,
}

fn best_path() -> u8 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        if has!("popcnt") && has!("lzcnt") && has!("bmi1") && has!("bmi2") && has!("avx2") {
            let wide = has!("avx512f") && has!("avx512bw") && has!("avx512vl") && has!("avx512vpopcntdq");
            return if wide && has!("fma") && has!("f16c") { AVX512 } else { AVX2 };
        }
    }
    #[cfg(target_arch = "aarch64")]
    if cfg!(target_feature = "neon") {
        return NEON;
    }
    PORTABLE
}

/// Runs `operation` compiled for the best instruction set. Mark the closure and the kernels it calls
/// `#[inline(always)]`, or they are compiled for the baseline only.
#[inline(always)]
pub fn dispatch<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    match PATH.load(Relaxed) {
        // SAFETY: `PATH` never exceeds `best_path()`, which detected every feature that the function enables.
        #[cfg(target_arch = "x86_64")]
        AVX512 => unsafe { with_avx512(operation) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        AVX2 => unsafe { with_avx2(operation) },
        #[cfg(target_arch = "aarch64")]
        NEON => with_neon(operation),
        path => portably(path, operation),
    }
}

/// [`dispatch`] for an operation that deposits bits in a loop. It is compiled with `pdep` and without.
#[inline(always)]
pub fn dispatch_for_deposits<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    dispatch(
        #[inline(always)]
        move |cpu| {
            #[cfg(target_arch = "x86_64")]
            if cpu.path == AVX2 && cpu.has_fast_pdep() {
                return operation(Cpu { pdep: Some(true), ..cpu });
            }
            operation(Cpu { pdep: Some(false), ..cpu })
        },
    )
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
fn with_avx2<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    operation(Cpu::on(AVX2))
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2,avx512f,avx512bw,avx512vl,avx512vpopcntdq")]
fn with_avx512<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    operation(Cpu::on(AVX512))
}

#[cfg(target_arch = "aarch64")]
#[inline(never)]
fn with_neon<R>(operation: impl FnOnce(Cpu) -> R) -> R {
    operation(Cpu::on(NEON))
}

#[cold]
fn detect() {
    #[cfg(target_arch = "x86_64")]
    AVOIDS_PDEP.store(x86::is_pdep_slow(), Relaxed);
    let _ = PATH.compare_exchange(UNKNOWN, best_path(), Relaxed, Relaxed);
}

#[inline(never)]
fn portably<R>(path: u8, operation: impl FnOnce(Cpu) -> R) -> R {
    if path == UNKNOWN {
        detect();
        return dispatch(operation);
    }
    operation(Cpu::on(PORTABLE))
}

/// For tests: runs `check` once on each path that this processor has, the portable one first.
pub fn on_each_cpu_path(mut check: impl FnMut()) {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _guard = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    for path in
        (PORTABLE..=best_path()).filter(|&path| path == PORTABLE || path == best_path() || path > Cpu::BASELINE.path)
    {
        PATH.store(path, Relaxed);
        check();
    }
}

/// Starts loading the cache line of `items[index]`. Any index is allowed.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, whatever the address, and SSE is part of x86-64.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is a hint that never faults, whatever the address.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
    };
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

impl Cpu {
    const fn on(path: u8) -> Self {
        Self { path, pdep: None }
    }

    /// What every processor of the target has: for kernels so short that a call through [`dispatch`] would double them.
    #[cfg(target_arch = "x86_64")]
    pub const BASELINE: Self = Self::on(SSE2);
    /// What every processor of the target has.
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    pub const BASELINE: Self = Self::on(NEON);
    /// What every processor of the target has.
    #[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
    pub const BASELINE: Self = Self::on(PORTABLE);

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn has_fast_pdep(self) -> bool {
        self.path == AVX512 || (self.path == AVX2 && self.pdep.unwrap_or_else(|| !AVOIDS_PDEP.load(Relaxed)))
    }

    /// The ones among the first `bits` of a cache line. `bits` is below 512.
    #[inline(always)]
    pub fn rank_in_line(self, line: &[u64; 8], bits: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.path == AVX512 {
            // SAFETY: `self` proves the features.
            return unsafe { x86::rank_in_line(line, bits) };
        }
        #[cfg(target_arch = "x86_64")]
        if self.path == AVX2 {
            // SAFETY: `self` proves AVX2.
            return unsafe { x86::rank_in_halves(line, bits) };
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { neon::rank_in_line(line, bits) };
        }
        let last = bits / 64 % 8;
        let whole = line.iter().enumerate().map(|(k, word)| if k < last { word.count_ones() } else { 0 });
        (whole.sum::<u32>() + (line[last] & ((1 << (bits % 64)) - 1)).count_ones()) as usize
    }

    /// The position in `line ^ flip` of the one that has `rank` ones below it, which exists.
    #[inline(always)]
    pub fn select_in_line(self, line: &[u64; 8], flip: u64, rank: usize) -> usize {
        let (mut index, mut rank) = (0, rank);
        for half in [4, 2, 1] {
            let ones = (0..half).map(|k| (line[(index + k) % 8] ^ flip).count_ones() as usize).sum::<usize>();
            (index, rank) =
                std::hint::select_unpredictable(ones <= rank, (index + half, rank.wrapping_sub(ones)), (index, rank));
        }
        index * 64 + self.select_in_word(line[index % 8] ^ flip, rank % 64)
    }

    /// The bits that are set in all three of `planes ^ flips`.
    #[inline(always)]
    pub fn in_all_planes(self, planes: &[[u64; 2]; 3], flips: &[[u64; 2]; 3]) -> [u64; 2] {
        #[cfg(target_arch = "x86_64")]
        if self.path >= SSE2 {
            // SAFETY: SSE2 is part of x86-64.
            return unsafe { x86::in_all_planes(planes, flips) };
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { neon::in_all_planes(planes, flips) };
        }
        [0, 1].map(|half| (0..3).fold(u64::MAX, |bits, plane| bits & (planes[plane][half] ^ flips[plane][half])))
    }

    /// The matching fields in `words`.
    #[inline(always)]
    pub fn count_fields(self, words: &[[u8; 8]], matcher: FieldMatcher) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.path == AVX512 {
            // SAFETY: `self` proves the features.
            return unsafe { x86::count_fields(words, matcher) };
        }
        #[cfg(target_arch = "x86_64")]
        if self.path == AVX2 {
            // SAFETY: `self` proves AVX2.
            return unsafe { x86::count_fields_by_bytes(words, matcher) };
        }
        #[cfg(target_arch = "aarch64")]
        if self.path == NEON {
            // SAFETY: `self` proves NEON.
            return unsafe { neon::count_fields(words, matcher) };
        }
        words.iter().map(|word| matcher.matches(u64::from_le_bytes(*word)).count_ones() as usize).sum()
    }
}

#[cfg(test)]
mod tests;
