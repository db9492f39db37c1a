//! The truth of a formula's propositions at each position of a log.
//!
//! What a cell means depends on what it is compared with: `off` is a name in `fan = off`, and false in
//! `!fan`. A cell that has no meaning where it is read is an error with its place, and never just false.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Column, Content, Log, Signal, Table};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::trace::observe;
use crate::trusted::expression::{Comparator, Evaluation, Expr, Number, Predicate, Scalar, Type, literal};
use crate::trusted::formula::{Atom, Formula, type_text};

const TRUE_WORDS: [&str; 7] = ["true", "yes", "on", "high", "t", "y", "1"];
const FALSE_WORDS: [&str; 7] = ["false", "no", "off", "low", "f", "n", "0"];
/// How many combinations of cells are remembered with their truth.
const MOST_REMEMBERED: usize = 1 << 20;

/// A signal for each proposition, false after the end, and warnings.
pub fn signals(formula: &Formula, log: &Log, budget: &Budget) -> Result<(Vec<Signal>, Vec<Diagnostic>)> {
    match &log.content {
        Content::Letters(trace) => {
            let (trace, warnings) = observe(formula, trace, budget)?;
            let signal = |name: &Atom| {
                let prop = trace.props.iter().position(|prop| prop == name);
                Signal::of(log.length, false, |position| {
                    prop.is_some_and(|prop| trace.letters[position].contains(prop))
                })
            };
            Ok((formula.props.iter().map(signal).collect(), warnings))
        }
        Content::Table(table) => {
            let mut reader = Reader { formula, log, table, budget, warnings: log.warnings.clone() };
            Ok((formula.props.iter().map(|prop| reader.atom(prop)).try_collect()?, reader.warnings))
        }
    }
}

struct Reader<'a> {
    formula: &'a Formula,
    log: &'a Log,
    table: &'a Table,
    budget: &'a Budget,
    warnings: Vec<Diagnostic>,
}

/// The cell of this column that has no meaning, and what was expected.
type Mistake<'a> = (&'a str, String);

impl<'a> Reader<'a> {
    fn atom(&mut self, atom: &'a Atom) -> Result<Signal> {
        let prop = atom.name();
        let Some(predicate) = atom.comparison().filter(|_| !self.table.columns.contains_key(prop)) else {
            return self.signal(&[prop], |cells| {
                let expected = || (prop, format!("a truth value; compare it, as in `{prop} = {}`", cells[0]));
                self.scalar(prop, cells[0]).ok().and_then(|value| value.truth()).ok_or_else(expected)
            });
        };
        match predicate.equated_names() {
            Some((left, right)) if !self.is_variable(left, right)? => {
                self.doubt_constant(left, right)?;
                let wants_equal = predicate.comparator == Comparator::Equal;
                self.signal(&[left], |cells| Ok((cells[0] == right) == wants_equal))
            }
            Some((left, right)) => self.signal(&[left, right], |cells| {
                let value =
                    |name, cell: &str| self.scalar(name, cell).unwrap_or_else(|_| Scalar::Name(cell.into()));
                Ok((value(left, cells[0]) == value(right, cells[1]))
                    == (predicate.comparator == Comparator::Equal))
            }),
            None => self.arithmetic(predicate),
        }
    }

    fn arithmetic(&self, predicate: &'a Predicate) -> Result<Signal> {
        let names = predicate.names().unique().collect_vec();
        let mut check_slice = |leaf: &Expr| match leaf {
            Expr::Slice { name, high, .. } => match self.column(&name.text)?.range {
                Some((most, least)) if least != 0 || most < i64::from(*high) => Err(Error::input(format!(
                    "`{}` has the bits [{most}:{least}], so `{leaf}` cannot be read",
                    name.text
                ))),
                _ => Ok(leaf.clone()),
            },
            _ => Ok(leaf.clone()),
        };
        [&predicate.left, &predicate.right]
            .iter()
            .try_for_each(|side| side.with_leaves(&mut check_slice).map(drop))?;
        let is_whole = |name: &str| match self.formula.declared_type(name) {
            Some(declared) => !declared.has_fractions(),
            None => self
                .column(name)
                .is_ok_and(|column| column.values().all(|cell| !cell.contains(['.', ',', 'e', 'E']))),
        };
        let division = predicate.division(is_whole);
        self.signal(&names, |cells| {
            let values: Vec<Scalar> =
                names.iter().zip(cells).map(|(name, cell)| self.scalar(name, cell)).try_collect()?;
            let value = |name: &str| Some(values[names.iter().position(|&own| own == name)?].clone());
            Ok(Evaluation { value: &value, division, budget: &Budget::unlimited() }.holds(predicate)
                == Ok(true))
        })
    }

    /// Whether the `right` side of an equation is a column, and not a value of the `left` one.
    fn is_variable(&self, left: &str, right: &str) -> Result<bool> {
        let is_column =
            self.table.columns.contains_key(right) || self.table.absent.get(right).is_some_and(|it| it.0);
        if is_column && self.column(left)?.values().contains(right) {
            return Err(Error::input(format!(
                "`{right}` is both a column of {} and a value of `{left}`",
                self.log.origin
            )));
        }
        // Numbers never equal a name, so the name must be a column that is misspelt.
        let has_names = |column: &Column| {
            column.values().any(|cell| cell == right || self.number(cell).is_none() && cell != "x")
        };
        Ok(is_column || !has_names(self.column(left)?))
    }

    fn doubt_constant(&mut self, variable: &str, constant: &str) -> Result<()> {
        let (column, declared) = (self.column(variable)?, self.formula.declared_type(variable));
        if !column.values().contains(constant) && declared.is_none() {
            let warning =
                Diagnostic::new(format!("`{variable}` is never `{constant}` in {}", self.log.origin));
            self.warnings.push(match nearest(constant, column.values()) {
                Some(near) => warning.help(format!("did you mean `{near}`?")),
                None => warning,
            });
        }
        Ok(())
    }

    fn column(&self, name: &str) -> Result<&'a Column> {
        let absent = || {
            self.table
                .absent
                .get(name)
                .map_or_else(|| Diagnostic::new(format!("no `{name}`")), |it| it.1.clone())
        };
        Ok(self.table.columns.get(name).ok_or_else(absent)?)
    }

    /// `truth` is given the cells of the `names` at one position.
    fn signal(
        &self,
        names: &[&'a str],
        truth: impl Fn(&[&str]) -> Result<bool, Mistake<'a>>,
    ) -> Result<Signal> {
        let columns: Vec<&Column> = names.iter().map(|name| self.column(name)).try_collect()?;
        let afresh = |position: usize| {
            self.budget.check()?;
            names.iter().try_for_each(|name| self.check_cell(name, position))?;
            truth(&columns.iter().map(|column| column.at(position)).collect_vec()).map_err(
                |(name, expected)| {
                    let cell = self.table.columns[name].at(position);
                    Error::from(
                        self.at(position, format!("`{name}` is `{cell}`"))
                            .help(format!("expected {expected}")),
                    )
                },
            )
        };
        let mut signal = Signal::blank(self.log.length, false);
        if let [column] = columns[..] {
            let mut known = vec![None; column.values().len()];
            for (position, &code) in column.codes.iter().enumerate() {
                let value = known[code as usize].map_or_else(|| afresh(position), Ok)?;
                signal.set_if(position, *known[code as usize].insert(value));
            }
            return Ok(signal);
        }
        let (mut known, mut codes) = (FxHashMap::default(), Vec::new());
        for position in 0..self.log.length {
            codes.splice(.., columns.iter().map(|column| column.codes[position]));
            let value = known.get(&codes).copied().map_or_else(|| afresh(position), Ok)?;
            if known.len() < MOST_REMEMBERED && !known.contains_key(&codes) {
                known.insert(codes.clone(), value);
            }
            signal.set_if(position, value);
        }
        Ok(signal)
    }

    /// Refuses a cell that is empty, unknown, or against the declaration of its column.
    fn check_cell(&self, name: &str, position: usize) -> Result<()> {
        let column = self.column(name)?;
        let cell = column.at(position);
        let is_allowed = |declared: &Type| {
            declared.contains(&Scalar::Name(cell.into()))
                || self.scalar("", cell).is_ok_and(|value| declared.contains(&value))
        };
        let error = if column.unknown == Some(column.codes[position]) {
            let unknown = column.codes.iter().take_while(|&&code| column.unknown == Some(code)).count();
            let error = self.at(position, format!("`{name}` is x or z"));
            let skip = self.table.skipped + unknown;
            if unknown > 0 {
                error.help(format!("`--skip {skip}` leaves out the start, where it has no value yet"))
            } else {
                error
            }
        } else if cell.is_empty() {
            self.at(position, format!("`{name}` is empty"))
                .help("each row needs a value in each column that the formula reads")
        } else if let Some(declared) =
            self.formula.declared_type(name).filter(|declared| !is_allowed(declared))
        {
            self.at(position, format!("`{name}` is `{cell}`"))
                .help(format!("it is declared as `{}`", type_text(declared)))
        } else {
            return Ok(());
        };
        Err(error.into())
    }

    fn at(&self, position: usize, what: String) -> Diagnostic {
        Diagnostic::new(format!("{}: {what} at {}", self.log.origin, self.log.place(position)))
    }

    /// A number, where a truth value is 1 or 0.
    fn scalar(&self, name: &'a str, cell: &str) -> Result<Scalar, Mistake<'a>> {
        let is_among = |words: [&str; 7]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
        let truth =
            (is_among(TRUE_WORDS) || is_among(FALSE_WORDS)).then(|| Scalar::of_truth(is_among(TRUE_WORDS)));
        let expected = || (name, "a number, with no unit and no separator of thousands".to_owned());
        truth.or_else(|| self.number(cell).map(Scalar::Number)).ok_or_else(expected)
    }

    fn number(&self, cell: &str) -> Option<Number> {
        let digits = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
        let has_decimal_comma = digits
            .split_once(',')
            .is_some_and(|(whole, fraction)| self.table.trusts_commas || fraction.len() != 3 || whole == "0");
        let number = literal(&if has_decimal_comma { digits.replace(',', ".") } else { digits.to_owned() })?;
        Some(if cell.starts_with(['-', '−']) { -number } else { number })
    }
}
