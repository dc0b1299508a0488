//! How much memory this process may use.

use std::fs;
use std::path::Path;
use sysinfo::System;

/// The memory that the machine has available, or the limit of the process's cgroup if that is lower.
pub fn allowed() -> usize {
    let mut system = System::new();
    system.refresh_memory();
    let machine = [system.available_memory(), system.total_memory()].into_iter().find(|&bytes| bytes > 0);
    let memberships = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let least = machine.into_iter().chain(cgroup_limit(&memberships, Path::new("/sys/fs/cgroup"))).min();
    least.map_or(usize::MAX, |bytes| bytes as usize)
}

/// The lowest limit on a cgroup in `memberships` or above it. Batch schedulers set theirs on a group in between.
fn cgroup_limit(memberships: &str, mount: &Path) -> Option<u64> {
    let limit_of = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (root, files): (_, &[&str]) = match controllers {
            "" => (mount.to_owned(), &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), &["memory.limit_in_bytes"])
            }
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(group));
        let paths = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        paths.filter_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok()).min()
    };
    memberships.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_above_the_process_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/memory.max", "9000\n"),
            ("jobs/7/memory.max", "5000\n"),
            ("jobs/7/step/memory.max", "max\n"),
            ("jobs/8/memory.high", "10\n"),
            ("memory/memory.limit_in_bytes", "700\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limit = |memberships| cgroup_limit(memberships, mount.path());
        assert_eq!(limit("0::/jobs/7/step\n"), Some(5000));
        assert_eq!(limit("0::/jobs/8\n"), Some(10));
        assert_eq!(limit("5:cpu:/jobs/8\n4:memory:/not/mounted/here\n0::/\n"), Some(700));
        assert_eq!(limit("0::/\n"), None);
    }
}
