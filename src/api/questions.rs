//! Shortcuts for a single question. Each takes its property as text, `let`s allowed.

use super::properties::{Properties, Recorded};
use crate::solve::{Options, Outcome};
use crate::support::error::Result;
use crate::trusted::base::input::Input;
use crate::trusted::model::Model;

/// Does every fair trace of `model` satisfy `formula`, under one valuation?
///
/// ```
/// # use phs_sat::{Model, Options, Verdict};
/// let model = Model::parse("MODULE main VAR req : boolean; grant : boolean;")?;
/// let mut options = Options::default();
/// options.assume.push("G !req".into());
/// let outcome = phs_sat::check(&model, "G (req -> F grant)", &options)?;
/// assert_eq!(outcome.verdict, Verdict::Holds);
/// assert_eq!(outcome.vacuous, ["req -> F grant"]);
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub fn check(model: &Model, formula: &str, options: &Options) -> Result<Outcome> {
    Properties::parse(formula, options)?.single()?.check(model)?[0].ask()
}

/// Do some trace and some valuation satisfy `formula`?
///
/// ```
/// # use phs_sat::{Options, Verdict};
/// let outcome = phs_sat::sat("G !y & (y M z)", &Options::default())?;
/// assert_eq!(outcome.verdict, Verdict::Unsat);
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub fn sat(formula: &str, options: &Options) -> Result<Outcome> {
    Properties::parse(formula, options)?.single()?.sat()?[0].ask()
}

/// Does `trace` satisfy `formula`? Parameters must be set, or optimised. There is no certificate.
/// A trace without a cycle is a log, and so is a table in CSV, or a VCD.
///
/// ```
/// # use phs_sat::{Options, Verdict};
/// let outcome = phs_sat::eval("req; !req; cycle{grant}", "F{<=2} grant", &Options::default())?;
/// assert_eq!(outcome.verdict, Verdict::True);
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub fn eval(trace: &str, formula: &str, options: &Options) -> Result<Outcome> {
    Properties::parse(formula, options)?.single()?.eval(Recorded::Text { name: "trace", text: trace })?[0]
        .ask()
}

/// Do the `requirements`, one to a line, fit together? The outcome's `review` has the findings.
///
/// ```
/// # use phs_sat::Options;
/// let outcome = phs_sat::review("soon: G (a -> X b)\nnever: G !b", &Options::default())?;
/// let (name, finding) = &outcome.review.unwrap().never_triggered[0];
/// assert_eq!((name.as_str(), finding.members.len()), ("soon", 2));
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub fn review(requirements: &str, options: &Options) -> Result<Outcome> {
    Properties::read(&[Input::text("requirements", requirements)], options)?.review()?.ask()
}

/// Does every trace that satisfies `first` satisfy `second`? Parameters must be set.
pub fn implies(first: &str, second: &str, options: &Options) -> Result<Outcome> {
    pair(first, second, options)?.implies()?.ask()
}

/// Do `first` and `second` have the same traces? Parameters must be set.
///
/// ```
/// # use phs_sat::{Options, Verdict};
/// let outcome = phs_sat::equiv("F{<=2} p", "<A>{<=2} right(p)", &Options::default())?;
/// assert_eq!(outcome.verdict, Verdict::Fails);
/// assert!(outcome.trace().unwrap().contains("!p; !p; p"));
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub fn equiv(first: &str, second: &str, options: &Options) -> Result<Outcome> {
    pair(first, second, options)?.equiv()?.ask()
}

fn pair(first: &str, second: &str, options: &Options) -> Result<Properties> {
    Properties::read(&[Input::text("formula", first), Input::text("second formula", second)], options)?
        .exactly::<2>()
}
