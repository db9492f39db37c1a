//! The questions that the library answers. Each takes one property as text, `let`s allowed.

use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::certificate::Assumptions;
use crate::formula::parse_property;
use crate::model::Model;
use crate::solve::{Inspected, Options, Outcome, Request, Subject};
use crate::trace::Lasso;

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
    ask(Subject::Check { model: &Inspected::new(model), prefixes: false }, formula, options)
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
    ask(Subject::Sat, formula, options)
}

/// Does `trace` satisfy `formula`? Parameters must be set, or optimised. There is no certificate.
///
/// ```
/// # use phs_sat::{Options, Verdict};
/// let outcome = phs_sat::eval("req; !req; cycle{grant}", "F{<=2} grant", &Options::default())?;
/// assert_eq!(outcome.verdict, Verdict::True);
/// # Ok::<(), phs_sat::Error>(())
/// ```
pub fn eval(trace: &str, formula: &str, options: &Options) -> Result<Outcome> {
    ask(Subject::Eval(&Lasso::parse("trace", trace)?), formula, options)
}

/// Does every trace that satisfies `first` satisfy `second`? Parameters must be set.
pub fn implies(first: &str, second: &str, options: &Options) -> Result<Outcome> {
    ask(Subject::Implies(&parse_property("second formula", second)?), first, options)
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
    ask(Subject::Equiv(&parse_property("second formula", second)?), first, options)
}

fn ask(subject: Subject<'_>, formula: &str, options: &Options) -> Result<Outcome> {
    let budget = Budget::new(options.timeout, options.memory);
    if options.has_assumptions() && !matches!(subject, Subject::Check { .. }) {
        return Err(Error::input("only `check` takes assumptions or a reset; write them into the formula"));
    }
    let assumed = options.assume.iter().map(|text| parse_property("assumption", text));
    let assumptions = Assumptions::new(assumed.collect::<Result<_>>()?, options.reset.as_deref())?;
    let property = assumptions.around(parse_property("formula", formula)?)?;
    Request { subject, property: &property, options, measure: false }.solve(&budget)
}
