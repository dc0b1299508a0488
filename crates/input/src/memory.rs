//! How much memory this process may use, and where to put what does not fit.

use crate::error::{Error, ErrorKind};
use bytesize::ByteSize;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{env, fs};
use sysinfo::System;

/// The memory limit of work that is given none, in bytes. O(1).
///
/// It is the least of the machine's available memory, the room left in the process's cgroups, and the room left under
/// its limits on address space and data (`ulimit -v` and `-d`). The last two are looked up on Linux only.
pub fn default_memory_limit() -> usize {
    let mut system = System::new();
    system.refresh_memory();
    let machine = [system.available_memory(), system.total_memory()].into_iter().find(|&bytes| bytes > 0);
    // A limit counts the memory that the process has already, and so does a cgroup's use.
    let own = kibibytes(&read("/proc/self/status"), "RssAnon:").unwrap_or(0);
    let cgroup = cgroup_room(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")).map(|room| room + own);
    let least = machine.into_iter().chain(cgroup).map(|bytes| bytes as usize).chain(address_space()).min();
    least.unwrap_or(usize::MAX)
}

/// The greatest memory limit that the process's address space allows, if that is limited. Past it allocations fail, and
/// that ends the process.
pub fn address_space() -> Option<usize> {
    let limits = read("/proc/self/limits");
    address_room(&limits, &read("/proc/self/status"))?;
    // A thread's first allocation makes glibc reserve 64 MiB for it, so have that happen before measuring.
    rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
    address_room(&limits, &read("/proc/self/status")).map(|bytes| bytes as usize)
}

/// What is left under each limit, and what is resident of the part that is taken.
fn address_room(limits: &str, status: &str) -> Option<u64> {
    let room = |(limit, taken, resident)| {
        let left = number_after(limits, limit)?.saturating_sub(kibibytes(status, taken)?);
        Some(left + kibibytes(status, resident).unwrap_or(0))
    };
    [("Max address space", "VmSize:", "VmRSS:"), ("Max data size", "VmData:", "RssAnon:")]
        .into_iter()
        .filter_map(room)
        .min()
}

/// The least room in a cgroup of `memberships` or above it. Batch schedulers set their limit on a group in between.
fn cgroup_room(memberships: &str, mount: &Path) -> Option<u64> {
    let room_of = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (root, limits, usage, prefix): (_, &[&str], _, _) = match controllers {
            "" => (mount.to_owned(), &["memory.max", "memory.high"], "memory.current", ""),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), &["memory.limit_in_bytes"], "memory.usage_in_bytes", "total_")
            }
            _ => return None,
        };
        let room_in = |folder: PathBuf| {
            let number = |file: &str| read(folder.join(file)).trim().parse::<u64>().ok();
            let limit = limits.iter().filter_map(|file| number(file)).min()?;
            // The kernel drops cached files and the caches of their names before it enforces a limit.
            let stat = read(folder.join("memory.stat"));
            let caches = ["active_file ", "inactive_file ", "slab_reclaimable "].into_iter();
            let cached: u64 = caches.filter_map(|key| number_after(&stat, &format!("{prefix}{key}"))).sum();
            Some(limit.saturating_sub(number(usage).unwrap_or(0).saturating_sub(cached)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(|group| room_in(root.join(group))).min()
    };
    memberships.lines().filter_map(room_of).min()
}

/// The system's temporary folder, or `/var/tmp` if only that one is on a disk.
pub fn folder_on_disk() -> PathBuf {
    let mounts = read("/proc/self/mounts");
    let is_on_disk = |folder: &PathBuf| {
        fs::canonicalize(folder)
            .is_ok_and(|folder| !is_in_memory(&folder, &mounts) && tempfile::tempfile_in(folder).is_ok())
    };
    [env::temp_dir(), "/var/tmp".into()].into_iter().find(is_on_disk).unwrap_or_else(env::temp_dir)
}

fn is_in_memory(folder: &Path, mounts: &str) -> bool {
    let mounts = mounts.lines().filter_map(|line| line.split(' ').nth(1).zip(line.split(' ').nth(2)));
    let innermost = mounts.filter(|(point, _)| folder.starts_with(point)).max_by_key(|(point, _)| point.len());
    matches!(innermost, Some((_, "tmpfs" | "ramfs")))
}

/// A file of the kernel's, or nothing on a system without it.
fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The first number on the line that starts with `key`.
fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn kibibytes(status: &str, key: &str) -> Option<u64> {
    number_after(status, key).map(|kibibytes| kibibytes << 10)
}

fn size(bytes: usize) -> impl Display {
    ByteSize(bytes as u64).display().si()
}

impl Error {
    /// The error of reading that has passed `limit`.
    #[doc(hidden)]
    pub fn past_the_limit(what: impl Display, limit: usize) -> Self {
        let cause = format_args!("{what} past the memory limit of {}", size(limit));
        Self::new(ErrorKind::MemoryLimit { needed: None }, cause)
            .remedy("raise <memory_limit>")
            .with_address_space_note()
    }

    /// Raising a limit is no help where the address space ends first.
    #[doc(hidden)]
    pub fn with_address_space_note(self) -> Self {
        let note = |bytes| format!("the limits on this process (ulimit -v and -d) leave {}", size(bytes));
        address_space().map(note).into_iter().fold(self, Self::remedy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_room_above_the_process_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, content) in [
            ("jobs/memory.max", "9000\n"),
            ("jobs/7/memory.max", "5000\n"),
            ("jobs/7/step/memory.max", "max\n"),
            ("jobs/8/memory.high", "10\n"),
            ("busy/memory.max", "9000\n"),
            ("busy/memory.current", "8500\n"),
            ("busy/memory.stat", "anon 6000\nfile 2500\ninactive_file 1500\nactive_file 500\n"),
            ("busy/idle/memory.max", "4000\n"),
            ("memory/memory.limit_in_bytes", "700\n"),
            ("memory/memory.usage_in_bytes", "300\n"),
            ("memory/memory.stat", "inactive_file 7\ntotal_inactive_file 100\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        let room = |memberships| cgroup_room(memberships, mount.path());
        assert_eq!(room("0::/jobs/7/step\n"), Some(5000));
        assert_eq!(room("0::/jobs/8\n"), Some(10));
        assert_eq!(room("0::/busy/idle\n"), Some(2500));
        assert_eq!(room("5:cpu:/jobs/8\n4:memory:/not/mounted/here\n0::/\n"), Some(500));
        assert_eq!(room("0::/\n"), None);
    }

    #[test]
    fn address_space_that_is_taken_but_not_resident_is_lost() {
        let status = "VmSize:\t 30 kB\nVmRSS:\t 10 kB\nRssAnon:\t 4 kB\nVmData:\t 6 kB\n";
        let room = |data, space| {
            address_room(
                &format!("Max data size  {data}  unlimited  bytes\nMax address space  {space}  1  bytes\n"),
                status,
            )
        };
        assert_eq!(room("unlimited", "unlimited"), None);
        assert_eq!(room("unlimited", "102400"), Some(80 << 10));
        assert_eq!(room("51200", "102400"), Some(48 << 10));
    }

    #[test]
    fn the_innermost_mount_tells_whether_a_folder_is_in_memory() {
        let mounts = "/dev/sda1 / ext4 rw 0 0\ntmpfs /tmp tmpfs rw 0 0\n/dev/sdb1 /tmp/disk xfs rw 0 0\n";
        let answers = ["/tmp", "/tmp/a", "/tmp/disk/a", "/tmpfiles"].map(|path| is_in_memory(Path::new(path), mounts));
        assert_eq!(answers, [true, true, false, false]);
    }
}
