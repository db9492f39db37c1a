//! The solver.

fn main() -> std::process::ExitCode {
    phs_sat::cli::solver()
}
