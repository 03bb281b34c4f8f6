fn main() -> std::process::ExitCode {
    florigen::cli::main()
}
