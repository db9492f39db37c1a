//! Leaves a parameter of the design open, so that its best value in an assertion can be asked for.
//!
//! Slang gives only the numbers in a range. So the design is read with a number that stands for the parameter, and
//! the name is then put in its place. That is right only if nothing else depends on the parameter, which is so if
//! the sources have its name nowhere but in its declaration and at the upper ends of such ranges.

use super::circuit::Design;
use super::options::Verilog;
use super::sources::{File, Sources};
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::formula::parse_property;

/// What an open parameter has after its name, in the options and in a certificate's record.
const OPEN: &str = "=?";

/// The number that stands for the first of them. It fits an `int` and a range, and is above the lower end of any
/// likely range. It is a prime and no round number, since a range that ends in it is taken to end in the parameter.
const FIRST_STAND_IN: u32 = 999_983;

/// Each open parameter, with the number that stands for it.
fn stand_ins(options: &Verilog) -> impl Iterator<Item = (&str, u32)> {
    let names = options.parameters.iter().filter_map(|parameter| parameter.strip_suffix(OPEN));
    names.zip((0..=FIRST_STAND_IN).rev())
}

impl Verilog {
    pub(crate) fn leaving_open<'a>(&self, names: impl Iterator<Item = &'a String>) -> Verilog {
        let open = names.map(|name| format!("{name}{OPEN}"));
        Verilog { parameters: self.parameters.iter().cloned().chain(open).collect(), ..self.clone() }
    }

    pub(super) fn with_stand_ins(&self) -> Verilog {
        let set = self.parameters.iter().filter(|parameter| !parameter.ends_with(OPEN)).cloned();
        let open = stand_ins(self).map(|(name, number)| format!("{name}={number}"));
        Verilog { parameters: set.chain(open).collect(), ..self.clone() }
    }
}

/// Refuses a parameter on which more than ranges may depend.
pub fn check_uses(options: &Verilog, sources: &Sources) -> Result<()> {
    for (name, _) in stand_ins(options) {
        let mut is_declared = false;
        for file in &sources.files {
            let is_use = |&at: &usize| {
                file.word(at) == Some(name) && file.tokens[at].is_active && !ends_range(file, at)
            };
            for position in (0..file.tokens.len()).filter(is_use) {
                if std::mem::replace(&mut is_declared, true) || file.token(position + 1) != "=" {
                    let error = format!(
                        "{}: the circuit may depend on `{name}`, so it cannot be optimised",
                        file.place(position)
                    );
                    let help = format!(
                        "it may stand only at the upper ends of ranges in assertions, as in `##[1:{name}]`"
                    );
                    return Err(Diagnostic::new(error).help(help).into());
                }
            }
        }
    }
    Ok(())
}

/// Whether the token is the `n` of `##[m:n]`, `[*m:n]`, or the range of `eventually` or `always`.
fn ends_range(file: &File, position: usize) -> bool {
    let Some(open) = (0..position).rfind(|&at| file.token(at) == "[") else { return false };
    let operators = ["#", "##", "eventually", "s_eventually", "always", "s_always"];
    (file.before(position), file.token(position + 1)) == (":", "]")
        && file.closing(open) == Some(position + 1)
        && (operators.contains(&file.before(open)) || file.token(open + 1) == "*")
}

/// Puts the name of each open parameter in the place of its number.
pub fn restore_names(options: &Verilog, design: &mut Design) -> Result<()> {
    for (name, number) in stand_ins(options) {
        let (end, mut is_used) = (format!(":{number}]"), false);
        for (statement, text) in design.temporal.iter_mut().filter(|(_, text)| text.contains(&end)) {
            (*text, is_used) = (text.replace(&end, &format!(":{name}]")), true);
            parse_property(statement, text)?;
        }
        if !is_used {
            return Err(Error::input(format!(
                "no assertion that is checked has `{name}` at the upper end of a range"
            )));
        }
        design.signals.retain(|(_, signal)| signal.name != name);
    }
    Ok(())
}
