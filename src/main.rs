fn main() -> std::process::ExitCode {
    workings::command_line()
}
