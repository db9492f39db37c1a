//! Writes a design as ASCII AIGER, with an output for every bit that has a name, and with the
//! declarations that `model::read::aiger` reads from the comments.

use itertools::{Itertools, chain};

use super::design::Design;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::read::aiger::{FAILS, HEADING};
use crate::verilog::wiring::Signal;

pub fn write(design: &Design, top: &str) -> String {
    let Design { circuit: Circuit { aig, inputs, latches, constraint, .. }, signals, assertions, .. } =
        design;
    let symbols_where = |is_input: bool| {
        let chosen = signals.iter().filter(|(kind, _)| (*kind == "input") == is_input);
        chosen.flat_map(|(_, signal)| symbols(signal)).collect_vec()
    };
    let ports = symbols_where(true);
    let outputs = symbols_where(false);
    let constraints = Vec::from_iter(Some(*constraint).filter(|&constraint| constraint != Lit::TRUE));
    let cone = aig.cone(chain!(
        latches.iter().map(|latch| latch.next),
        chain(&outputs, assertions).map(|&(_, lit)| lit),
        constraints.iter().copied()
    ));
    let is_read = |input: &Lit| cone.binary_search(&input.node()).is_ok();
    let inputs = chain(ports.iter().map(|&(_, lit)| lit), inputs.iter().copied().filter(is_read))
        .unique()
        .collect_vec();
    let gates = cone.iter().filter_map(|&node| Some((Lit::of(node), aig.gate(node)?))).collect_vec();

    let mut numbers = vec![Lit::FALSE; aig.size()];
    let defined = chain!(
        inputs.iter().copied(),
        latches.iter().map(|latch| latch.value),
        gates.iter().map(|&(gate, _)| gate)
    );
    defined.zip(1..).for_each(|(lit, variable)| numbers[lit.node()] = Lit::of(variable));
    let number = |lit: Lit| lit.mapped(&numbers).0;
    let counts =
        [inputs.len(), latches.len(), outputs.len(), gates.len(), assertions.len(), constraints.len()];

    let mut lines = vec![format!("aag {} {}", counts[0] + counts[1] + counts[3], counts.iter().join(" "))];
    lines.extend(inputs.iter().map(|&input| number(input).to_string()));
    lines.extend(latches.iter().map(|latch| {
        format!(
            "{} {} {}",
            number(latch.value),
            number(latch.next),
            latch.reset.map_or(number(latch.value), u32::from)
        )
    }));
    lines.extend(
        chain(chain(&outputs, assertions).map(|&(_, lit)| lit), constraints)
            .map(|lit| number(lit).to_string()),
    );
    lines.extend(gates.iter().map(|&(gate, (a, b))| format!("{} {} {}", number(gate), number(a), number(b))));
    for (letter, named, suffix) in [('i', &ports, ""), ('o', &outputs, ""), ('b', assertions, FAILS)] {
        lines.extend(
            named
                .iter()
                .enumerate()
                .map(|(position, (name, _))| format!("{letter}{position} {name}{suffix}")),
        );
    }
    lines.extend(["c".to_owned(), HEADING.to_owned(), format!("top {top}")]);
    lines.extend(design.clock.iter().map(|clock| format!("clock {}", clock.name)));
    for (kind, Signal { name, bits, range, is_signed, members, .. }) in signals {
        let sign = if *is_signed { "signed" } else { "unsigned" };
        lines.push(match range {
            Some((most, least)) => format!("{kind} {sign} {most} {least} {name}"),
            None => format!("{kind} {sign} {} {name}", bits.len()),
        });
        if !members.is_empty() && *kind != "constant" {
            let members = members.iter().map(|(member, value)| format!("{member}={value}"));
            lines.push(format!("enumeration {name} {}", members.format(" ")));
        }
    }
    lines.extend(design.temporal.iter().map(|(name, text)| format!("statement {name} {text}")));
    lines.extend(design.covers.iter().map(|name| format!("cover {name}")));
    lines.join("\n") + "\n"
}

fn symbols(Signal { name, bits, range, .. }: &Signal) -> impl Iterator<Item = (String, Lit)> {
    let symbol = move |position: i64| match range {
        Some((most, least)) => format!("{name}[{}]", least + position * (most - least).signum()),
        None => format!("{name}#{position}"),
    };
    (0..).map(symbol).zip(bits.iter().copied())
}
