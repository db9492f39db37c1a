//! A comparison as gates, with the meaning that `evaluate` gives it.
//!
//! A number is a numerator over a positive denominator. Among whole numbers the denominators are the
//! constant 1, and their gates fold away.
//!
//! The gates stand at the last position that the comparison reads, and reach the others through delays.

use rustc_hash::FxHashMap;

use super::{Comparator, Delays, Division, Expr, Function, Operator, Predicate, Scalar, Word};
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
    /// The literal that is true where the comparison is, given the signal of each name. If the comparison
    /// looks ahead, the literal is true that many positions later.
    pub fn gates(
        &self,
        signal: &impl Fn(&str) -> SymbolicValue,
        division: Division,
        delays: &mut Delays,
        aig: &mut Aig,
        budget: &Budget,
    ) -> Result<Lit, Limit> {
        let mut compiler = Compiler {
            signal,
            division,
            delays,
            aig,
            budget,
            ago: self.reach().ahead,
            defined: Lit::TRUE,
            earlier: FxHashMap::default(),
        };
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
    delays: &'a mut Delays,
    aig: &'a mut Aig,
    budget: &'a Budget,
    /// True where all the parts so far are defined.
    defined: Lit,
    /// How many positions ago the part at hand is read.
    ago: usize,
    /// The value of an argument of `prev` or `next` so many positions ago, and where it is defined. Nested
    /// `prev`s would otherwise take exponential time.
    earlier: FxHashMap<(*const Expr, usize), (SymbolicValue, Lit)>,
}

impl Compiler<'_> {
    fn value(&mut self, expr: &Expr) -> Result<SymbolicValue, Limit> {
        self.budget.check()?;
        Ok(match expr {
            Expr::Literal(number, _) => {
                SymbolicValue::fraction(Word::constant(number.numer()), Word::constant(number.denom()))
            }
            Expr::Name(name) => self.delayed((self.signal)(&name.text)),
            Expr::Call(function, arguments) => self.call(*function, arguments)?,
            Expr::Slice { name, high, low } => {
                let whole = self.whole(&Expr::Name(name.clone()))?;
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

    /// A constant needs no delay. It would differ only before position 0, where nothing is read.
    fn delayed(&mut self, now: SymbolicValue) -> SymbolicValue {
        let mut delay =
            |wire: Lit| if wire.node() == 0 { wire } else { self.delays.of(wire, self.ago, self.aig) };
        SymbolicValue {
            numerator: now.numerator.map(&mut delay),
            denominator: now.denominator.map(&mut delay),
            is_name: delay(now.is_name),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Result<SymbolicValue, Limit> {
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        Ok(match function {
            Function::Next => {
                let (value, defined) = self.read(first, self.ago - 1)?;
                self.require(defined);
                value
            }
            Function::Previous => {
                let has_earlier = self.delays.of(Lit::TRUE, self.ago + 1, self.aig);
                let (at_first, defined_at_first) = self.read(last, self.ago)?;
                let (earlier, defined_earlier) = self.read(first, self.ago + 1)?;
                let defined = self.aig.ite(has_earlier, defined_earlier, defined_at_first);
                self.require(defined);
                SymbolicValue::select(&[has_earlier], &[at_first, earlier], self.aig)
            }
            Function::Abs => {
                let SymbolicValue { numerator, denominator, .. } = self.number(first)?;
                SymbolicValue::fraction(numerator.negated_if(numerator.is_negative(), self.aig), denominator)
            }
            Function::Min | Function::Max => {
                let options = [self.number(first)?, self.number(last)?];
                let (a, b) = self.numerators(&options[0], &options[1])?;
                let first_is_less = a.minus(&b, self.aig).is_negative();
                SymbolicValue::select(
                    &[first_is_less.negate_if(function == Function::Min)],
                    &options,
                    self.aig,
                )
            }
            Function::BitAnd => self.bitwise(first, last, Aig::and)?,
            Function::BitOr => self.bitwise(first, last, Aig::or)?,
            Function::BitXor => self.bitwise(first, last, Aig::xor)?,
            Function::CountOnes => SymbolicValue::whole(self.natural(first)?.count_ones(self.aig)),
            Function::Bit => {
                let word = self.whole(first)?;
                let index = self.natural(last)?;
                SymbolicValue::whole(Word::unsigned([word.bit_at(&index, self.aig)]))
            }
        })
    }

    /// The value so many positions `ago`, and where it is defined.
    fn read(&mut self, expr: &Expr, ago: usize) -> Result<(SymbolicValue, Lit), Limit> {
        let key = (std::ptr::from_ref(expr), ago);
        if !self.earlier.contains_key(&key) {
            let outer_ago = std::mem::replace(&mut self.ago, ago);
            let outer_defined = std::mem::replace(&mut self.defined, Lit::TRUE);
            let value = deeper(|| self.value(expr))?;
            self.earlier.insert(key, (value, self.defined));
            self.ago = outer_ago;
            self.defined = outer_defined;
        }
        Ok(self.earlier[&key].clone())
    }

    fn bitwise(
        &mut self,
        a: &Expr,
        b: &Expr,
        gate: fn(&mut Aig, Lit, Lit) -> Lit,
    ) -> Result<SymbolicValue, Limit> {
        let (a, b) = (self.whole(a)?, self.whole(b)?);
        Ok(SymbolicValue::whole(a.bitwise(&b, gate, self.aig)))
    }

    fn natural(&mut self, expr: &Expr) -> Result<Word, Limit> {
        let word = self.whole(expr)?;
        self.require(!word.is_negative());
        Ok(word)
    }

    fn whole(&mut self, expr: &Expr) -> Result<Word, Limit> {
        let SymbolicValue { numerator, denominator, .. } = self.number(expr)?;
        let (whole, rest) = numerator.divided(&denominator, self.aig, self.budget)?;
        let is_whole = rest.is_zero(self.aig);
        self.require(is_whole);
        Ok(whole)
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
