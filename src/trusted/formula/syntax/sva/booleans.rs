//! The expressions of an assertion, as Boolean formulas over comparisons.
//!
//! The widths of the signals are not known here. So arithmetic is exact, as in any formula, and what would
//! depend on a width is refused or draws a warning. A name that stands for a truth becomes a proposition,
//! which a model refuses if it has several bits.
//!
//! `$past` commutes with every operator, so it is handed down to the names: `past` says how many are above.

use itertools::{Itertools, iproduct};

use super::super::warnings::Warning;
use super::Builder;
use super::tree::{LEAF, Tree, unsupported};
use crate::support::error::{Diagnostic, Error, Result};
use crate::trusted::base::deeper;
use crate::trusted::expression::{Comparator, Expr, Function, Number, Operator, Predicate};
use crate::trusted::formula::{Atom, Connective, Id, Node};

/// The furthest that `$past` looks back.
const LONGEST_PAST: u32 = 256;

/// A value of an expression, after the condition under which it has it, if it does not always.
type Case<Value = Expr> = (Option<Id>, Value);
type Cases = Vec<Case>;

fn comparator(operator: &str) -> Option<Comparator> {
    Some(match operator {
        "==" | "===" | "=" => Comparator::Equal,
        "!=" | "!==" => Comparator::Unequal,
        "<" => Comparator::Less,
        "<=" => Comparator::AtMost,
        ">" => Comparator::Greater,
        ">=" => Comparator::AtLeast,
        _ => return None,
    })
}

fn number(value: u8) -> Expr {
    Expr::constant(&Number::from_integer(value.into()))
}

impl Tree<'_> {
    /// Whether its value is 0 or 1, however wide its operands are.
    fn is_logical(&self) -> bool {
        const LOGICAL: [&str; 15] = [
            "!",
            "&&",
            "||",
            "->",
            "<->",
            "inside",
            "$rose",
            "$fell",
            "$stable",
            "$changed",
            "stable",
            "changed",
            "$onehot",
            "$onehot0",
            "$isunknown",
        ];
        LOGICAL.contains(&self.operator)
            || comparator(self.operator).is_some()
            || self.operator == "|" && self.operands.len() == 1
    }

    /// Whether it has one bit, if its names have.
    fn is_bit(&self) -> bool {
        match (self.operator, &self.leaf) {
            (LEAF, Some(Expr::Literal(_, spelling))) => {
                spelling.starts_with("1'") || matches!(&**spelling, "true" | "false")
            }
            (LEAF, Some(Expr::Slice { high, low, .. })) => high == low,
            (LEAF | "[", _) => true,
            ("~" | "&" | "|" | "^" | "~^" | "^~" | "$sampled", _) => {
                self.operands.iter().all(|it| deeper(|| it.is_bit()))
            }
            ("$past", _) => self.operands[0].is_bit(),
            _ => self.is_logical(),
        }
    }
}

impl Builder<'_, '_, '_> {
    /// The formula that is true where the expression is not zero.
    pub fn truth(&mut self, tree: &Tree, past: u32) -> Result<Id> {
        let build = |builder: &mut Self| builder.truth_of(tree, past);
        if past == 0 { self.captioned(tree, build) } else { self.visit(tree, build) }
    }

    fn truth_of(&mut self, tree: &Tree, past: u32) -> Result<Id> {
        // Under `$past` a name is no proposition, so nothing would refuse a wide one.
        let is_bitwise = past == 0 && !tree.operands.iter().any(|it| it.operator == "$past") && tree.is_bit();
        let connective = match tree.operator {
            "&&" => Some(Connective::And),
            "||" => Some(Connective::Or),
            "->" => Some(Connective::Implies),
            "<->" => Some(Connective::Iff),
            "&" if is_bitwise => Some(Connective::And),
            "|" if is_bitwise => Some(Connective::Or),
            "^" | "~^" | "^~" if is_bitwise => Some(Connective::Iff),
            _ => None,
        };
        if let (Some(connective), [a, b]) = (connective, &tree.operands[..]) {
            let both = Node::Binary(connective, self.truth(a, past)?, self.truth(b, past)?);
            let both = self.add(both);
            return Ok(if tree.operator == "^" { self.not(both) } else { both });
        }
        if let (Some(comparator), [a, b]) = (comparator(tree.operator), &tree.operands[..]) {
            let (left, right) = (self.values(a, past)?, self.values(b, past)?);
            return self.compare(&left, comparator, &right);
        }
        match (tree.operator, &tree.leaf) {
            (LEAF, Some(Expr::Literal(number, _))) => {
                return Ok(self.add(Node::Const(*number != Number::ZERO)));
            }
            (LEAF, Some(Expr::Name(name))) if past == 0 => return Ok(self.atom(Atom::read(&name.text))),
            _ => {}
        }
        Ok(match (tree.operator, &tree.operands[..]) {
            ("!", [a]) => self.truth(a, past).map(|a| self.not(a))?,
            ("~", [a]) if is_bitwise => self.truth(a, past).map(|a| self.not(a))?,
            ("|", [a]) => self.compare_to(a, past, Comparator::Unequal, 0)?,
            ("inside", [subject, items @ ..]) => {
                let subject = self.values(subject, past)?;
                let cases: Vec<Id> =
                    items.iter().map(|item| self.is_item(&subject, item, past)).try_collect()?;
                self.any(cases)
            }
            ("$rose" | "$fell", [a]) if a.is_bit() => {
                // The proposition is there to refuse a wide signal, of which only the lowest bit would count.
                let (now, before) = (self.truth(a, past)?, self.truth(a, past + 1)?);
                let (high, low) = if tree.operator == "$rose" { (now, before) } else { (before, now) };
                let low = self.not(low);
                self.and(high, low)
            }
            ("$stable" | "$changed" | "stable" | "changed", [a]) => {
                let (now, before) = (self.values(a, past)?, self.values(a, past + 1)?);
                let is_stable = tree.operator.ends_with("stable");
                self.compare(&now, if is_stable { Comparator::Equal } else { Comparator::Unequal }, &before)?
            }
            ("$onehot" | "$onehot0", [a]) => {
                let comparator =
                    if tree.operator == "$onehot" { Comparator::Equal } else { Comparator::AtMost };
                let ones = self.ones(a, past)?;
                self.compare(&ones, comparator, &[(None, number(1))])?
            }
            // A model has no unknown bits. Written so, the value is still read, and a log reports its `x`.
            ("$isunknown", [a]) => {
                let parts = if a.operator == "{" { &a.operands } else { std::slice::from_ref(a) };
                let mut differs = |part| {
                    let value = self.values(part, past)?;
                    self.compare(&value, Comparator::Unequal, &value)
                };
                let cases: Vec<Id> = parts.iter().map(&mut differs).try_collect()?;
                self.any(cases)
            }
            ("$sampled", [a]) => self.truth(a, past)?,
            _ if tree.is_logical() => return Err(refusal(tree)),
            _ => self.compare_to(tree, past, Comparator::Unequal, 0)?,
        })
    }

    fn is_item(&mut self, subject: &[Case], item: &Tree, past: u32) -> Result<Id> {
        let mut compare = |comparator, tree| {
            let values = self.values(tree, past)?;
            self.compare(subject, comparator, &values)
        };
        let (":", [low, high]) = (item.operator, &item.operands[..]) else {
            return compare(Comparator::Equal, item);
        };
        let (above, below) = (compare(Comparator::AtLeast, low)?, compare(Comparator::AtMost, high)?);
        Ok(self.and(above, below))
    }

    fn compare_to(&mut self, tree: &Tree, past: u32, comparator: Comparator, constant: u8) -> Result<Id> {
        let values = self.values(tree, past)?;
        self.compare(&values, comparator, &[(None, number(constant))])
    }

    fn compare(&mut self, left: &[Case], comparator: Comparator, right: &[Case]) -> Result<Id> {
        let mut cases = Vec::new();
        for (condition, [left, right]) in self.pairs(left, right)? {
            let atom = match (&left, &right) {
                (Expr::Literal(a, _), Expr::Literal(b, _)) => {
                    self.add(Node::Const(comparator.accepts(a.cmp(b))))
                }
                _ => self.atom(Atom::of(Predicate { left, comparator, right })),
            };
            cases.push(self.given(condition, atom));
        }
        Ok(self.any(cases))
    }

    /// Each case of one value with each case of another.
    fn pairs(&mut self, left: &[Case], right: &[Case]) -> Result<Vec<Case<[Expr; 2]>>> {
        let pair = |((one, a), (other, b)): (&Case, &Case)| {
            self.spend(a.parts().count() + b.parts().count())?;
            Ok((other.map(|other| self.given(*one, other)).or(*one), [a.clone(), b.clone()]))
        };
        iproduct!(left, right).map(pair).collect()
    }

    fn values(&mut self, tree: &Tree, past: u32) -> Result<Cases> {
        if past > LONGEST_PAST {
            let what = format!("`$past` of more than {LONGEST_PAST} ticks");
            return Err(unsupported(&what, tree.span.clone(), "look ahead instead, as in `a |-> ##300 b`"));
        }
        self.visit(tree, |builder| builder.values_of(tree, past))
    }

    fn values_of(&mut self, tree: &Tree, past: u32) -> Result<Cases> {
        let earlier = |now: Expr| (0..past).fold(now, |value, _| Expr::Call(Function::Previous, vec![value]));
        let each = |cases: Cases, image: &dyn Fn(Expr) -> Expr| {
            cases.into_iter().map(|(when, it)| (when, image(it))).collect()
        };
        Ok(match (tree.operator, &tree.operands[..], &tree.leaf) {
            (LEAF, _, Some(literal @ Expr::Literal(..))) => vec![(None, literal.clone())],
            (LEAF, _, Some(name)) => vec![(None, earlier(name.clone()))],
            ("[", [index], Some(word)) => each(self.values(index, 0)?, &|index| {
                earlier(Expr::Call(Function::Bit, vec![word.clone(), index]))
            }),
            ("$sampled" | "+", [a], _) => self.values(a, past)?,
            ("$past" | "prev", [a], _) => self.values(a, past + 1)?,
            ("$past", [a, ticks], _) => self.values(a, past + ticks.count()?)?,
            ("$countones" | "countones", [a], _) => self.ones(a, past)?,
            ("-", [a], _) => each(self.values(a, past)?, &|value| Expr::Negate(value.into())),
            ("?", [condition, a, b], _) => {
                let (condition, a, b) =
                    (self.truth(condition, past)?, self.values(a, past)?, self.values(b, past)?);
                self.choice(condition, a, b)
            }
            ("~", [a], _) if a.is_logical() || past == 0 && a.is_bit() => {
                let condition = self.truth(a, past)?;
                self.choice(condition, vec![(None, number(0))], vec![(None, number(1))])
            }
            _ if tree.is_logical() => {
                let condition = self.truth(tree, past)?;
                self.choice(condition, vec![(None, number(1))], vec![(None, number(0))])
            }
            (_, [a, b], _) => {
                let (a, b) = (self.values(a, past)?, self.values(b, past)?);
                self.calculate(tree, &a, &b)?
            }
            _ => return Err(refusal(tree)),
        })
    }

    fn choice(&mut self, condition: Id, when_true: Cases, when_false: Cases) -> Cases {
        let otherwise = self.not(condition);
        let cases = [(condition, when_true), (otherwise, when_false)].into_iter();
        let cases = cases.flat_map(|(outer, cases)| cases.into_iter().map(move |case| (outer, case)));
        cases.map(|(outer, (inner, value))| (Some(self.given(inner, outer)), value)).collect()
    }

    fn calculate(&mut self, tree: &Tree, a: &Cases, b: &Cases) -> Result<Cases> {
        let operation = match tree.operator {
            "+" => Ok(Operator::Add),
            "-" => Ok(Operator::Subtract),
            "*" => Ok(Operator::Multiply),
            "/" => Ok(Operator::Divide),
            "%" | "mod" => Ok(Operator::Remainder),
            "&" | "bitand" => Err(Function::BitAnd),
            "|" | "bitor" => Err(Function::BitOr),
            "^" | "bitxor" => Err(Function::BitXor),
            _ => return Err(refusal(tree)),
        };
        // Beside a number without a size, a sum has 32 bits or more.
        let is_unsized =
            |it: &Tree| matches!(&it.leaf, Some(Expr::Literal(_, spelling)) if !spelling.contains('\''));
        if matches!(tree.operator, "-" | "*" | "/")
            || tree.operator == "+" && !tree.operands.iter().any(is_unsized)
        {
            self.parser.warnings.add(Warning::Width, || {
                Diagnostic::new(
                    "this is calculated exactly, where SystemVerilog wraps round and rounds by widths",
                )
                .at(tree.span.clone(), "")
                .help("to wrap round at 8 bits, write `(a + b) & 8'hFF`")
            });
        }
        let result = |(condition, [a, b]): (_, [Expr; 2])| match operation {
            Ok(operator) => (condition, Expr::Binary(operator, a.into(), b.into())),
            Err(function) => (condition, Expr::Call(function, vec![a, b])),
        };
        Ok(self.pairs(a, b)?.into_iter().map(result).collect())
    }

    /// The number of ones in a value, or in each part of a concatenation.
    fn ones(&mut self, tree: &Tree, past: u32) -> Result<Cases> {
        let ("{", [first, others @ ..]) = (tree.operator, &tree.operands[..]) else {
            let count = |(condition, value)| (condition, Expr::Call(Function::CountOnes, vec![value]));
            return Ok(self.values(tree, past)?.into_iter().map(count).collect());
        };
        others.iter().try_fold(self.ones(first, past)?, |sum, part| {
            let (ones, add) =
                (self.ones(part, past)?, |[a, b]: [Expr; 2]| Expr::Binary(Operator::Add, a.into(), b.into()));
            Ok(self.pairs(&sum, &ones)?.into_iter().map(|(condition, pair)| (condition, add(pair))).collect())
        })
    }
}

fn refusal(tree: &Tree) -> Error {
    let (operator, span) = (tree.operator, tree.span.clone());
    match operator {
        _ if tree.is_temporal() => Diagnostic::new(format!("expected an expression, found `{operator}`"))
            .at(span, "")
            .help("`!`, `&&` and `||` take expressions; sequences and properties have `not`, `and` and `or`")
            .into(),
        "{" => unsupported("a concatenation", span, "compare its parts one by one"),
        _ => unsupported(
            &format!("this use of `{operator}`"),
            span,
            "give the value a name in the design, and use that",
        ),
    }
}
