//! Groups the operators of one formula by precedence.
//!
//! Operators and open parentheses wait on a stack. When an operand has been read, the next token
//! decides how many of them it completes.

use super::abbreviations::{Definition, Operand};
use super::lexer::{Symbol, Token};
use super::warnings::Warning;
use super::{Mistake, Parser};
use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::formula::edge::Edge;
use crate::trusted::formula::spelling::{self, HOLE};
use crate::trusted::formula::{Connective, Node, Temporal};

/// Something that waits for the operand being read.
pub enum Pending {
    /// An operator with a hole, and where it starts.
    Prefix(Node, usize),
    /// An operator and its left operand. The whole is to be read `delay` steps later.
    Infix { operator: Node, delay: u32, at: Span, left: Operand },
    /// From the name of the function, if any, to the `(`.
    Open(Group, Span),
}

/// What a closing parenthesis completes.
pub enum Group {
    Plain,
    /// `left(...)` or `right(...)`.
    Endpoint(Node),
    /// `rose(...)` or `fell(...)`.
    Edge(Edge),
    /// The use of an abbreviation, with the arguments read so far.
    Call(Definition, Vec<Operand>),
}

/// The binary operator that `token` spells.
pub fn infix(token: Token) -> Option<Node> {
    match token.symbol {
        Symbol::Connective(connective) => Some(Node::Binary(connective, HOLE, HOLE)),
        Symbol::Word => spelling::operator(token.text).filter(|node| node.operands().count() == 2),
        _ => None,
    }
}

/// Higher binds tighter.
fn precedence(operator: Node) -> u8 {
    match operator {
        Node::Binary(Connective::Implies | Connective::Iff, ..) => 0,
        Node::Binary(Connective::Xor, ..) => 1,
        Node::Binary(Connective::Or, ..) => 2,
        Node::Binary(Connective::And, ..) => 3,
        _ => 4,
    }
}

/// Whether in `a first b second c`, `b` belongs to `first`.
fn binds_before(first: Node, second: Node) -> bool {
    let groups_left = matches!(first, Node::Binary(connective, ..) if connective.groups_left());
    precedence(first) + u8::from(groups_left) > precedence(second)
}

impl Parser<'_, '_> {
    /// Reads a formula to the end of its statement.
    pub(super) fn formula(&mut self) -> Result<Operand> {
        let mut stack = Vec::new();
        let mut operand = self.operand(&mut stack)?;
        loop {
            let token = self.tokens.peek();
            // A line may start with `R: ...`, the name of the next property.
            let operator = infix(token).filter(|_| self.tokens.name_length().is_none());
            operand = self.reduce(&mut stack, operand, operator);
            if let Some(operator) = operator {
                self.warn_of_chain(stack.last(), operator, token.span());
                self.tokens.advance();
                let (operator, delay) = self.bounded_infix(operator, token)?;
                stack.push(Pending::Infix { operator, delay, at: token.span(), left: operand });
                operand = self.operand(&mut stack)?;
                continue;
            }
            operand = match stack.pop() {
                Some(Pending::Open(group, open)) if token.is(')') => {
                    self.close(group, open.start, operand)?
                }
                Some(Pending::Open(Group::Call(definition, mut arguments), open)) if token.is(',') => {
                    self.tokens.advance();
                    arguments.push(operand);
                    stack.push(Pending::Open(Group::Call(definition, arguments), open));
                    self.operand(&mut stack)?
                }
                Some(Pending::Open(_, open)) => return Err(self.refuse(Mistake::InParentheses(open))),
                _ if token.starts_line || token.is(';') || self.in_block && token.is('}') => {
                    return Ok(operand);
                }
                _ => return Err(self.refuse(Mistake::AfterOperand)),
            };
        }
    }

    /// Applies the waiting operators that bind `operand` before `next` does, up to an open parenthesis.
    fn reduce(&mut self, stack: &mut Vec<Pending>, mut operand: Operand, next: Option<Node>) -> Operand {
        loop {
            let end = operand.span.end;
            operand = match stack.pop() {
                Some(Pending::Prefix(operator, start)) => self.scope.apply(operator, &[operand], start..end),
                Some(Pending::Infix { operator, delay, left, .. })
                    if next.is_none_or(|next| binds_before(operator, next)) =>
                {
                    let span = left.span.start..end;
                    let whole = self.scope.apply(operator, &[left, operand], span.clone());
                    // `R` is the dual of `U`, so it holds if a log ends within the delay.
                    let is_weak = self.is_finite
                        && matches!(
                            operator,
                            Node::TemporalWindow(Temporal::Release, ..)
                                | Node::Temporal(Temporal::Release, ..)
                        );
                    let shift: &[Node] = match delay {
                        0 => &[],
                        _ if is_weak => &[Node::Not(HOLE), Node::Next(delay, HOLE), Node::Not(HOLE)],
                        _ => &[Node::Next(delay, HOLE)],
                    };
                    shift.iter().fold(whole, |inner, &node| self.scope.apply(node, &[inner], span.clone()))
                }
                other => {
                    stack.extend(other);
                    return operand;
                }
            };
        }
    }

    fn close(&mut self, group: Group, start: usize, operand: Operand) -> Result<Operand> {
        let span = start..self.tokens.advance().end();
        match group {
            Group::Plain => Ok(Operand { span, ..operand }),
            Group::Endpoint(operator) => Ok(self.scope.apply(operator, &[operand], span)),
            Group::Edge(edge) => {
                let id = edge.of(operand.id, |node| self.scope.apply(node, &[], span.clone()).id);
                Ok(Operand { id, span })
            }
            Group::Call(definition, mut arguments) => {
                arguments.push(operand);
                self.scope.expand(definition, &arguments, span)
            }
        }
    }

    /// Warns of the chains that other tools group to the left.
    fn warn_of_chain(&mut self, waiting: Option<&Pending>, second: Node, span: Span) {
        let Some(Pending::Infix { operator: first, at: earlier, .. }) = waiting else { return };
        let is_temporal = matches!(second, Node::Temporal(..));
        if precedence(*first) == precedence(second) && (is_temporal || *first != second) {
            let (first, second) = (&self.source[earlier.clone()], &self.source[span.clone()]);
            self.warnings.add(Warning::Chain, || {
                Diagnostic::new(format!("`a {first} b {second} c` is read as `a {first} (b {second} c)`"))
                    .at(span, "this is applied first")
                    .at(earlier.clone(), "")
                    .help("other tools group the other way; add parentheses")
            });
        }
    }
}
