//! Which shards to map, where a process may have only so many maps.

use crate::saved::manifest::ShardRecord;
use std::fs;
use std::path::Path;
use wee_input::{Error, ErrorKind, Result, default_memory_limit};

/// The maps that are left to threads, the allocator and libraries.
const SPARE_MAPS: usize = 2048;
/// For up to this many shards, it is not worth asking.
const FEW_SHARDS: usize = 64;

/// Whether to map each shard. Past the system's limit, the smallest are loaded instead.
pub(super) fn choose(folder: &Path, records: &[ShardRecord]) -> Result<Vec<bool>> {
    let Some(room) = (records.len() > FEW_SHARDS).then(room).flatten().filter(|&room| room < records.len()) else {
        return Ok(vec![true; records.len()]);
    };
    let size = |record: &ShardRecord| fs::metadata(folder.join(&record.file)).map_or(0, |file| file.len());
    let sizes = Vec::from_iter(records.iter().map(size));
    largest(&sizes, room, default_memory_limit() as u64 / 2).ok_or_else(|| {
        let cause = format!("it has {} shards; {room} can be mapped, and the rest do not fit in memory", sizes.len());
        let remedy = "raise the system's vm.max_map_count, or build with a greater <shard_size>";
        Error::new(ErrorKind::Io(std::io::ErrorKind::OutOfMemory), cause).remedy(remedy).in_file(folder.display())
    })
}

/// How many more maps this process may make, if Linux says.
fn room() -> Option<usize> {
    let most: usize = fs::read_to_string("/proc/sys/vm/max_map_count").ok()?.trim().parse().ok()?;
    let made = fs::read("/proc/self/maps").ok()?.iter().filter(|&&byte| byte == b'\n').count();
    Some(most.saturating_sub(made + SPARE_MAPS))
}

/// Marks the `count` greatest `sizes`, unless the others come to more than `most_left`.
fn largest(sizes: &[u64], count: usize, most_left: u64) -> Option<Vec<bool>> {
    let (mut order, mut marks) = (Vec::from_iter(0..sizes.len()), vec![true; sizes.len()]);
    order.sort_by_key(|&place| sizes[place]);
    order.truncate(sizes.len() - count);
    order.iter().for_each(|&place| marks[place] = false);
    (order.iter().map(|&place| sizes[place]).sum::<u64>() <= most_left).then_some(marks)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_smallest_are_loaded_if_they_fit() {
        assert_eq!(super::largest(&[5, 1, 9, 2], 2, 3), Some(vec![true, false, true, false]));
        assert_eq!(super::largest(&[5, 1, 9, 2], 1, 7), None);
    }
}
