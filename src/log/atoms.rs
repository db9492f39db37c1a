//! The truth of a formula's propositions at each position of a log.
//!
//! What a cell means depends on what it is compared with: `off` is a name in `fan = off`, and false in
//! `!fan`. A cell that has no meaning where it is read is an error with its place, and never just false.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Column, Content, Log, Signal, Table};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::support::wording::Wording;
use crate::trace::{Shape, observe};
use crate::trusted::expression::{
    Evaluation, Expr, FROM_ZERO, Number, Predicate, Reach, Scalar, Type, literal,
};
use crate::trusted::formula::{Atom, Formula, type_text};

const TRUE_WORDS: [&str; 7] = ["true", "yes", "on", "high", "t", "y", "1"];
const FALSE_WORDS: [&str; 7] = ["false", "no", "off", "low", "f", "n", "0"];
/// How many combinations of cells are remembered with their truth.
const MOST_REMEMBERED: usize = 1 << 20;

/// A signal for each proposition, false after the end, and warnings.
pub fn signals(formula: &Formula, log: &Log, budget: &Budget) -> Result<(Vec<Signal>, Vec<Diagnostic>)> {
    match &log.content {
        Content::Letters(trace) => {
            let (trace, warnings) = observe(formula, trace, Shape::Log, budget)?;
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

impl<'a> Reader<'a> {
    fn atom(&mut self, atom: &Atom) -> Result<Signal> {
        let known = |name: &str| self.table.columns.get(name).map(|column| column.range.unwrap_or(FROM_ZERO));
        let is_quoted = atom.comparison().is_none() && atom.predicate().is_some();
        match atom.resolved(&known).filter(|_| !is_quoted) {
            Some(predicate) => self.comparison(&predicate),
            None => self.signal(&[atom], Reach::default(), |_, position| {
                let cell = self.cell(atom, position)?;
                let expected = || format!("a truth value; compare it, as in `{atom} = {cell}`");
                self.scalar(cell)
                    .and_then(|value| value.truth())
                    .ok_or_else(|| self.unexpected(atom, position, &expected()))
            }),
        }
    }

    fn comparison(&mut self, predicate: &Predicate) -> Result<Signal> {
        self.check_slices(predicate)?;
        let equated = predicate.equated();
        let mut constants = Vec::new();
        for &(name, may_be_constant) in equated.iter().flatten() {
            let variable = predicate.names().next().unwrap_or(name);
            if may_be_constant && !self.is_variable(variable, name)? {
                self.doubt_constant(variable, name)?;
                constants.push(name);
            }
        }
        let names = predicate.names().unique().filter(|name| !constants.contains(name)).collect_vec();
        let division = predicate.division(|name| match self.formula.declared_type(name) {
            Some(declared) => !declared.has_fractions(),
            None => self.column(name).is_ok_and(|column| column.is_whole),
        });
        // Beside a constant a cell is text. Beside another cell it is a number if it can be.
        let value_of = |name: &str, position| {
            let cell = self.cell(name, position)?;
            let number = if constants.is_empty() { self.scalar(cell) } else { None };
            let value = number.or_else(|| equated.is_some().then(|| Scalar::Name(cell.into())));
            value.ok_or_else(|| {
                self.unexpected(name, position, "a number, with no unit and no separator of thousands")
            })
        };
        self.signal(&names, predicate.reach(), |window, position| {
            let row = |at| names.iter().map(|name| value_of(name, at)).collect::<Result<Vec<_>>>();
            let rows: Vec<Vec<Scalar>> = window.clone().map(row).try_collect()?;
            let value = |name: &str, at: usize| match names.iter().position(|&own| own == name) {
                Some(column) => Some(rows[at][column].clone()),
                None => Some(Scalar::Name(name.into())),
            };
            let evaluation =
                Evaluation { value: &value, last: rows.len() - 1, division, budget: self.budget };
            Ok(evaluation.holds(predicate, position - window.start)?)
        })
    }

    fn check_slices(&self, predicate: &Predicate) -> Result<()> {
        for part in predicate.parts() {
            if let Expr::Slice { name, high, .. } = part
                && let Some((most, least)) = self.column(&name.text)?.range
                && (least != 0 || most < i64::from(*high))
            {
                let name = &name.text;
                return Err(Error::input(format!(
                    "`{name}` has the bits [{most}:{least}], so `{part}` cannot be read"
                )));
            }
        }
        Ok(())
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

    /// `truth` is given a position, after the positions within its `reach`. It may read the columns of the
    /// `names` there, and is asked once for each combination of those cells.
    fn signal(
        &self,
        names: &[&str],
        reach: Reach,
        truth: impl Fn(Range<usize>, usize) -> Result<bool>,
    ) -> Result<Signal> {
        let columns: Vec<&Column> = names.iter().map(|name| self.column(name)).try_collect()?;
        let length = self.log.length;
        let window =
            |position: usize| position.saturating_sub(reach.back)..length.min(position + reach.ahead + 1);
        let afresh = |position: usize| {
            self.budget.check()?;
            truth(window(position), position)
        };
        let mut signal = Signal::blank(length, false);
        if let [column] = columns[..]
            && reach.width() == 1
        {
            let mut known = vec![None; column.values().len()];
            for (position, &code) in column.codes.iter().enumerate() {
                let value = known[code as usize].map_or_else(|| afresh(position), Ok)?;
                signal.set_if(position, *known[code as usize].insert(value));
            }
            return Ok(signal);
        }
        let mut known = FxHashMap::default();
        let mut codes = Vec::new();
        for position in 0..length {
            codes.clear();
            // A window is cut at the start of the log, and at its end.
            codes.push(position.min(reach.back) as u32);
            columns.iter().for_each(|column| codes.extend(&column.codes[window(position)]));
            let value = known.get(&codes).copied().map_or_else(|| afresh(position), Ok)?;
            if known.len() < MOST_REMEMBERED && !known.contains_key(&codes) {
                known.insert(codes.clone(), value);
            }
            signal.set_if(position, value);
        }
        Ok(signal)
    }

    fn unexpected(&self, name: &str, position: usize, expected: &str) -> Error {
        let cell = self.table.columns[name].at(position);
        self.at(position, format!("`{name}` is `{cell}`")).help(format!("expected {expected}")).into()
    }

    /// Refuses a cell that is empty, unknown, or against the declaration of its column.
    fn cell(&self, name: &str, position: usize) -> Result<&'a str> {
        let column = self.column(name)?;
        let cell = column.at(position);
        let is_allowed = |declared: &Type| {
            declared.contains(&Scalar::Name(cell.into()))
                || self.scalar(cell).is_some_and(|value| declared.contains(&value))
        };
        let error = if column.unknown == Some(column.codes[position]) {
            let unknown = column.codes.iter().take_while(|&&code| column.unknown == Some(code)).count();
            let error = self.at(position, format!("`{name}` is x or z"));
            let skip = self.table.skipped + unknown;
            if unknown > 0 {
                error.help(Wording::new(|audience| {
                    let option = audience.setting("skip", &skip.to_string());
                    format!("{option} leaves out the start, where it has no value yet")
                }))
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
            return Ok(cell);
        };
        Err(error.into())
    }

    fn at(&self, position: usize, what: String) -> Diagnostic {
        Diagnostic::new(format!("{}: {what} at {}", self.log.origin, self.log.place(position)))
    }

    /// A number, where a truth value is 1 or 0.
    fn scalar(&self, cell: &str) -> Option<Scalar> {
        let is_among = |words: [&str; 7]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
        let truth =
            (is_among(TRUE_WORDS) || is_among(FALSE_WORDS)).then(|| Scalar::of_truth(is_among(TRUE_WORDS)));
        truth.or_else(|| self.number(cell).map(Scalar::Number))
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
