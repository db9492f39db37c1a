//! A comparison as gates, with the meaning that `evaluate` gives it.
//!
//! A number is a numerator over a positive denominator. Among whole numbers the denominators are the
//! constant 1, and their gates fold away.

use super::{Comparator, Division, Expr, Operator, Predicate, Scalar, Word};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::{Interner, deeper, intern};

/// A value that depends on the variables of an and-inverter graph.
#[derive(Clone, Debug)]
pub struct SymbolicValue {
    numerator: Word,
    denominator: Word,
    /// If this is true, the value is a name, and the number is its code.
    is_name: Lit,
}

impl SymbolicValue {
    pub fn whole(word: Word) -> SymbolicValue {
        SymbolicValue::fraction(word, Word::unsigned([Lit::TRUE]))
    }

    fn fraction(numerator: Word, denominator: Word) -> SymbolicValue {
        SymbolicValue { numerator, denominator, is_name: Lit::FALSE }
    }

    /// Values that are compared with each other must take their codes from the same `names`.
    pub fn constant(value: &Scalar, names: &mut Interner<String>) -> SymbolicValue {
        match value {
            Scalar::Number(number) => {
                SymbolicValue::fraction(Word::constant(number.numer()), Word::constant(number.denom()))
            }
            Scalar::Name(name) => SymbolicValue {
                is_name: Lit::TRUE,
                ..SymbolicValue::whole(Word::constant(&intern(names, name.clone()).into()))
            },
        }
    }

    /// The option whose index `bits` spell. Indices past the end give the last.
    pub fn select(bits: &[Lit], options: &[SymbolicValue], aig: &mut Aig) -> SymbolicValue {
        let each = |part: fn(&SymbolicValue) -> &Word| options.iter().map(part).cloned().collect::<Vec<_>>();
        SymbolicValue {
            numerator: Word::select(bits, &each(|option| &option.numerator), aig),
            denominator: Word::select(bits, &each(|option| &option.denominator), aig),
            is_name: aig.select(bits, &options.iter().map(|option| option.is_name).collect::<Vec<_>>()),
        }
    }
}

impl Predicate {
    /// The literal that is true where the comparison is, given the signal of each name.
    pub fn gates(
        &self,
        signal: &impl Fn(&str) -> SymbolicValue,
        division: Division,
        aig: &mut Aig,
        budget: &Budget,
    ) -> Result<Lit, Limit> {
        let mut compiler = Compiler { signal, division, aig, budget, defined: Lit::TRUE };
        let (left, right) = (compiler.value(&self.left)?, compiler.value(&self.right)?);
        let (a, b) = compiler.numerators(&left, &right)?;
        let Compiler { aig, defined, .. } = compiler;
        let difference = a.minus(&b, aig);
        let (less, same_number) = (difference.is_negative(), a.equals(&b, aig));
        let same_kind = aig.iff(left.is_name, right.is_name);
        let (equal, at_most) = (aig.and(same_kind, same_number), aig.or(less, same_number));
        let truth = match self.comparator {
            Comparator::Equal => equal,
            Comparator::Unequal => !equal,
            Comparator::Less => less,
            Comparator::AtMost => at_most,
            Comparator::AtLeast => !less,
            Comparator::Greater => !at_most,
        };
        let comparable = if self.is_equality() { Lit::TRUE } else { aig.and(!left.is_name, !right.is_name) };
        Ok(aig.all([defined, comparable, truth]))
    }
}

struct Compiler<'a> {
    signal: &'a dyn Fn(&str) -> SymbolicValue,
    division: Division,
    aig: &'a mut Aig,
    budget: &'a Budget,
    /// True where all the parts so far are defined.
    defined: Lit,
}

impl Compiler<'_> {
    fn value(&mut self, expr: &Expr) -> Result<SymbolicValue, Limit> {
        self.budget.check()?;
        Ok(match expr {
            Expr::Literal(number, _) => {
                SymbolicValue::fraction(Word::constant(number.numer()), Word::constant(number.denom()))
            }
            Expr::Name(name) => (self.signal)(&name.text),
            Expr::Slice { name, high, low } => {
                let SymbolicValue { numerator, denominator, .. } = self.number(&Expr::Name(name.clone()))?;
                let (whole, rest) = numerator.divided(&denominator, self.aig, self.budget)?;
                let is_whole = rest.is_zero(self.aig);
                self.require(is_whole);
                SymbolicValue::whole(Word::unsigned((*low..=*high).map(|index| whole.bit(index as usize))))
            }
            Expr::Negate(operand) => {
                let SymbolicValue { numerator, denominator, .. } = self.number(operand)?;
                SymbolicValue::fraction(numerator.negated_if(Lit::TRUE, self.aig), denominator)
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                self.apply(*operator, &left, &right)?
            }
        })
    }

    fn number(&mut self, expr: &Expr) -> Result<SymbolicValue, Limit> {
        let signal = deeper(|| self.value(expr))?;
        self.require(!signal.is_name);
        Ok(signal)
    }

    fn apply(
        &mut self,
        operator: Operator,
        left: &SymbolicValue,
        right: &SymbolicValue,
    ) -> Result<SymbolicValue, Limit> {
        let (a, b) = self.numerators(left, right)?;
        if matches!(operator, Operator::Divide | Operator::Remainder) {
            let is_zero = b.is_zero(self.aig);
            self.require(!is_zero);
        }
        let (aig, budget) = (&mut *self.aig, self.budget);
        let common = left.denominator.times(&right.denominator, aig, budget)?;
        Ok(match (operator, self.division) {
            (Operator::Add, _) => SymbolicValue::fraction(a.plus(&b, aig), common),
            (Operator::Subtract, _) => SymbolicValue::fraction(a.minus(&b, aig), common),
            (Operator::Multiply, _) => {
                SymbolicValue::fraction(left.numerator.times(&right.numerator, aig, budget)?, common)
            }
            (Operator::Divide, Division::Exact) => SymbolicValue::fraction(
                a.negated_if(b.is_negative(), aig),
                b.negated_if(b.is_negative(), aig),
            ),
            (Operator::Divide, Division::Whole) => SymbolicValue::whole(a.divided(&b, aig, budget)?.0),
            (Operator::Remainder, _) => SymbolicValue::fraction(a.divided(&b, aig, budget)?.1, common),
        })
    }

    /// The numerators, once both fractions have the product of their denominators.
    fn numerators(&mut self, left: &SymbolicValue, right: &SymbolicValue) -> Result<(Word, Word), Limit> {
        Ok((
            left.numerator.times(&right.denominator, self.aig, self.budget)?,
            right.numerator.times(&left.denominator, self.aig, self.budget)?,
        ))
    }

    fn require(&mut self, condition: Lit) {
        self.defined = self.aig.and(self.defined, condition);
    }
}
