//! The ways to cut the integers into 16 ordered classes. A value is its class and some extra bits.

pub const CLASSES: usize = 16;
/// The last class has no end; each block gives its width.
pub const OPEN_CLASS: usize = CLASSES - 1;

/// From narrow to wide. Starts from 256 on are powers of two, so that a value's bucket decides its class.
const STARTS: [[u32; CLASSES]; 8] = [
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 17, 25, 41],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 64, 128],
    [0, 1, 2, 3, 4, 6, 8, 12, 16, 20, 24, 32, 40, 56, 72, 104],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64, 128, 256, 512, 1024],
    [0, 1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256, 512, 1024],
    [0, 1, 2, 3, 4, 5, 6, 8, 16, 32, 64, 128, 256, 512, 2048, 8192],
    [0, 1, 2, 3, 4, 5, 6, 8, 16, 128, 512, 2048, 8192, 16384, 32768, 65536],
];

/// One for each value below 256, then one for each bit width.
const BUCKETS: usize = 256 + 56;

#[inline(always)]
pub fn bucket(value: usize) -> usize {
    std::hint::select_unpredictable(value < 256, value, 248 + (value | 1).ilog2() as usize)
}

/// Its size is a power of two, so that a header's field becomes an address by a mask and a shift.
#[derive(Clone, Copy)]
#[repr(align(512))]
pub struct Scale {
    pub starts: [u32; CLASSES],
    /// The extra bits of each class; more than any for the open one.
    pub widths: [u8; CLASSES],
    /// Twice the start of each class, plus one if it has no extra bits.
    pub floors: [u32; CLASSES],
    /// The class of each bucket.
    pub classes: [u8; BUCKETS],
}

pub static SCALES: [Scale; 8] = {
    let mut scales =
        [Scale { starts: [0; CLASSES], widths: [64; CLASSES], floors: [0; CLASSES], classes: [0; BUCKETS] }; 8];
    let mut step = 0;
    while step < 8 * BUCKETS {
        let (scale, starts, bucket) = (&mut scales[step / BUCKETS], STARTS[step / BUCKETS], step % BUCKETS);
        let least = if bucket < 256 { bucket as u64 } else { 1 << (bucket - 248) };
        let mut class = 0;
        while class < OPEN_CLASS && starts[class + 1] as u64 <= least {
            scale.widths[class] = (starts[class + 1] - starts[class]).next_power_of_two().ilog2() as u8;
            scale.floors[class] = 2 * starts[class] + (scale.widths[class] == 0) as u32;
            class += 1;
        }
        scale.floors[OPEN_CLASS] = 2 * starts[OPEN_CLASS];
        (scale.starts, scale.classes[bucket]) = (starts, class as u8);
        step += 1;
    }
    scales
};

/// More than the extra bits that a block's closed classes can have.
const OPEN_COST: u16 = 1 << 10;

/// By bucket and scale: the extra bits, or `OPEN_COST`.
static COSTS: [[u16; 8]; BUCKETS] = {
    let (mut costs, mut step) = ([[OPEN_COST; 8]; BUCKETS], 0);
    while step < 8 * BUCKETS {
        let scale = &SCALES[step % 8];
        let class = scale.classes[step / 8] as usize;
        if class < OPEN_CLASS {
            costs[step / 8][step % 8] = scale.widths[class] as u16;
        }
        step += 1;
    }
    costs
};

/// The scale with the fewest extra bits for fewer than 64 values, and the width of its open class.
#[inline(always)]
pub fn cheapest(buckets: &[u16], max: usize) -> (usize, usize) {
    let costs =
        buckets.iter().fold([0; 8], |sums, &bucket| std::array::from_fn(|k| sums[k] + COSTS[usize::from(bucket)][k]));
    let width =
        |scale: usize| crate::structures::bit_writer::bit_width(max.saturating_sub(STARTS[scale][OPEN_CLASS] as usize));
    let bits =
        |scale: usize| usize::from(costs[scale] % OPEN_COST) + usize::from(costs[scale] / OPEN_COST) * width(scale);
    let scale = (0..8).fold(usize::MAX, |best, scale| best.min(8 * bits(scale) + scale)) % 8;
    (scale, width(scale))
}
