//! From the wiring of a design to a circuit, or to the reason why there is none.
//!
//! The `clocks` are checked, `steps` turns registers into latches, and `closing` has `resolve` put each driver
//! in its place. The `design` that results is written as `aiger`.

pub mod aiger;
mod clocks;
mod closing;
mod design;
mod namer;
mod resolve;
mod steps;
mod unknowns;

pub use design::{Design, LeftOut};

use itertools::{Itertools, chain};
use rustc_hash::{FxHashMap, FxHashSet};

use self::closing::{Closing, Roles};
use super::options::{Interest, Verilog};
use super::wiring::{Driver, Failure, Signal, Wiring};
use crate::support::error::{Diagnostic, Error};
use crate::support::suggest::nearest;
use crate::trusted::base::aig::Lit;

/// Reads a design until it has all the memories that `interest` depends on. `read` is told which to build,
/// or is given nothing if it is to build them all.
pub fn build<'a>(
    options: &Verilog,
    interest: &Interest,
    mut read: impl FnMut(Option<&[String]>) -> Result<Wiring<'a>, Failure>,
) -> Result<Design, Failure> {
    let mut memories = match interest {
        Interest::Everything => None,
        Interest::Recorded(memories) => memories.clone(),
        Interest::Asked { .. } => Some(Vec::new()),
    };
    loop {
        let mut wiring = read(memories.as_deref())?;
        let spares_memories = !wiring.omitted.is_empty();
        options.cuts.iter().try_for_each(|name| cut(&mut wiring, name))?;
        number_namesakes(&mut wiring);
        let undriven = undriven(&wiring);
        wiring.gates.unknowns.extend(&undriven);
        let clock = if options.multiclock { None } else { clocks::only_clock(&mut wiring, &undriven)? };
        let mut roles = Roles::of(&wiring, clock, undriven);
        let (mut latches, samples) = steps::latches(&mut wiring, options.multiclock)?;
        roles.samples = samples;
        unknowns::answer_tests(&mut wiring, &mut latches);

        let mut closing = Closing::new(&wiring, clock, &latches, interest)?;
        let needed = closing.needed_memories();
        if needed.is_empty() {
            return Ok(Design { memories: memories.filter(|_| spares_memories), ..closing.design(&roles)? });
        }
        memories.get_or_insert_default().extend(needed);
    }
}

/// Lets a signal, or each word of a memory, take any value.
fn cut(wiring: &mut Wiring<'_>, name: &str) -> Result<(), Error> {
    if let Some((_, net)) = wiring.omitted.extract_if(.., |(memory, _)| memory == name).last() {
        wiring.drivers.insert(net, Driver::Function(Lit::FALSE));
        wiring.signals.retain(|signal| signal.name != name);
        return Ok(());
    }
    let is_meant = |signal: &&Signal| {
        signal.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
    };
    let bits =
        wiring.signals.iter().filter(is_meant).flat_map(|signal| signal.bits.clone()).unique().collect_vec();
    if bits.is_empty() {
        let error = Diagnostic::new(format!("the design has no signal `{name}` to cut"));
        return Err(match nearest(name, wiring.signals.iter().map(|signal| signal.name.as_str())) {
            Some(near) => error.help(format!("did you mean `{near}`?")).into(),
            None => error.into(),
        });
    }
    if bits.iter().any(|bit| bit.node() == 0) {
        return Err(Error::input(format!("`{name}` is constant, at least in part, and cannot be cut")));
    }
    let cut: FxHashSet<Lit> = bits.iter().copied().collect();
    wiring.registers.retain(|register| !cut.contains(&register.net));
    for net in bits {
        if !wiring.inputs.contains(&net) {
            wiring.set_free(net);
        }
    }
    Ok(())
}

/// The nets that nothing drives. They are `z`, which reads as `x`.
fn undriven(wiring: &Wiring<'_>) -> FxHashSet<Lit> {
    let registers = wiring.registers.iter().map(|register| register.net);
    let others: FxHashSet<Lit> = chain(registers, wiring.omitted.iter().map(|&(_, net)| net)).collect();
    let is_known =
        |net: &Lit| [&others, &wiring.inputs, &wiring.gates.unknowns].iter().any(|nets| nets.contains(net));
    let nets = wiring.signals.iter().flat_map(|signal| &signal.bits).filter(|bit| bit.node() != 0);
    nets.filter(|net| !is_known(net) && !wiring.drivers.contains_key(net)).copied().collect()
}

/// No two statements have one name.
fn number_namesakes(wiring: &mut Wiring<'_>) {
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    for statement in &mut wiring.statements {
        let count = counts.entry(statement.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            statement.name += &format!(".{count}");
        }
    }
}
