//! The bounds that keep the machine small in memory.

/// For a simulated run that sets no limit of its own.
pub const DEFAULT_STEPS: u64 = 100_000_000;

/// The work that a step may take on average, so that an endless loop of costly steps ends about as soon as any
/// other. The unit is a byte of a string copied.
pub const WORK_PER_STEP: u64 = 160;

/// What other things cost in that unit, roughly as measured.
pub mod work {
    pub const SERVICE: u64 = 80;
    pub const NEW_STRING: u64 = 160;
}

pub const CALL_DEPTH: usize = 10_000;

/// Numbers in all the globals together, array elements included.
pub const GLOBAL_WORDS: usize = 4 << 20;

/// Numbers in the globals and the call stack together.
pub const MEMORY_WORDS: usize = 8 << 20;

/// Bytes in one string, and in all of them.
pub const STRING_LENGTH: usize = 1 << 20;
pub const STRING_MEMORY: usize = 32 << 20;

/// Strings held at once. Each takes memory beside its bytes.
pub const STRINGS: usize = 500_000;

/// The work that goes with a limit on steps.
pub fn max_work(steps: u64) -> u64 {
    steps.max(DEFAULT_STEPS).saturating_mul(WORK_PER_STEP)
}
