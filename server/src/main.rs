//! The `ninepin` binary.

/// A check makes and frees many small things. This takes a sixth off its time with glibc's allocator, for a MiB or
/// two. No other system has been measured.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ninepin::cli::main()
}
