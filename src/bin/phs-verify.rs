//! The certificate checker.

fn main() -> std::process::ExitCode {
    phs_sat::cli::checker()
}
