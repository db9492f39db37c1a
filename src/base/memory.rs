//! How much memory the process has, and how much it may take.

const FALLBACK_MEMORY: u64 = 4 << 30;

/// The resident bytes of the whole process.
pub fn used(_limit: u64) -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Half of what the machine or the container has, which leaves room for a table that doubles.
pub fn default_limit() -> u64 {
    let first_number = |path: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        text.split_whitespace().find_map(|word| word.parse::<u64>().ok())
    };
    let machine = first_number("/proc/meminfo").map(|kibibytes| kibibytes << 10);
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let sizes = container.into_iter().filter_map(first_number).chain(machine);
    sizes.min().map_or(FALLBACK_MEMORY, |bytes| bytes / 2)
}
