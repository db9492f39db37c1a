//! Finds the one input on whose rising edge everything happens, or says what does not fit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::Resolver;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;
use crate::trusted::base::aig::Lit;
use crate::verilog::wiring::{Kind, Wiring};

const ONE_CLOCK: &str = "a step is one rising edge of one clock input; with `--multiclock` a step is a tick \
                         of a global clock, and the design may have any clocks";

/// What a clock turns out to be.
#[derive(Clone, Copy)]
enum Source {
    Rising(Lit),
    Falling(Lit),
    Derived,
}

struct Clocks {
    sources: FxHashMap<Lit, Source>,
    /// The first input that has clocked something.
    chosen: Option<Lit>,
}

/// The clock of the design. A register or an assumption with another is refused. An assertion with
/// another is left out, and a register that is hidden from synthesis has no value.
///
/// A wire of the top module that is `undriven` may stand for the input, as it does in a model for a formal tool.
pub fn only_clock(wiring: &mut Wiring<'_>, undriven: &FxHashSet<Lit>) -> Result<Option<Lit>> {
    let mut clocks = Clocks { sources: sources(wiring, undriven), chosen: None };
    let refusal = |subject: String, problem: String| -> Error {
        Diagnostic::new(format!("{subject} {problem}")).help(Wording::of_flags(ONE_CLOCK)).into()
    };
    // A message should name a register of the design, and not one that Yosys has made up.
    let mut nameless = None;
    for register in wiring.registers.iter().filter(|register| !register.is_auxiliary) {
        if let Some(problem) = clocks.problem(register.writes.iter().filter_map(|it| it.clock), wiring) {
            let error = refusal(wiring.describe(register.net), problem);
            if wiring.signal_of(register.net).is_some() {
                return Err(error);
            }
            nameless.get_or_insert(error);
        }
    }
    if let Some(error) = nameless {
        return Err(error);
    }
    for kind in [Kind::Assumption, Kind::Assertion, Kind::Cover] {
        for index in 0..wiring.statements.len() {
            let statement = &wiring.statements[index];
            if statement.kind != kind || statement.condition.is_err() {
                continue;
            }
            match clocks.problem(statement.clocks.iter().copied(), wiring) {
                Some(problem) if kind == Kind::Assumption => {
                    return Err(refusal(format!("the assumption `{}`", statement.name), problem));
                }
                Some(problem) => {
                    wiring.statements[index].condition =
                        Err(format!("it {problem}; that needs `--multiclock`"))
                }
                None => {}
            }
        }
    }
    for register in std::mem::take(&mut wiring.registers) {
        match clocks.problem(register.writes.iter().filter_map(|it| it.clock), wiring) {
            Some(problem) => {
                let driver = wiring.unread(format!("a register that {problem}; that needs `--multiclock`"));
                wiring.drivers.insert(register.net, driver);
            }
            None => wiring.registers.push(register),
        }
    }
    if let Some(clock) = clocks.chosen.filter(|clock| undriven.contains(clock)) {
        wiring.warn(format!(
            "nothing drives the clock {}, so in a simulator it never rises; here it is taken for an input",
            wiring.describe(clock)
        ));
    }
    Ok(clocks.chosen)
}

fn sources(wiring: &Wiring<'_>, undriven: &FxHashSet<Lit>) -> FxHashMap<Lit, Source> {
    let is_input = |net: Lit| {
        wiring.inputs.contains(&net)
            || undriven.contains(&net) && wiring.signal_of(net).is_some_and(|wire| !wire.name.contains('.'))
    };
    let of_registers = wiring.registers.iter().flat_map(|it| &it.writes).filter_map(|write| write.clock);
    let of_statements = wiring.statements.iter().flat_map(|statement| statement.clocks.clone());
    let mut resolver = Resolver::new(wiring, None);
    let mut sources = FxHashMap::default();
    for clock in of_registers.chain(of_statements) {
        sources.entry(clock).or_insert_with(|| {
            let Ok(image) = resolver.image(clock) else { return Source::Derived };
            match resolver.leaves.iter().find(|(_, leaf)| leaf.node() == image.node()) {
                Some(&(net, _)) if !is_input(net) => Source::Derived,
                Some(&(net, leaf)) if leaf == image => Source::Rising(net),
                Some(&(net, _)) => Source::Falling(net),
                None => Source::Derived,
            }
        });
    }
    sources
}

impl Clocks {
    /// What is wrong with the clocks of one register or statement, as the rest of a sentence about it.
    fn problem(&mut self, mut clocks: impl Iterator<Item = Lit>, wiring: &Wiring<'_>) -> Option<String> {
        clocks.find_map(|clock| match self.sources[&clock] {
            Source::Derived => {
                Some("has a clock that is gated, divided, constant or otherwise no input".into())
            }
            Source::Falling(net) => Some(format!("takes the falling edge of {}", wiring.describe(net))),
            Source::Rising(net) => {
                let chosen = *self.chosen.get_or_insert(net);
                (chosen != net).then(|| {
                    let [own, other] = [net, chosen].map(|net| wiring.describe(net));
                    format!("has the clock {own}, but another part of the design has the clock {other}")
                })
            }
        })
    }
}
