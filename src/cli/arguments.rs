//! The command line of `phs-sat`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::design::Design;
use super::inputs::{Formulas, Limits, Premises};
use super::progress;
use super::subjects::Recording;
use crate::{Aim, Deadlock, Engine, Form, Options, Specs, Value};

const EXAMPLES: &str = "\
Examples:
  phs-sat check arbiter.json -f 'G (req -> F{<=u} grant)' --optimize --certify
  phs-sat check uart.v --reset rst -f 'G (valid -> F{<=u} ready)' --optimize
  phs-sat check design.smv
  phs-sat review -F requirements.phs
  phs-sat eval --trace-file run.csv -f 'G (req -> F{<=u} ack)' --optimize
  phs-sat eval --trace 'req; !req; cycle{grant}' -f 'F{<=2} grant'
  phs-sat equiv -f 'F{<=2} p' -f '<A>{<=3} right(p)'

Exit status: 0 holds, sat, true; 1 fails, unsat, false; 2 bad input; 3 unknown; 4 internal error.";

/// Checks parametric interval temporal logic, finds the best bounds, and proves its verdicts.
#[derive(Parser)]
#[command(name = "phs-sat", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Does every fair trace of a model satisfy the formula, under one valuation?
    #[command(
        after_help = "Example:\n  phs-sat check arbiter.json -f 'G (req -> F{<=u} grant)' --optimize --certify"
    )]
    Check {
        #[command(flatten)]
        model: Box<Design>,
        #[command(flatten)]
        checking: Checking,
        #[command(flatten)]
        question: Question,
        #[command(flatten)]
        search: Search,
    },
    /// Do some trace and some valuation satisfy the formula?
    #[command(after_help = "Example:\n  phs-sat sat -f 'G F{<=u} p & G (p -> X !p)' --optimize")]
    Sat {
        #[command(flatten)]
        question: Question,
        #[command(flatten)]
        search: Search,
    },
    /// Do the requirements fit together, can each be triggered, and is each needed?
    #[command(after_help = "Example:\n  phs-sat review -F requirements.phs --report review.html")]
    Review {
        #[command(flatten)]
        question: Question,
        #[command(flatten)]
        search: Search,
    },
    /// Does one trace, or a recorded log, satisfy the formula?
    #[command(
        after_help = "Example:\n  phs-sat eval --trace 'req; !req; cycle{grant}' -f 'F{<=u} grant' --optimize"
    )]
    Eval {
        #[command(flatten)]
        trace: Recording,
        #[command(flatten)]
        question: Question,
    },
    /// Does every trace that satisfies the first formula satisfy the second?
    #[command(after_help = "Example:\n  phs-sat implies -f 'G F{<=3} p' -f 'G F p'")]
    Implies {
        #[command(flatten)]
        question: Question,
        #[command(flatten)]
        search: Search,
    },
    /// Do two formulas have the same traces?
    #[command(after_help = "Example:\n  phs-sat equiv -f 'F{<=u} p' -f '<A>{<=u+1} right(p)' --set u=4")]
    Equiv {
        #[command(flatten)]
        question: Question,
        #[command(flatten)]
        search: Search,
    },
    /// Rewrite a formula, or print its automaton
    #[command(after_help = "Example:\n  phs-sat translate --to hs -f 'G (req -> F{<=u} grant)'")]
    Translate {
        /// The form to print
        #[arg(long, value_name = "FORM")]
        to: Form,
        #[command(flatten)]
        formulas: Formulas,
        #[command(flatten)]
        values: Values,
        #[command(flatten)]
        limits: Limits,
    },
    /// Count a model's reachable states and deadlocks, and list its names
    Stats {
        #[command(flatten)]
        model: Design,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        limits: Limits,
    },
    /// Print a script that completes this command line
    #[command(after_help = "Example:\n  source <(phs-sat completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Values {
    /// Fix a parameter; the others stay free
    #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = assignment)]
    pub set: Vec<(String, u32)>,
}

#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    pub formulas: Formulas,
    #[command(flatten)]
    pub values: Values,
    /// Find the best valuation, lexicographic in these parameters and then in order of appearance
    #[arg(long, value_name = "NAME,...", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    pub optimize: Option<Vec<String>>,
    /// Find all minimal valuations of the upward parameters
    #[arg(long, conflicts_with = "optimize")]
    pub pareto: bool,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object a line, one for each property
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Also print the fragment, the search that won, sizes and times
    #[arg(long, help_heading = "Output")]
    pub stats: bool,
    /// Tell on standard error what each search does, and what it costs
    #[arg(short, long, help_heading = "Output")]
    pub verbose: bool,
    /// Write a web page with the verdicts, the traces and the model
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    pub report: Option<PathBuf>,
    /// Write a test case for each property, in JUnit's XML
    #[arg(long, value_name = "FILE.xml", help_heading = "Output")]
    pub junit: Option<PathBuf>,
    /// Write the traces for a waveform viewer
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub vcd: Option<PathBuf>,
    /// The signals that a timeline shows beside those of the formula; NAME* takes all that begin so
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = "Output")]
    pub show: Vec<String>,
    /// Show every step of a timeline, and fold no wait into a count
    #[arg(long, help_heading = "Output")]
    pub unfold: bool,
}

/// The options that only `check` has.
#[derive(Args)]
pub struct Checking {
    #[command(flatten)]
    pub premises: Premises,
    /// What to do about a reachable state without a successor
    #[arg(long, value_name = "WHAT")]
    pub deadlock: Option<Deadlock>,
    /// Which of an SMV file's own specifications to check, if no formula is given
    #[arg(long, value_name = "WHICH")]
    pub specs: Option<Specs>,
    /// Also decide the cover statements: sat, with a trace, or unsat
    #[arg(long)]
    pub cover: bool,
    /// After `holds`, do not search for implications that hold vacuously
    #[arg(long)]
    pub no_vacuity: bool,
    /// For a circuit, write the counterexamples in AIGER's witness format
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub witness: Option<PathBuf>,
    /// Write the circuit that was made of the Verilog, to which a witness refers
    #[arg(long, value_name = "FILE.aag", help_heading = "Verilog")]
    pub aiger: Option<PathBuf>,
}

#[derive(Args, Default)]
pub struct Search {
    /// Write a certificate, once the checker has accepted it [default: cert.json, or the folder certs for several properties]
    #[arg(long, value_name = "PATH", num_args = 0..=1, require_equals = true, help_heading = "Output")]
    pub certify: Option<Option<PathBuf>>,
    /// Which engine to use
    #[arg(long, default_value_t, help_heading = "Search")]
    pub engine: Engine,
    /// The longest lasso that bmc tries
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Search")]
    pub bound: Option<u32>,
    /// How many cores to use; with 1, the result is the same each time [default: all]
    #[arg(long, value_name = "N", help_heading = "Search")]
    pub jobs: Option<NonZeroUsize>,
}

impl Limits {
    pub fn options(self) -> Options {
        Options { timeout: self.timeout, memory: self.bytes(), ..Options::default() }
    }
}

impl Question {
    pub fn options(&self, search: &Search) -> Options {
        let without_optimum = if self.pareto { Aim::Pareto } else { Aim::Any };
        Options {
            set: self.values.set.clone(),
            aim: self.optimize.clone().map_or(without_optimum, Aim::Optimum),
            dialect: self.formulas.dialect,
            step: self.formulas.step.clone(),
            engine: search.engine,
            bound: search.bound,
            jobs: search.jobs,
            certify: search.certify.is_some(),
            histogram: self.report.is_some(),
            stats: self.stats,
            journal: self.verbose.then(progress::journal),
            show: self.show.clone(),
            unfold: self.unfold,
            ..self.limits.options()
        }
    }
}

impl Checking {
    pub fn added_to(&self, options: Options) -> Options {
        Options {
            assume: self.premises.assume.clone(),
            reset: self.premises.first_reset(),
            further_resets: self.premises.further_resets(),
            reset_cycles: self.premises.reset_cycles,
            deadlock: self.deadlock,
            specs: self.specs,
            cover: self.cover,
            skip_vacuity: self.no_vacuity,
            ..options
        }
    }
}

fn assignment(text: &str) -> Result<(String, u32), String> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or_else(|| format!("expected a name and a number from 1 to {}, such as u=3", Value::MAX))
}
