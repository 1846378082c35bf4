fn main() -> std::process::ExitCode {
    rustward::cli::main()
}
