//! The comparisons that are not of two numbers: `===`, `==?`, `inside`, the items of a `case`, and those
//! with a real constant.
//!
//! An `x`, a `z` or a `?` counts as such only where it is written as a constant. All else has two values.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::constants::Digit;
use super::reader::Reader;
use super::tree::{Node, Result, unsupported};
use super::types::Shape;
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;
use crate::verilog::wiring::Driver;

/// Which digits match anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wildcards {
    None,
    /// As in `casez`.
    Z,
    /// As in `casex`.
    XAndZ,
    /// As in `==?`.
    OnTheRight,
}

impl<'t> Reader<'t, '_> {
    /// The bits of an expression, with each `x` and `z` that is written in it.
    pub fn digits(&mut self, node: Node<'t>) -> Result<Vec<Digit>> {
        match node.kind() {
            _ if node.text("type") == "void" => {}
            _ if node.optional("constant").is_some() => return self.constant(node, "constant"),
            "Concatenation" => {
                let parts: Vec<Vec<Digit>> =
                    node.list("operands").into_iter().map(|part| self.digits(part)).try_collect()?;
                return Ok(parts.into_iter().rev().flatten().collect());
            }
            "Conversion"
                if node.child("operand").kind() == "Concatenation"
                    && !self.types.of(node)?.has_two_states =>
            {
                let mut digits = self.digits(node.child("operand"))?;
                digits.resize(self.types.of(node)?.width, Digit::Known(Lit::FALSE));
                return Ok(digits);
            }
            _ => {}
        }
        Ok(self.value(node)?.into_iter().map(Digit::Known).collect())
    }

    pub fn matches(&mut self, left: &[Digit], right: &[Digit], wildcards: Wildcards) -> Result<Lit> {
        if left.len() != right.len() {
            return unsupported("a comparison between different widths");
        }
        let mut all = Lit::TRUE;
        for pair in left.iter().copied().zip(right.iter().copied()).rev() {
            let agrees = match (pair, wildcards) {
                ((Digit::Known(a), Digit::Known(b)), _) => self.aig().iff(a, b),
                ((_, Digit::X | Digit::Z), Wildcards::OnTheRight) | (_, Wildcards::XAndZ) => Lit::TRUE,
                ((Digit::Z, _) | (_, Digit::Z), Wildcards::Z) => Lit::TRUE,
                (_, Wildcards::OnTheRight) => self.wiring.gates.unknown(),
                ((Digit::Known(bit), _) | (_, Digit::Known(bit)), _) => self.may_be_undefined(bit),
                ((a, b), _) => Lit::constant(a == b),
            };
            all = self.aig().and(all, agrees);
        }
        Ok(all)
    }

    /// We do not tell an `x` from a `z`, so a bit that is one of them may or may not match either.
    fn may_be_undefined(&mut self, bit: Lit) -> Lit {
        if bit.node() == 0 {
            return Lit::FALSE;
        }
        let is_unknown = self.wiring.driven(Driver::IsUnknown(bit));
        let either = self.aig().variable();
        self.aig().and(is_unknown, either)
    }

    /// The truth of `===`, `==?` or their negations, if `operator` is one of those.
    pub fn equality(&mut self, operator: &str, [left, right]: [Node<'t>; 2]) -> Result<Option<Lit>> {
        let wildcards = match operator {
            "CaseEquality" | "CaseInequality" => Wildcards::None,
            "WildcardEquality" | "WildcardInequality" => Wildcards::OnTheRight,
            _ => return Ok(None),
        };
        let left = self.digits(left)?;
        let right = self.digits(right)?;
        Ok(Some(self.matches(&left, &right, wildcards)?.negate_if(operator.ends_with("Inequality"))))
    }

    /// The truth of a comparison between a whole number and a real constant, such as `n < HZ / BAUD`, if
    /// that is what the operands are.
    pub fn against_real(&mut self, operator: &str, [left, right]: [Node<'t>; 2]) -> Result<Option<Lit>> {
        let real = |node: Node<'t>| {
            node.text("constant").parse::<f64>().ok().filter(|_| node.text("type") == "real")
        };
        let (converted, real, is_on_the_left) = match (real(left), real(right)) {
            (None, Some(real)) => (left, real, true),
            (Some(real), None) => (right, real, false),
            _ => return Ok(None),
        };
        let ends = BigInt::from_f64(real.floor()).zip(BigInt::from_f64(real.ceil()));
        let Some((floor, ceiling)) = ends.filter(|_| converted.kind() == "Conversion") else {
            return Ok(None);
        };
        let whole = converted.child("operand");
        let whole = Word::of(&self.value(whole)?, self.types.of(whole)?.is_signed);
        let is_below = whole.minus(&Word::constant(&ceiling), self.aig()).is_negative();
        let is_above = Word::constant(&floor).minus(&whole, self.aig()).is_negative();
        let (is_less, is_greater) = if is_on_the_left { (is_below, is_above) } else { (is_above, is_below) };
        Ok(match operator {
            "LessThan" => Some(is_less),
            "GreaterThanEqual" => Some(!is_less),
            "GreaterThan" => Some(is_greater),
            "LessThanEqual" => Some(!is_greater),
            "Equality" => Some(self.aig().and(!is_less, !is_greater)),
            "Inequality" => Some(self.aig().or(is_less, is_greater)),
            _ => None,
        })
    }

    pub fn is_inside(&mut self, subject: Node<'t>, set: &[Node<'t>]) -> Result<Lit> {
        let digits = self.digits(subject)?;
        let is_signed = self.types.of(subject)?.is_signed;
        self.are_inside(&digits, is_signed, set)
    }

    pub fn are_inside(&mut self, digits: &[Digit], is_signed: bool, set: &[Node<'t>]) -> Result<Lit> {
        let mut options = Vec::new();
        for &member in set {
            if member.kind() == "ValueRange" {
                let word = Word::of(&self.any_for_undefined(digits), is_signed);
                options.push(self.is_in_range(&word, is_signed, member)?);
                continue;
            }
            let mut element = self.types.of(member)?;
            while let (false, Shape::Array(_, inner)) = (element.is_packed, &element.shape) {
                element = inner.clone();
            }
            for candidate in self.digits(member)?.chunks(element.width) {
                let mut candidate = candidate.to_vec();
                let sign = candidate[element.width - 1];
                candidate.resize(
                    digits.len().max(element.width),
                    if is_signed { sign } else { Digit::Known(Lit::FALSE) },
                );
                options.push(self.matches(digits, &candidate, Wildcards::OnTheRight)?);
            }
        }
        Ok(self.aig().any(options))
    }

    fn is_in_range(&mut self, word: &Word, is_signed: bool, range: Node<'t>) -> Result<Lit> {
        if !["Simple", ""].contains(&range.text("rangeKind")) {
            return unsupported("a range with a tolerance");
        }
        let mut is_inside = Lit::TRUE;
        for side in ["left", "right"] {
            let end = range.child(side);
            if [end, end.child("operand")].iter().any(|node| node.kind() == "UnboundedLiteral") {
                continue;
            }
            let end = Word::of(&self.value(end)?, is_signed);
            let (low, high) = if side == "left" { (&end, word) } else { (word, &end) };
            let is_outside = high.minus(low, self.aig()).is_negative();
            is_inside = self.aig().and(is_inside, !is_outside);
        }
        Ok(is_inside)
    }
}
