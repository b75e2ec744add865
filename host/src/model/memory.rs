//! How much memory the process holds, and how much it may take.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Bytes, in each of the three ways in which a system counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Memory {
    resident: u64,
    /// What `ulimit -v` bounds.
    address_space: u64,
    /// What `ulimit -d` bounds.
    data: u64,
}

impl Memory {
    /// What the process holds now; nothing where the system does not say.
    pub fn held() -> Self {
        let Some(held) = memory_stats::memory_stats() else { return Self::default() };
        let data = (Self::allowed().data < u64::MAX).then(|| number_after("/proc/self/status", "VmData:"));
        Self {
            resident: held.physical_mem as u64,
            address_space: held.virtual_mem as u64,
            data: data.flatten().unwrap_or(0) << 10,
        }
    }

    /// What the process is killed at, or is refused beyond.
    fn allowed() -> &'static Self {
        static ALLOWED: OnceLock<Memory> = OnceLock::new();
        ALLOWED.get_or_init(|| {
            let machine = number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10);
            let limit = |label| number_after("/proc/self/limits", label).unwrap_or(u64::MAX);
            Self {
                resident: machine.into_iter().chain(cgroup_limit(Path::new("/"))).min().unwrap_or(u64::MAX),
                address_space: limit("Max address space"),
                data: limit("Max data size"),
            }
        })
    }

    /// The limit that the process would pass with `more` bytes, if any. `exempt` does not count.
    pub fn limit_passed(more: usize, limit: Option<u64>, exempt: Self) -> Option<u64> {
        let is_passed = |&(held, limit): &(u64, u64)| held.saturating_add(more as u64) > limit;
        Self::held_and_limits(limit, exempt).into_iter().find(is_passed).map(|(_, limit)| limit)
    }

    /// What the process holds and may hold, in each way of counting.
    pub fn held_and_limits(limit: Option<u64>, exempt: Self) -> [(u64, u64); 3] {
        let (held, allowed) = (Self::held(), Self::allowed());
        let of = |kind: fn(&Self) -> u64, limit: Option<u64>, percent: u64| {
            let limit = limit.unwrap_or(kind(allowed).saturating_sub(kind(&exempt)) / 100 * percent);
            (kind(&held).saturating_sub(kind(&exempt)), limit)
        };
        [
            of(|memory| memory.resident, limit, 80),
            of(|memory| memory.address_space, None, 75),
            of(|memory| memory.data, None, 75),
        ]
    }

    /// Hands freed memory back to the system, so that it no longer counts against a limit.
    pub fn release_freed() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        #[allow(unsafe_code, reason = "std cannot tune the system's allocator")]
        // SAFETY: it takes an integer, and locks the allocator's own state.
        unsafe {
            libc::malloc_trim(0);
        }
    }

    /// Call it before threads start. glibc reserves 64 MB of address space for each thread's arena, which
    /// `ulimit -v` counts though it is never used. Under such a limit, threads share fewer arenas.
    pub fn prepare_for_threads() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if Self::allowed().address_space < u64::MAX {
            const ADDRESS_SPACE_PER_ARENA: u64 = 1 << 30;
            let arenas =
                (Self::allowed().address_space / ADDRESS_SPACE_PER_ARENA).clamp(1, 1 << 10) as libc::c_int;
            #[allow(unsafe_code, reason = "std cannot tune the system's allocator")]
            // SAFETY: it takes two integers, and locks the allocator's own state.
            unsafe {
                libc::mallopt(libc::M_ARENA_MAX, arenas);
            }
        }
    }
}

fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    std::fs::read_to_string(file).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// The smallest limit of the process's own cgroup and those above it, in version 1 or 2.
/// `top` is the top of the file system.
fn cgroup_limit(top: &Path) -> Option<u64> {
    let read = |file: &str| std::fs::read_to_string(top.join(file)).unwrap_or_default();
    let (groups, mounts) = (read("proc/self/cgroup"), read("proc/self/mountinfo"));
    let folders = mounts.lines().filter_map(|mount| cgroup_folders(mount, &groups)).flatten();
    let files = folders.flat_map(|folder| {
        ["memory.max", "memory.high", "memory.limit_in_bytes"].map(|name| top.join(&folder).join(name))
    });
    files.filter_map(|file| number_after(file, "")).min()
}

/// If a line of `mountinfo` mounts the memory controller, the folders from the process's group up to it.
fn cgroup_folders(mount: &str, groups: &str) -> Option<Vec<PathBuf>> {
    let names_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let (place, kind) = mount.split_once(" - ")?;
    let is_unified = match kind.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => true,
        ["cgroup", _, options] if names_memory(options) => false,
        _ => return None,
    };
    let own = groups.lines().find_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        (if is_unified { controllers.is_empty() } else { names_memory(controllers) }).then_some(path)
    })?;
    // A container may see only its own branch of the tree.
    let mut fields = place.split(' ').skip(3).map(|path| path.replace("\\040", " "));
    let (branch, point) = (fields.next()?, fields.next()?);
    let below = Path::new(own).strip_prefix(branch).unwrap_or(Path::new(""));
    Some(below.ancestors().map(|group| Path::new(point.trim_start_matches('/')).join(group)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(groups: &str, mount: &str, files: &[(&str, &str)]) -> Option<u64> {
        let top = tempfile::TempDir::new().unwrap();
        let mounts = format!("22 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mount}\n");
        let own = [("proc/self/cgroup", groups), ("proc/self/mountinfo", &mounts)];
        for (name, text) in files.iter().chain(&own) {
            let file = top.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        cgroup_limit(top.path())
    }

    #[test]
    fn the_smallest_limit_on_the_way_up_holds() {
        let mount = "30 22 0:26 / /cg rw shared:9 - cgroup2 cgroup2 rw";
        let files = [
            ("cg/jobs/memory.max", "9000\n"),
            ("cg/jobs/7/memory.max", "5000\n"),
            ("cg/jobs/7/step/memory.max", "max\n"),
            ("cg/jobs/8/memory.high", "1000\n"),
        ];
        assert_eq!(limit_with("0::/jobs/7/step\n", mount, &files), Some(5000));
        assert_eq!(limit_with("0::/jobs/8\n", mount, &files), Some(1000));
        assert_eq!(limit_with("0::/other\n", mount, &files), None);
    }

    #[test]
    fn version_1_is_found_on_a_host_and_in_a_container() {
        let groups = "5:cpu:/elsewhere\n4:memory:/docker/a/job\n0::/\n";
        let mount = |branch: &str| format!("36 22 0:33 {branch} /cg/memory rw - cgroup cgroup rw,memory");
        let files = [
            ("cg/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/memory/docker/a/memory.limit_in_bytes", "7000\n"),
            ("cg/memory/job/memory.limit_in_bytes", "3000\n"),
        ];
        assert_eq!(limit_with(groups, &mount("/"), &files), Some(7000));
        assert_eq!(limit_with(groups, &mount("/docker/a"), &files), Some(3000));
    }
}
