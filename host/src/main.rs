//! The `frontis` command.

// The system allocator returns each level's large buffers to the kernel, and faults them in again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    frontis::cli::main()
}
