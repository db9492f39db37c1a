//! The truth of a formula's propositions in each row of a frame.
//!
//! What a cell means depends on what it is compared with: `off` is a name in `fan = off`, and false in `!fan`.
//! A cell that is missing leaves the truth unknown. One that has no meaning where it is read is an error with its
//! place, and never just false.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cells::{self, Cell};
use super::frame::Frame;
use super::{Column, Content, Log, Table};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::suggest::nearest;
use crate::trace::{Shape, observe};
use crate::trusted::expression::{Evaluation, Expr, FROM_ZERO, Predicate, Reach, Scalar, Type};
use crate::trusted::formula::{Atom, Formula, type_text};

/// How many combinations of cells are remembered with their truth.
const MOST_REMEMBERED: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Truth {
    False,
    True,
    /// A value that it needs is missing.
    Missing,
    /// It reads beyond the end of an open log.
    Beyond,
}

impl From<bool> for Truth {
    fn from(truth: bool) -> Truth {
        if truth { Truth::True } else { Truth::False }
    }
}

/// The truth of one atom in each row, 64 to a word. A list of unknown ones ends after its last.
#[derive(Default)]
pub struct Truths {
    holds: Vec<u64>,
    missing: Vec<u64>,
    beyond: Vec<u64>,
    /// The columns that it reads, and how far from its own row.
    pub columns: Vec<String>,
    pub reach: Reach,
}

impl Truths {
    #[inline]
    pub fn of(rows: Range<usize>, mut truth: impl FnMut(usize) -> Result<Truth>) -> Result<Truths> {
        let mut truths = Truths { holds: vec![0; rows.end.div_ceil(64)], ..Truths::default() };
        for index in rows.start / 64..rows.end.div_ceil(64) {
            let mut holds = 0;
            for row in rows.start.max(64 * index)..rows.end.min(64 * index + 64) {
                let truth = truth(row)?;
                holds |= u64::from(truth == Truth::True) << (row % 64);
                if matches!(truth, Truth::Missing | Truth::Beyond) {
                    let list = if truth == Truth::Missing { &mut truths.missing } else { &mut truths.beyond };
                    list.resize(index + 1, 0);
                    list[index] |= 1 << (row % 64);
                }
            }
            truths.holds[index] = holds;
        }
        Ok(truths)
    }

    pub fn has_missing(&self) -> bool {
        !self.missing.is_empty()
    }

    /// The truths of 64 rows, where those that are missing are as in `missing_as`.
    #[inline]
    pub fn word(&self, index: usize, missing_as: u64, is_rest_true: bool) -> u64 {
        let missing = self.missing.get(index).map_or(0, |word| word & missing_as);
        let beyond = self.beyond.get(index).filter(|_| is_rest_true).unwrap_or(&0);
        self.holds[index] | missing | beyond
    }

    /// Nothing if a value is missing.
    pub fn at(&self, row: usize) -> Option<bool> {
        let has = |list: &[u64]| list.get(row / 64).is_some_and(|word| word >> (row % 64) & 1 == 1);
        (!has(&self.missing)).then(|| has(&self.holds))
    }
}

/// Those of each proposition, and warnings.
pub fn truths(
    formula: &Formula,
    frame: &Frame<'_>,
    budget: &Budget,
) -> Result<(Vec<Truths>, Vec<Diagnostic>)> {
    match &frame.log.content {
        Content::Letters(trace) => {
            let (trace, warnings) = observe(formula, trace, Shape::Log, budget)?;
            let of_atom = |atom: &Atom| {
                let prop = trace.props.iter().position(|prop| prop == atom);
                let is_beyond =
                    |row| atom.comparison().is_some_and(|it| it.furthest(row) >= frame.log.length);
                Truths::of(frame.all_rows(), |row| {
                    let truth = prop.is_some_and(|prop| trace.letters[row].contains(prop));
                    Ok(if frame.is_open && is_beyond(row) { Truth::Beyond } else { truth.into() })
                })
            };
            Ok((formula.props.iter().map(of_atom).try_collect()?, warnings))
        }
        Content::Table(table) => {
            let reader =
                Reader { formula, frame, log: frame.log, table, budget, warnings: RefCell::default() };
            let truths = formula.props.iter().map(|prop| reader.atom(prop)).try_collect()?;
            Ok((truths, reader.warnings.into_inner()))
        }
    }
}

struct Reader<'a> {
    formula: &'a Formula,
    frame: &'a Frame<'a>,
    log: &'a Log,
    table: &'a Table,
    budget: &'a Budget,
    warnings: RefCell<Vec<Diagnostic>>,
}

/// A column that an atom reads.
struct Operand<'a> {
    name: &'a str,
    column: &'a Column,
    /// Whether its commas are decimal ones, once that has been asked.
    has_decimal_commas: OnceCell<bool>,
}

impl<'a> Reader<'a> {
    fn atom(&self, atom: &Atom) -> Result<Truths> {
        let known = |name: &str| self.table.columns.get(name).map(|column| column.range.unwrap_or(FROM_ZERO));
        let is_quoted = atom.comparison().is_none() && atom.predicate().is_some();
        if let Some(predicate) = atom.resolved(&known).filter(|_| !is_quoted) {
            return self.comparison(&predicate);
        }
        let operand = self.operand(atom)?;
        self.in_each_row(std::slice::from_ref(&operand), Reach::default(), |_, row| {
            let row = self.frame.source(row);
            let truth = match self.cell(&operand, row)? {
                Cell::Missing => return Ok(Truth::Missing),
                Cell::Level(truth) => Some(truth),
                Cell::Number(number) => Scalar::Number(number).truth(),
                _ => None,
            };
            let expected =
                || format!("a truth value; compare it, as in `{atom} = {}`", operand.column.shown(row));
            truth.map(Truth::from).ok_or_else(|| self.unexpected(&operand, row, &expected()))
        })
    }

    fn comparison(&self, predicate: &Predicate) -> Result<Truths> {
        let predicate = &self.with_slices_from_zero(predicate)?;
        let equated = predicate.equated();
        let mut constants = Vec::new();
        for &(name, may_be_constant) in equated.iter().flatten() {
            let variable = predicate.names().next().unwrap_or(name);
            if may_be_constant && !self.is_variable(variable, name)? {
                self.doubt_constant(variable, name)?;
                constants.push(name);
            }
        }
        let names = predicate.names().unique().filter(|name| !constants.contains(name));
        let operands: Vec<Operand<'_>> = names.map(|name| self.operand(name)).try_collect()?;
        self.doubt_sign(predicate, &operands);
        let division = predicate.division(|name| match self.formula.declared_type(name) {
            Some(declared) => !declared.has_fractions(),
            None => self.column(name).is_ok_and(|column| column.is_whole),
        });
        let calculates = predicate.parts().any(|part| matches!(part, Expr::Binary(..) | Expr::Slice { .. }));
        self.in_each_row(&operands, predicate.reach(), |window, row| {
            let own = row - window.start;
            if self.frame.is_open && predicate.furthest(own) >= window.len() {
                return Ok(Truth::Beyond);
            }
            let rows = || window.clone().map(|row| self.frame.source(row));
            // `low` is not `off`, though both are 0 beside a number.
            let has_number = |it: &Operand<'_>| rows().any(|row| Cell::read(it.column.at(row)).is_numeric());
            let compares_words = equated.is_some() && !operands.iter().any(has_number);
            let value_of = |operand: &Operand<'_>, row| {
                if !constants.is_empty() {
                    return self.name(operand, row, &constants);
                }
                let text = operand.column.at(row);
                Ok(Some(match self.cell(operand, row)? {
                    Cell::Missing
                        if compares_words && !operand.column.is_blank(operand.column.codes[row]) =>
                    {
                        Scalar::Name(text.into())
                    }
                    Cell::Missing => return Ok(None),
                    Cell::Infinite(_) if calculates => return Ok(None),
                    Cell::Infinite(is_above) => Scalar::Number(cells::beyond_all(is_above)),
                    Cell::Number(number) | Cell::InDoubt(number) => Scalar::Number(number),
                    Cell::Level(_) if compares_words => Scalar::Name(text.to_ascii_lowercase()),
                    Cell::Level(truth) => Scalar::of_truth(truth),
                    Cell::Text if equated.is_some() => Scalar::Name(text.into()),
                    Cell::Text => {
                        let expected = "a number, with no unit and no separator of thousands";
                        return Err(self.unexpected(operand, row, expected));
                    }
                }))
            };
            let in_row =
                |row| operands.iter().map(|operand| value_of(operand, row)).collect::<Result<Vec<_>>>();
            let values: Vec<Vec<Option<Scalar>>> = rows().map(in_row).try_collect()?;
            let lacks_one = std::cell::Cell::new(false);
            let value = |name: &str, at: usize| match operands.iter().position(|it| it.name == name) {
                Some(index) => {
                    lacks_one.set(lacks_one.get() || values[at][index].is_none());
                    values[at][index].clone()
                }
                None => Some(Scalar::Name(name.into())),
            };
            let evaluation =
                Evaluation { value: &value, last: values.len() - 1, division, budget: self.budget };
            let truth = evaluation.holds(predicate, own)?;
            Ok(if lacks_one.get() { Truth::Missing } else { truth.into() })
        })
    }

    /// A slice goes by the indices that a waveform declares, and is evaluated by its distance from the last of them.
    fn with_slices_from_zero(&self, predicate: &Predicate) -> Result<Predicate> {
        let leaf = &mut |part: &Expr| {
            let Expr::Slice { name, high, low } = part else { return Ok(part.clone()) };
            let (most, least) = self.column(&name.text)?.range.unwrap_or(FROM_ZERO);
            let from_zero = |index: u32| u32::try_from(i64::from(index) - least).ok();
            match (from_zero(*high), from_zero(*low)) {
                (Some(top), Some(low)) if i64::from(*high) <= most => {
                    Ok(Expr::Slice { name: name.clone(), high: top, low })
                }
                _ => Err(Error::input(format!(
                    "`{}` has the bits [{most}:{least}], so `{part}` cannot be read",
                    name.text
                ))),
            }
        };
        Ok(Predicate {
            left: predicate.left.with_leaves(leaf)?,
            comparator: predicate.comparator,
            right: predicate.right.with_leaves(leaf)?,
        })
    }

    /// Whether the `right` side of an equation is a column, and not a value of the `left` one.
    fn is_variable(&self, left: &str, right: &str) -> Result<bool> {
        let is_column = self.table.columns.contains_key(right) || self.table.ambiguous.contains_key(right);
        let column = self.column(left)?;
        if is_column && names_of(column).contains(right) {
            return Err(Error::input(format!(
                "`{right}` is both a column of {} and a value of `{left}`",
                self.log.origin
            )));
        }
        // Numbers never equal a name, so the name must be a column that is misspelt.
        let is_number = |cell: &str| Cell::read(cell).is_numeric() && !cell.starts_with(char::is_alphabetic);
        let is_name = |cell: &str| cell == right || !is_number(cell) && Cell::read(cell) != Cell::Missing;
        let has_only_numbers = !names_of(column).any(is_name) && column.values().any(is_number);
        Ok(is_column || has_only_numbers)
    }

    fn doubt_constant(&self, variable: &str, constant: &str) -> Result<()> {
        let column = self.column(variable)?;
        if !names_of(column).contains(constant) && self.formula.declared_type(variable).is_none() {
            let warning =
                Diagnostic::new(format!("`{variable}` is never `{constant}` in {}", self.log.origin));
            self.warn(match nearest(constant, names_of(column)) {
                Some(near) => warning.help(format!("did you mean `{near}`?")),
                None => warning,
            });
        }
        Ok(())
    }

    /// A waveform seldom says that a vector has a sign.
    fn doubt_sign(&self, predicate: &Predicate, operands: &[Operand<'_>]) {
        let is_negative =
            |side: &Expr| matches!(side, Expr::Negate(operand) if matches!(**operand, Expr::Literal(..)));
        let sides = [(&predicate.left, &predicate.right), (&predicate.right, &predicate.left)];
        let beside_negative = sides.into_iter().filter(|(_, other)| is_negative(other));
        for name in beside_negative.filter_map(|(side, _)| side.variable()) {
            let is_it = |it: &&Operand<'_>| it.name == name && it.column.is_unsigned;
            if let Some((most, least)) = operands.iter().find(is_it).and_then(|it| it.column.range) {
                let width = most.abs_diff(least) + 1;
                let weight = num_bigint::BigInt::from(1) << width.min(1 << 12);
                let warning =
                    format!("`{name}` is read without a sign, so it is never negative as in `{predicate}`");
                let help = format!("in two's complement it is `{name} - {weight} * {name}[{most}]`");
                self.warn(Diagnostic::new(warning).help(help));
            }
        }
    }

    fn warn(&self, warning: Diagnostic) {
        self.warnings.borrow_mut().push(warning);
    }

    fn column(&self, name: &str) -> Result<&'a Column> {
        self.table.column(&self.log.origin, name)
    }

    fn operand<'n>(&'n self, name: &'n str) -> Result<Operand<'n>> {
        if let Some(heading) = self.table.respelt.get(name) {
            self.warn(Diagnostic::new(format!("`{name}` is taken for the column `{heading}`")));
        }
        Ok(Operand { name, column: self.column(name)?, has_decimal_commas: OnceCell::new() })
    }

    /// `truth` is given a row, after the rows of its key that are within its `reach`. It may read the `operands`
    /// there, and is asked once for each combination of those cells.
    fn in_each_row(
        &self,
        operands: &[Operand<'_>],
        reach: Reach,
        truth: impl Fn(Range<usize>, usize) -> Result<Truth>,
    ) -> Result<Truths> {
        let frame = self.frame;
        let afresh = |window, row| {
            self.budget.check()?;
            truth(window, row)
        };
        let truths = if let [Operand { column, .. }] = operands
            && reach.width() == 1
        {
            let known = &mut vec![None; column.values().len()][..];
            let codes = &column.codes[..];
            let sources = frame.sources();
            Truths::of(frame.all_rows(), move |row| {
                let known = &mut known[codes[sources.get(row).map_or(row, |&it| it as usize)] as usize];
                match *known {
                    Some(truth) => Ok(truth),
                    None => Ok(*known.insert(afresh(row..row + 1, row)?)),
                }
            })?
        } else {
            let mut known = FxHashMap::default();
            let mut codes = Vec::new();
            let mut of_key = 0..0;
            Truths::of(frame.all_rows(), |row| {
                if !of_key.contains(&row) {
                    of_key = frame.rows(frame.key_of(row));
                }
                let window =
                    row.saturating_sub(reach.back).max(of_key.start)..of_key.end.min(row + reach.ahead + 1);
                codes.clear();
                codes.push((row - window.start) as u32);
                for Operand { column, .. } in operands {
                    codes.extend(window.clone().map(|row| column.codes[frame.source(row)]));
                }
                if let Some(&truth) = known.get(&codes) {
                    return Ok(truth);
                }
                let truth = afresh(window, row)?;
                if known.len() < MOST_REMEMBERED {
                    known.insert(codes.clone(), truth);
                }
                Ok(truth)
            })?
        };
        Ok(Truths { columns: operands.iter().map(|it| it.name.to_owned()).collect(), reach, ..truths })
    }

    /// A cell beside `constants`, where it is text. Nothing if it is missing.
    fn name(&self, operand: &Operand<'_>, row: usize, constants: &[&str]) -> Result<Option<Scalar>> {
        let Operand { column, .. } = operand;
        let is_named = constants.contains(&column.at(row)) && column.unknown != Some(column.codes[row]);
        if !is_named && column.is_blank(column.codes[row]) {
            return Ok(None);
        }
        self.check_declaration(operand, row)?;
        Ok(Some(Scalar::Name(if is_named { column.at(row) } else { column.shown(row) }.into())))
    }

    /// A cell anywhere else.
    fn cell(&self, operand: &Operand<'_>, row: usize) -> Result<Cell> {
        let Operand { name, column, has_decimal_commas } = operand;
        let member = column.members.get(&column.codes[row]);
        let cell = Cell::read(member.map_or(column.at(row), |member| &member.number));
        if cell != Cell::Missing {
            self.check_declaration(operand, row)?;
        }
        let decide = || {
            let is_proved = column.values().any(cells::has_decimal_comma);
            if !is_proved && self.table.has_semicolons {
                let warning = self.at(row, format!("`{name}` is `{}`", column.at(row)));
                self.warn(
                    warning.help("that is read with a decimal comma, since semicolons separate the cells"),
                );
            }
            is_proved || self.table.has_semicolons
        };
        if matches!(cell, Cell::InDoubt(_)) && !*has_decimal_commas.get_or_init(decide) {
            let expected =
                "a number with no separator of thousands; if this is a decimal comma, write a point";
            return Err(self.unexpected(operand, row, expected));
        }
        Ok(cell)
    }

    fn check_declaration(&self, operand: &Operand<'_>, row: usize) -> Result<()> {
        let is_allowed = |declared: &&Type| {
            let number = match Cell::read(operand.column.at(row)) {
                Cell::Number(number) | Cell::InDoubt(number) => Some(Scalar::Number(number)),
                Cell::Level(truth) => Some(Scalar::of_truth(truth)),
                Cell::Infinite(is_above) => Some(Scalar::Number(cells::beyond_all(is_above))),
                Cell::Missing | Cell::Text => None,
            };
            let name = Scalar::Name(operand.column.shown(row).into());
            number.into_iter().chain([name]).any(|value| declared.contains(&value))
        };
        match self.formula.declared_type(operand.name).filter(|declared| !is_allowed(declared)) {
            Some(declared) => {
                let error = self.at(row, format!("`{}` is `{}`", operand.name, operand.column.shown(row)));
                Err(error.help(format!("it is declared as `{}`", type_text(declared))).into())
            }
            None => Ok(()),
        }
    }

    fn unexpected(&self, Operand { name, column, .. }: &Operand<'_>, row: usize, expected: &str) -> Error {
        self.at(row, format!("`{name}` is `{}`", column.shown(row)))
            .help(format!("expected {expected}"))
            .into()
    }

    fn at(&self, row: usize, what: String) -> Diagnostic {
        Diagnostic::new(format!("{}: {what} at {}", self.log.origin, self.log.place(row)))
    }
}

/// The texts that a constant may equal.
fn names_of(column: &Column) -> impl Iterator<Item = &str> {
    column.values().chain(column.members.values().map(|member| member.name.as_str()))
}
