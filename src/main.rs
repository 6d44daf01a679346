fn main() -> std::process::ExitCode {
    treebench::run()
}
