//! What a circuit that was made from Verilog says in its comments, and AIGER has no place for.
//!
//! ```text
//! c
//! phs-sat design
//! top counter
//! clock clk
//! output signed 7 0 count
//! wire unsigned 8 lanes
//! register unsigned 1 0 state
//! enumeration state IDLE=0 BUSY=2
//! statement prompt assert property (req |=> ack)
//! cover full
//! ```
//!
//! A signal's line has its kind, its sign, the indices of its most and least significant bits, and its
//! name. Its bits have the symbols `count[7]` to `count[0]`. A packed array as a whole has its width in
//! place of the indices, since an index names an element of it, and its bits have the symbols `lanes#0` to
//! `lanes#7`. A signal of an enumeration has a second line, with the members. A statement is an assertion, an
//! assumption or a cover that speaks of several cycles, after its name. A cover of one cycle is met where the signal
//! `full.covered` is true.

use itertools::Itertools;

use super::buses::{Bus, Buses};
use super::names::Names;
use crate::support::error::{Error, Result};
use crate::trusted::formula::{Property, parse_property};
use crate::trusted::model::circuit::{Role, Variable};

/// The first line of such comments.
pub const HEADING: &str = "phs-sat design";
/// What the symbol of a bad state has after the name of its assertion.
pub const FAILS: &str = ".fails";
/// What the signal of a cover has after its name.
pub const COVERED: &str = ".covered";

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub top: String,
    /// Nothing for a design without registers.
    pub clock: Option<String>,
    pub buses: Buses,
    pub variables: Vec<Variable>,
    pub statements: Vec<Property>,
    pub covers: Vec<String>,
}

/// Nothing for a file that has other comments, or none.
pub fn read(comments: &str, names: &Names) -> Result<Option<Declarations>> {
    let mut lines = comments.lines();
    if lines.nth(1) != Some(HEADING) {
        return Ok(None);
    }
    let mut declarations = Declarations::default();
    for line in lines {
        let wrong = || Error::input(format!("the comment `{line}` is no declaration of this circuit"));
        declarations.add(&line.split(' ').collect_vec(), names).ok_or_else(wrong)?;
    }
    Ok(Some(declarations))
}

impl Declarations {
    fn add(&mut self, words: &[&str], names: &Names) -> Option<()> {
        match *words {
            ["top", name] => self.top = name.to_owned(),
            ["clock", name] => self.clock = Some(name.to_owned()),
            ["cover", name] => self.covers.push(name.to_owned()),
            ["statement", name, ref text @ ..] => {
                let mut statement = parse_property(name, &text.join(" ")).ok()?;
                statement.name = Some(name.to_owned());
                self.statements.push(statement);
            }
            ["enumeration", name, ref members @ ..] => {
                let member = |member: &&str| {
                    let (name, value) = member.rsplit_once('=')?;
                    Some((name.to_owned(), value.parse().ok()?))
                };
                self.buses.0.get_mut(name)?.members = members.iter().map(member).collect::<Option<_>>()?;
            }
            [kind, sign, width, name] => {
                let bit = |position| Some((position, names.get(&format!("{name}#{position}"))?));
                let bits =
                    (0..width.parse().ok().filter(|&width| width > 0)?).map(bit).collect::<Option<_>>()?;
                self.add_bus([kind, sign, name], Bus { bits, has_elements: true, ..Bus::default() })?;
            }
            [kind, sign, most, least, name] => {
                let [most, least] = [most, least].map(|index| index.parse::<i32>().map(i64::from));
                let (most, least) = most.ok().zip(least.ok())?;
                let bit = |position| {
                    let index = least + position * (most - least).signum();
                    Some((index, names.get(&format!("{name}[{index}]"))?))
                };
                let bits = (0..=(most - least).abs()).map(bit).collect::<Option<_>>()?;
                self.add_bus([kind, sign, name], Bus { bits, ..Bus::default() })?;
            }
            _ => return None,
        }
        Some(())
    }

    fn add_bus(&mut self, [kind, sign, name]: [&str; 3], mut bus: Bus) -> Option<()> {
        bus.is_signed = ["signed", "unsigned"].contains(&sign).then_some(sign == "signed")?;
        let role = match kind {
            "input" => Some(Role::Input),
            "output" => Some(Role::Output),
            "register" => Some(Role::State),
            "wire" => Some(Role::Wire),
            "constant" => None,
            _ => return None,
        };
        self.variables.extend(role.into_iter().flat_map(|role| bus.variables(name, role)));
        self.buses.0.insert(name.to_owned(), bus);
        Some(())
    }
}
