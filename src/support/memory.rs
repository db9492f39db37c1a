//! How much memory the process has, and how much it may take.
//!
//! A limit on resident memory can be overshot for a moment. One on the address space (`ulimit -v`) or
//! on data (`ulimit -d`) cannot: the allocation fails, and the process aborts. So work must stop while
//! there is still room for any table to double. No table is larger than all the data, and the old copy
//! is alive while the new one is filled, so that room is twice the data.

use std::sync::LazyLock;

const FALLBACK_MEMORY: u64 = 4 << 30;

/// The system's limits on this process in bytes, where there are any and Linux tells them.
static CEILINGS: LazyLock<[Option<u64>; 2]> = LazyLock::new(|| {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    ["Max address space", "Max data size"].map(|name| field(&limits, name))
});

/// The resident bytes of the whole process. Under a limit of the system's it is at least the same
/// share of `limit` as is used up of that one, so that `limit` is reached in time.
pub fn used(limit: u64) -> u64 {
    let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
    resident.max((share_of_ceiling() * limit as f64) as u64)
}

fn share_of_ceiling() -> f64 {
    if *CEILINGS == [None; 2] {
        return 0.0;
    }
    // The size counts thread stacks and the allocator's arenas, which are reserved and hardly resident.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let [size, data] = ["VmSize:", "VmData:"].map(|name| field(&status, name).unwrap_or(0) << 10);
    let share = |(taken, ceiling): (u64, Option<u64>)| Some((taken + 2 * data) as f64 / ceiling? as f64);
    [size, data].into_iter().zip(*CEILINGS).filter_map(share).fold(0.0, f64::max)
}

/// The number that follows `name` at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The limit on the address space, if there is one.
pub fn address_space() -> Option<u64> {
    CEILINGS[0]
}

/// Half of what the machine or the container has, which leaves room for a table that doubles.
pub fn default_limit() -> u64 {
    let number = |path: &str, name: &str| field(&std::fs::read_to_string(path).ok()?, name);
    let machine = number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let sizes = container.into_iter().filter_map(|path| number(path, "")).chain(machine);
    sizes.min().map_or(FALLBACK_MEMORY, |bytes| bytes / 2)
}
