/// A large treebank opens a quarter sooner than with glibc's allocator.
#[cfg(feature = "mimalloc")]
#[cfg(any(all(target_os = "linux", target_env = "gnu"), target_os = "macos", target_env = "msvc"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    treebench::run()
}
