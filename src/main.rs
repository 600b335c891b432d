fn main() -> std::process::ExitCode {
    kidori::main()
}
