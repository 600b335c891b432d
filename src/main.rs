// glibc keeps what each thread has freed, so under changing load its memory only ever grows.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    kidori::main()
}
