//! How much memory the system lets this process have.

use std::fs::read_to_string;
use std::path::Path;

/// Where the system does not tell.
const ASSUMED_BYTES: u64 = 16 << 30;

/// The least of the machine's memory, the limits of the cgroup and its parents, and those of `ulimit`.
pub(crate) fn system_limit() -> u64 {
    let machine = read_to_string("/proc/meminfo")
        .ok()
        .and_then(|text| Some(text.split_once("MemTotal:")?.1.split_whitespace().next()?.parse::<u64>().ok()? << 10));
    let cgroup = cgroup_limit(Path::new("/sys/fs/cgroup"), &read_to_string("/proc/self/cgroup").unwrap_or_default());
    [cgroup, process_limit()].into_iter().flatten().fold(machine.unwrap_or(ASSUMED_BYTES), u64::min)
}

/// `membership` has lines `id:controllers:path`. A container may see its own group as the root, whatever the path.
fn cgroup_limit(root: &Path, membership: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (folder, file) = match controllers {
            "" => ("", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => ("memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let files =
            Path::new(path.trim_start_matches('/')).ancestors().map(|group| root.join(folder).join(group).join(file));
        files.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
    };
    membership.lines().filter_map(limit).min()
}

/// These count address space, of which stacks and allocators map much that they never touch. So half is usable.
#[cfg(unix)]
fn process_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data]
        .into_iter()
        .filter_map(|resource| getrlimit(resource).current)
        .min()
        .map(|bytes| bytes / 2)
}

#[cfg(not(unix))]
fn process_limit() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_tightest_group_on_the_way_to_the_root_holds() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in
            [("pods/memory.max", "500\n"), ("pods/a/memory.max", "max\n"), ("memory/memory.limit_in_bytes", "700")]
        {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limit = |membership| super::cgroup_limit(root.path(), membership);
        assert_eq!(
            ["0::/pods/a", "0::/other", "3:cpu:/pods\n4:memory:/docker/1"].map(limit),
            [Some(500), None, Some(700)]
        );
    }
}
