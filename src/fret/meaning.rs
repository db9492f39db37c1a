//! From a term of FRET to a formula.
//!
//! A defined name stands for its definition. Our comparisons have no `if`, so a number is a list of *cases*, each
//! an expression under a guard. At each position just one guard is true, and a comparison holds if it does in that
//! case. `LAST`, the end of a finite trace, is false, and constants are folded so that it leaves no mark.

use itertools::Itertools;

use super::export::{Component, Requirement};
use super::table::Table;
use super::terms::{HOLE, Head, Reason, Term, within};
use crate::trusted::base::deeper;
use crate::trusted::expression::{Comparator, Expr, Function, Number, Operator, Predicate, Type, literal};
use crate::trusted::formula::{Atom, Connective, Direction, Formula, Id, Node, Quantifier, Temporal, spell};

/// The limits on what the definitions in one requirement may expand to.
const MOST_CASES: usize = 32;
const MOST_PARTS: usize = 200_000;
const MOST_DEFINITIONS_DEEP: usize = 20;
const LONGEST_EXPRESSION: usize = 600;
const HIGHEST_POWER: u32 = 8;
const TOO_LARGE: &str = "it is too large, once its definitions are written out";

type Cases = Vec<(Id, Expr)>;

pub fn of(term: &Term, requirement: &Requirement, table: &mut Table) -> Result<Formula, Reason> {
    let mut builder = Builder {
        arena: Formula::default(),
        table,
        component: requirement.component(),
        has_scope: !requirement.scope().is_empty(),
        expanding: Vec::new(),
        parts: 0,
    };
    let root = builder.truth(term)?;
    Ok(builder.arena.subformula(root))
}

struct Builder<'a> {
    arena: Formula,
    table: &'a mut Table,
    component: Component,
    has_scope: bool,
    /// The names whose definitions are being written out.
    expanding: Vec<String>,
    parts: usize,
}

impl Builder<'_> {
    fn charge(&mut self, parts: usize) -> Result<(), Reason> {
        self.parts += parts;
        if self.parts > MOST_PARTS { Err(TOO_LARGE.into()) } else { Ok(()) }
    }

    /// Adds a node, or something simpler that means the same.
    fn add(&mut self, node: Node) -> Id {
        let is = |id: Id, value| self.arena[id] == Node::Const(value);
        let future = |quantifier, f| Node::Scan(quantifier, Direction::Future, None, f);
        let simpler = match node {
            Node::Not(f) if is(f, true) || is(f, false) => Node::Const(is(f, false)),
            Node::Binary(Connective::And, f, g) if is(f, true) || is(g, false) => return g,
            Node::Binary(Connective::And, f, g) if is(g, true) || is(f, false) => return f,
            Node::Binary(Connective::Or, f, g) if is(f, false) || is(g, true) => return g,
            Node::Binary(Connective::Or, f, g) if is(g, false) || is(f, true) => return f,
            Node::Temporal(Temporal::Release, f, g) if is(f, false) => future(Quantifier::Forall, g),
            Node::Temporal(Temporal::Until, f, g) if is(f, true) => future(Quantifier::Exists, g),
            Node::Scan(Quantifier::Exists, .., f) | Node::ScanWindow(Quantifier::Exists, .., f)
                if is(f, false) =>
            {
                return f;
            }
            Node::Scan(Quantifier::Forall, .., f) | Node::ScanWindow(Quantifier::Forall, .., f)
                if is(f, true) =>
            {
                return f;
            }
            _ => node,
        };
        self.arena.add(simpler, 0..0)
    }

    fn and(&mut self, f: Id, g: Id) -> Id {
        self.add(Node::Binary(Connective::And, f, g))
    }

    fn or(&mut self, f: Id, g: Id) -> Id {
        self.add(Node::Binary(Connective::Or, f, g))
    }

    fn first_position(&mut self) -> Id {
        let never = self.add(Node::Const(false));
        self.add(Node::WeakPrevious(1, never))
    }

    fn choice(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let negation = self.add(Node::Not(condition));
        let then = self.and(condition, then);
        let otherwise = self.and(negation, otherwise);
        self.or(then, otherwise)
    }

    /// What `read` makes of the definition of a name. Otherwise the name is a variable, and formulas call it so.
    fn expand<T>(
        &mut self,
        bare: &str,
        read: fn(&mut Self, &Term) -> Result<T, Reason>,
    ) -> Result<Result<T, String>, Reason> {
        let name = self.table.resolve(&self.component, bare);
        if let Some(definition) = self.table.definition(&name) {
            if self.expanding.contains(&name) {
                return Err("it is recursive".into());
            } else if self.expanding.len() == MOST_DEFINITIONS_DEEP {
                return Err(TOO_LARGE.into());
            }
            self.expanding.push(name.clone());
            let meaning = definition.and_then(|term| read(self, &term));
            self.expanding.pop();
            self.charge(0)?;
            match meaning {
                Ok(meaning) => return Ok(Ok(meaning)),
                Err(reason) => self.table.leave_free(&name, reason),
            }
        }
        self.table.note_use(bare, &name);
        Ok(Err(name))
    }

    fn truth(&mut self, term: &Term) -> Result<Id, Reason> {
        self.charge(1)?;
        deeper(|| self.truth_of(&term.head, &term.operands))
    }

    fn truth_of(&mut self, head: &Head, operands: &[Term]) -> Result<Id, Reason> {
        Ok(match (head, operands) {
            (Head::Name(name), _) if name == "LAST" => self.add(Node::Const(false)),
            (Head::Name(name), _) if name == "FTP" => self.first_position(),
            (Head::Name(name), _) => match self.expand(name, Self::truth)? {
                Ok(defined) => defined,
                Err(variable) => self.arena.add_atom(Atom::proposition(&variable), 0..0),
            },
            (Head::Logic(operator), _) => {
                let operands: Vec<Id> = operands.iter().map(|operand| self.truth(operand)).try_collect()?;
                let mut operands = operands.into_iter();
                self.add(operator.map_operands(|hole| operands.next().unwrap_or(hole)))
            }
            (&Head::Compare(comparator), [left, right]) => self.comparison(left, comparator, right)?,
            (Head::Previous, [operand]) => {
                let operand = self.truth(operand)?;
                self.add(Node::Previous(1, operand))
            }
            (Head::Arrow, [first, later]) => {
                let start = self.first_position();
                let [first, later] = [self.truth(first)?, self.truth(later)?];
                self.choice(start, first, later)
            }
            (Head::If, [condition, then, otherwise]) => {
                let [condition, then, otherwise] =
                    [self.truth(condition)?, self.truth(then)?, self.truth(otherwise)?];
                self.choice(condition, then, otherwise)
            }
            (Head::Call(function), _) => self.predicate(function, operands)?,
            _ => return Err("it has a number where a truth value should stand".into()),
        })
    }

    fn predicate(&mut self, function: &str, arguments: &[Term]) -> Result<Id, Reason> {
        Ok(match (function, arguments) {
            ("ite", [_, _, _]) => self.truth_of(&Head::If, arguments)?,
            ("preBool", [first, operand]) => {
                let [first, operand] = [self.truth(first)?, self.truth(operand)?];
                if self.arena[first] == Node::Const(true) {
                    return Ok(self.add(Node::WeakPrevious(1, operand)));
                }
                let before = self.add(Node::Previous(1, operand));
                let start = self.first_position();
                let at_start = self.and(start, first);
                self.or(before, at_start)
            }
            // They look back to the start of the scope, which FRET has not put in its formula.
            ("persisted" | "occurred" | "prevOcc", _) if self.has_scope && self.expanding.is_empty() => {
                return Err(format!("FRET has no formula about the future for `{function}` within a scope"));
            }
            ("persisted" | "occurred", [steps @ .., operand]) => {
                let (first, last) =
                    match steps.iter().map(whole_number).collect::<Option<Vec<_>>>().as_deref() {
                        Some(&[last]) => (0, last),
                        Some(&[first, last]) => (first, last),
                        _ => return Err(format!("`{function}` takes a number of steps, and a condition")),
                    };
                let quantifier = if function == "occurred" { Quantifier::Exists } else { Quantifier::Forall };
                let scan = within(Node::Scan(quantifier, Direction::Past, None, HOLE), first, last)?;
                let operand = self.truth(operand)?;
                let scan = self.add(scan.map_operands(|_| operand));
                // Nothing has persisted for longer than the trace has lasted.
                let always = self.add(Node::Const(true));
                let is_too_early = quantifier == Quantifier::Forall && last > 0;
                let has_lasted = if is_too_early { self.add(Node::Previous(last, always)) } else { always };
                self.and(scan, has_lasted)
            }
            ("prevOcc", [event, condition]) => {
                let [event, condition] = [self.truth(event)?, self.truth(condition)?];
                let no_event = self.add(Node::Not(event));
                let no_condition = self.add(Node::Not(condition));
                let without = self.and(event, no_condition);
                let last_was_without = self.add(Node::Temporal(Temporal::Since, no_event, without));
                let before = self.add(Node::Previous(1, last_was_without));
                self.add(Node::Not(before))
            }
            _ => return Err(unknown(function)),
        })
    }

    fn is_truth_value(&self, term: &Term) -> bool {
        match &term.head {
            Head::Logic(_) | Head::Compare(_) => true,
            Head::Name(name) => self.table.is_boolean(&self.table.resolve(&self.component, name)),
            Head::Call(function) if function != "ite" => {
                ["preBool", "persisted", "occurred", "prevOcc"].contains(&function.as_str())
            }
            Head::Call(_) | Head::Previous | Head::Arrow | Head::If => {
                term.operands.last().is_some_and(|last| deeper(|| self.is_truth_value(last)))
            }
            _ => false,
        }
    }

    fn comparison(&mut self, left: &Term, comparator: Comparator, right: &Term) -> Result<Id, Reason> {
        let is_equation = matches!(comparator, Comparator::Equal | Comparator::Unequal);
        if is_equation && (self.is_truth_value(left) || self.is_truth_value(right)) {
            let connective = if comparator == Comparator::Equal { Connective::Iff } else { Connective::Xor };
            let node = Node::Binary(connective, self.truth(left)?, self.truth(right)?);
            return Ok(self.add(node));
        }
        let mut any = self.add(Node::Const(false));
        for (guard, [left, right]) in self.pairs(left, right)? {
            let predicate = Predicate { left, comparator, right };
            let is_number = |name| self.table.type_of(name).is_some_and(Type::has_numbers);
            if predicate.names().any(is_number) {
                predicate.names().for_each(|name| self.table.take_for_number(name));
            }
            let atom = self.arena.add_atom(Atom::of(predicate), 0..0);
            let case = self.and(guard, atom);
            any = self.or(any, case);
        }
        Ok(any)
    }

    fn value(&mut self, term: &Term) -> Result<Cases, Reason> {
        let cases = deeper(|| self.value_of(&term.head, &term.operands))?;
        let sizes = cases.iter().map(|(_, expression)| expression.parts().count()).collect_vec();
        self.charge(sizes.iter().sum())?;
        let is_too_large = cases.len() > MOST_CASES || sizes.iter().any(|&size| size > LONGEST_EXPRESSION);
        if is_too_large { Err(TOO_LARGE.into()) } else { Ok(cases) }
    }

    fn value_of(&mut self, head: &Head, operands: &[Term]) -> Result<Cases, Reason> {
        let always = self.add(Node::Const(true));
        let binary = |operator, left: Expr, right: Expr| Expr::Binary(operator, left.into(), right.into());
        Ok(match (head, operands) {
            (Head::Number(spelling), _) => Vec::from_iter(
                literal(spelling).map(|number| (always, Expr::Literal(number, spelling.clone()))),
            ),
            (Head::Name(name), _) => self
                .expand(name, Self::value)?
                .unwrap_or_else(|variable| vec![(always, Expr::Name(spell(&variable)))]),
            (Head::Negate, [operand]) => mapped(self.value(operand)?, |it| Expr::Negate(it.into())),
            (Head::Arithmetic(Operator::Divide), [left, right]) => {
                mapped(self.pairs(left, right)?, |[left, right]| {
                    // A real that was narrowed to whole numbers must not begin to round. A decimal point prevents that.
                    let one = Expr::Literal(Number::from_integer(1.into()), "1.0".into());
                    let may_round =
                        left.names().chain(right.names()).any(|name| self.table.is_narrowed_real(name));
                    binary(
                        Operator::Divide,
                        if may_round { binary(Operator::Multiply, one, left) } else { left },
                        right,
                    )
                })
            }
            (&Head::Arithmetic(operator), [left, right]) => {
                mapped(self.pairs(left, right)?, |[left, right]| binary(operator, left, right))
            }
            (Head::Power, [base, exponent]) => {
                let exponent =
                    whole_number(exponent).filter(|exponent| (1..=HIGHEST_POWER).contains(exponent));
                let exponent = exponent
                    .ok_or_else(|| format!("an exponent must be a number from 1 to {HIGHEST_POWER}"))?;
                let times = |product, base: &Expr| binary(Operator::Multiply, product, base.clone());
                mapped(self.value(base)?, |base| {
                    (1..exponent).fold(base.clone(), |product, _| times(product, &base))
                })
            }
            (Head::Previous, [operand]) => self.previous(operand, operand)?,
            (Head::Arrow, [first, Term { head: Head::Previous, operands, .. }]) => {
                self.previous(first, &operands[0])?
            }
            (Head::Arrow, [first, later]) => {
                let start = self.first_position();
                let [first, later] = [self.value(first)?, self.value(later)?];
                self.either(start, first, later)
            }
            (Head::If, [condition, then, otherwise]) => {
                let condition = self.truth(condition)?;
                let [then, otherwise] = [self.value(then)?, self.value(otherwise)?];
                self.either(condition, then, otherwise)
            }
            (Head::Call(function), _) => self.function(function, operands)?,
            _ => return Err("it has a truth value where a number should stand".into()),
        })
    }

    fn function(&mut self, name: &str, arguments: &[Term]) -> Result<Cases, Reason> {
        let call = |function| move |arguments: [Expr; 2]| Expr::Call(function, arguments.into());
        Ok(match (name, arguments) {
            ("ite", [_, _, _]) => self.value_of(&Head::If, arguments)?,
            ("preInt" | "preReal", [first, operand]) => self.previous(first, operand)?,
            ("absInt" | "absReal", [operand]) => {
                mapped(self.value(operand)?, |it| Expr::Call(Function::Abs, vec![it]))
            }
            ("minInt" | "minReal", [one, other]) => mapped(self.pairs(one, other)?, call(Function::Min)),
            ("maxInt" | "maxReal", [one, other]) => mapped(self.pairs(one, other)?, call(Function::Max)),
            _ => return Err(unknown(name)),
        })
    }

    /// Each case of one with each case of the other.
    fn pairs(&mut self, one: &Term, other: &Term) -> Result<Vec<(Id, [Expr; 2])>, Reason> {
        let pairs = self.value(one)?.into_iter().cartesian_product(self.value(other)?);
        Ok(pairs.map(|((f, one), (g, other))| (self.and(f, g), [one, other])).collect())
    }

    fn either(&mut self, condition: Id, then: Cases, otherwise: Cases) -> Cases {
        let negation = self.add(Node::Not(condition));
        let guarded = |guard| move |case| (guard, case);
        let cases =
            then.into_iter().map(guarded(condition)).chain(otherwise.into_iter().map(guarded(negation)));
        cases.map(|(outer, (inner, expression))| (self.and(outer, inner), expression)).collect()
    }

    /// The value of `operand` one step ago, and that of `first` at the first position.
    fn previous(&mut self, first: &Term, operand: &Term) -> Result<Cases, Reason> {
        let [first, operand] = [self.value(first)?, self.value(operand)?];
        if let ([(guard, first)], [(_, operand)]) = (&first[..], &operand[..]) {
            let arguments = [operand, first].into_iter().dedup().cloned().collect();
            return Ok(vec![(*guard, Expr::Call(Function::Previous, arguments))]);
        }
        let shifted =
            |(guard, it)| (self.add(Node::Previous(1, guard)), Expr::Call(Function::Previous, vec![it]));
        let later = operand.into_iter().map(shifted).collect();
        let start = self.first_position();
        Ok(self.either(start, first, later))
    }
}

fn mapped<T>(cases: Vec<(Id, T)>, mut image: impl FnMut(T) -> Expr) -> Cases {
    cases.into_iter().map(|(guard, case)| (guard, image(case))).collect()
}

fn whole_number(term: &Term) -> Option<u32> {
    if let Head::Number(spelling) = &term.head { spelling.parse().ok() } else { None }
}

fn unknown(function: &str) -> Reason {
    format!("`{function}` is none of FRET's own functions, or has other arguments")
}
