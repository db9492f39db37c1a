//! Arrays as a whole: in definitions, comparisons and assignments.
//!
//! An element of a declared array is a variable with a path of its own, and `resolve` finds it. Any
//! other array, such as `next(a)` or a `DEFINE` that names one, is a term that lists its elements.

use super::compiler::{Assignment, Compiler, Context, Definition, Frame};
use super::names::{Entity, Quantity};
use super::syntax::{Expr, Form, Node};
use super::term::Term;
use super::word::Word;
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;

impl Compiler {
    /// Whether `expr` has to be evaluated before an element can be taken, since its elements have no paths.
    pub fn is_computed(&mut self, expr: Expr, context: Context) -> Result<bool> {
        match self.nodes[expr.0].form.clone() {
            Form::Index(base, _) if deeper(|| self.is_computed(base, context))? => return Ok(true),
            Form::Index(..) | Form::Name(_) | Form::Field(..) | Form::This => {}
            _ => return Ok(true),
        }
        let (_, path) = self.watch(|compiler| compiler.paths(expr, context))?.0.swap_remove(0);
        let Some(&Entity::Quantity(quantity @ Quantity::Definition(index))) = self.names.entities.get(&path)
        else {
            return Ok(false);
        };
        let Definition { body, scope, is_parameter, .. } = self.definitions[index];
        if is_parameter {
            return self
                .following(index, quantity, expr, |it| it.is_computed(body, Context { scope, ..context }));
        }
        let start = format!("{path}[");
        Ok(!self
            .names
            .entities
            .range(start.clone()..)
            .next()
            .is_some_and(|(next, _)| next.starts_with(&start)))
    }

    /// An element of a computed array.
    pub fn select(&mut self, [base, index]: [Expr; 2], expr: Expr, context: Context) -> Result<Term> {
        let array = self.term(base, context)?;
        let Some((low, elements)) = self.terms.elements(array) else {
            return Err(self.mismatch(base, array, "an array"));
        };
        let (index, high) = (self.index(index, context)?, low + (elements.len() as i64 - 1));
        let within = index.within(self.aig(), low, high);
        self.raise(!within, expr, format_args!("an index is outside {low}..{high}"));
        let [first, last] = [index.low, index.high].map(|bound| bound.clamp(low.into(), high.into()) as i64);
        let branch = |at: i64| (index.equal(self.aig(), &Word::constant(at)), elements[(at - low) as usize]);
        let branches = (first..=last).map(branch).collect();
        Ok(self.terms.case(branches))
    }

    /// Whether two values are equal, or two arrays element by element. `a` and `b` are their texts.
    pub fn equal(&mut self, (left, right): (Term, Term), [a, b]: [Expr; 2]) -> Result<Lit> {
        self.require_comparable((left, right), [a, b])?;
        let (Some((_, left)), Some((_, right))) = (self.terms.elements(left), self.terms.elements(right))
        else {
            let (left, right) = (self.single(left, a)?, self.single(right, b)?);
            return Ok(left.equal(self.aig(), &right));
        };
        let pairs = left.into_iter().zip(right);
        let equal = pairs.map(|pair| deeper(|| self.equal(pair, [a, b]))).collect::<Result<Vec<_>>>()?;
        Ok(self.aig().all(equal))
    }

    /// Assigns to each element of an array the element of the right side with the same index.
    pub fn assign_elements(&mut self, assignment: Assignment, (low, high): (i64, i64)) -> Result<()> {
        self.assigned_arrays.push((assignment, (low, high)));
        for index in low..=high {
            self.budget.check()?;
            let [target, value] = [assignment.target, assignment.value].map(|array| {
                let index = self.node_at(array, Form::Number(index));
                self.node_at(array, Form::Index(array, index))
            });
            deeper(|| self.assign(Assignment { target, value, ..assignment }))?;
        }
        Ok(())
    }

    /// Refuses to assign an array with other indices, some of whose elements would be lost or missing.
    pub fn check_assigned_arrays(&mut self) -> Result<()> {
        for (Assignment { value, scope, .. }, (low, high)) in std::mem::take(&mut self.assigned_arrays) {
            let (term, _) = self.watch(|it| it.term(value, Context { scope, frame: Frame::Now }))?;
            if self.terms.sort(term).array != Some((low, high)) {
                return Err(self.mismatch(value, term, &format!("an array {low}..{high}")));
            }
        }
        Ok(())
    }

    /// A new expression, whose errors point at `place`.
    fn node_at(&mut self, place: Expr, form: Form) -> Expr {
        let Node { ref span, line, is_temporal, .. } = self.nodes[place.0];
        self.nodes.push(Node { form, span: span.clone(), line, is_temporal });
        Expr(self.nodes.len() - 1)
    }
}
