//! The `dobos` command.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    dobos::cli::main(&dobos::Catalog::default())
}
