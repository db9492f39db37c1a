//! Verdicts and counterexamples in the witness format of AIGER 1.9, for other tools to replay.
//!
//! A witness has the first value of every latch of the file, and every input at each step. That of a
//! lasso ends where its last state is an earlier one again.

use std::io::{self, Write};

use super::Explained;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Verdict;

pub fn write(explained: &[Explained<'_>], output: &mut dyn Write) -> io::Result<()> {
    for Explained { story, illustrations } in explained {
        let Some(circuit) = story.model().and_then(|model| model.as_aiger()) else { continue };
        // The format has no way to name a formula, so one of the user's goes as the first bad state.
        let property =
            story.name.as_deref().and_then(|name| circuit.position_of(name)).unwrap_or("b0".into());
        let witnesses =
            illustrations.iter().map(|illustration| &illustration.witness).filter(|it| !it.steps.is_empty());
        let mut witnesses = witnesses.peekable();
        if witnesses.peek().is_none() {
            writeln!(
                output,
                "{}\n{property}\n.",
                if matches!(story.outcome.verdict, Verdict::Holds | Verdict::Unsat) { 0 } else { 2 }
            )?;
        }
        for witness in witnesses {
            writeln!(output, "1\n{property}\n{}", digits(&witness.steps[0].state, circuit.latches))?;
            for step in witness.steps.iter() {
                writeln!(output, "{}", digits(&step.input, circuit.inputs()))?;
            }
            writeln!(output, ".")?;
        }
    }
    Ok(())
}

fn digits(bits: &Bits, count: usize) -> String {
    (0..count).map(|index| if bits.contains(index) { '1' } else { '0' }).collect()
}
