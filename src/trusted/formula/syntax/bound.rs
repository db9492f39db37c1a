//! Reads what may follow an operator: `{<=u+1}`, `[3]` or `[1,5]`.

use super::expression::Pending;
use super::lexer::{Symbol, Token};
use super::warnings::Warning;
use super::{Dialect, Parser, Step};
use crate::support::error::{Diagnostic, Result, Span};
use crate::support::wording::Wording;
use crate::trusted::base::version::Version;
use crate::trusted::formula::spelling::{self, HOLE};
use crate::trusted::formula::{Bound, Comparison, Direction, MAX_CONSTANT, Node, Period, Temporal, Window};

const BOUNDS: &str = "bounds look like `{<=5}`, `{>u}` or `{<u+1}`";
const WINDOWS: &str = "a window counts whole steps and includes both its ends, as in `[0,5]` or `[2,u]`";

impl Parser<'_, '_> {
    /// Leaves a prefix `operator` on `stack`, with the bound that follows it.
    pub(super) fn prefix(&mut self, operator: Node, start: usize, stack: &mut Vec<Pending>) -> Result<()> {
        let looks_ahead = matches!(operator, Node::Next(..) | Node::Scan(_, Direction::Future, ..));
        let at_bracket = self.at_bracket() && (looks_ahead || self.version != Version::One);
        let bounded = match (operator, self.tokens.peek().is('{')) {
            (Node::Modal(quantifier, relation, ..), true) => {
                Node::Modal(quantifier, relation, Some(self.bound()?), HOLE)
            }
            (Node::Scan(..), true) => operator.within(Window { first: None, bound: self.bound()? }),
            (Node::Scan(..), _) if at_bracket => {
                let (first, last) = self.window()?;
                confined(operator, first, last)
            }
            (Node::Next(..), _) if at_bracket => Node::Next(self.steps()?, HOLE),
            (Node::Previous(..), _) if at_bracket => Node::Previous(self.steps()?, HOLE),
            (Node::WeakPrevious(..), _) if at_bracket => Node::WeakPrevious(self.steps()?, HOLE),
            _ => operator,
        };
        stack.push(Pending::Prefix(bounded, start));
        Ok(())
    }

    /// The binary `operator`, just read as `word`, with the bound that follows it, and the steps by
    /// which the dialect delays it.
    pub(super) fn bounded_infix(&mut self, operator: Node, word: Token) -> Result<(Node, u32)> {
        let is_bounded = (self.tokens.peek().is('{') || self.at_bracket()) && self.version != Version::One;
        let (Node::Temporal(temporal, ..), true) = (operator, is_bounded) else { return Ok((operator, 0)) };
        if matches!(temporal, Temporal::WeakUntil | Temporal::StrongRelease) {
            let help = match temporal {
                Temporal::WeakUntil => "for `f W[0,5] g`, write `(f U[0,5] g) | G[0,5] f`",
                _ => "for `f M[0,5] g`, write `g U[0,5] (f & g)`",
            };
            return Err(Diagnostic::new(format!("`{}` takes no bound", word.text))
                .at(word.span(), "")
                .help(help)
                .into());
        }
        if self.tokens.peek().is('{') {
            return Ok((operator.within(Window { first: None, bound: self.bound()? }), 0));
        }
        let (first, last) = self.window()?;
        if first > 0 && temporal.direction() == Direction::Future {
            if self.dialect == Some(Dialect::Mltl) {
                let last = last.map(|bound| Window { first: Some(first), bound }.after_delay());
                return Ok((confined(operator, 0, last), first));
            } else if self.dialect.is_none() {
                let span = word.start..self.tokens.previous().end();
                self.warnings.add(Warning::Window, || {
                    Diagnostic::new(format!(
                        "the left side of this `{}` counts from now on; in MLTL, from step {first} on",
                        word.text
                    ))
                    .at(span, "")
                    .help(Wording::new(|audience| {
                        let [phs, mltl] = ["phs", "mltl"].map(|name| audience.setting("dialect", name));
                        format!("say which is meant, with {phs} or {mltl}")
                    }))
                });
            }
        }
        Ok((confined(operator, first, last), 0))
    }

    fn at_bracket(&self) -> bool {
        self.tokens.peek().is('[') && !self.at_misspelt_box()
    }

    /// In `G [Abr] p` the brackets are meant as a modality.
    fn at_misspelt_box(&self) -> bool {
        self.tokens.ahead(1).text.starts_with(char::is_uppercase) && self.tokens.ahead(2).is(']')
    }

    /// Reads from `{` to `}`.
    pub(super) fn bound(&mut self) -> Result<Bound> {
        let start = self.tokens.advance().start;
        let Symbol::Compare(comparison) = self.tokens.peek().symbol else {
            return Err(self.tokens.expected("`<`, `<=`, `>`, `>=` or `=`").help(BOUNDS).into());
        };
        self.tokens.advance();
        let limit = self.tokens.peek();
        let (param, offset) = self.limit(BOUNDS)?;
        if !self.tokens.eat(Symbol::Char('}')) {
            return Err(self.tokens.expected("`}`").help(BOUNDS).into());
        }
        if comparison == Comparison::Equal && param.is_some() {
            return Err(Diagnostic::new(
                "`=` takes constants only: with a parameter, model checking is undecidable",
            )
            .at(start..self.tokens.previous().end(), "")
            .help(format!("write a number, or `{{<={0}}}` or `{{>={0}}}`", limit.text))
            .into());
        }
        Ok(Bound { comparison, param, offset })
    }

    /// A number, or a parameter and its offset.
    fn limit(&mut self, help: &str) -> Result<(Option<u32>, i64)> {
        let limit = self.tokens.peek();
        if limit.text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            Ok((Some(self.scope.parameter(self.tokens.advance())?), self.offset()?))
        } else if limit.symbol == Symbol::Word {
            Ok((None, self.number()? as i64))
        } else {
            Err(self.tokens.expected("a number or a parameter").help(help).into())
        }
    }

    fn offset(&mut self) -> Result<i64> {
        if self.tokens.eat(Symbol::Char('+')) {
            Ok(self.number()? as i64)
        } else if self.tokens.eat(Symbol::Char('-')) {
            Ok(-(self.number()? as i64))
        } else {
            Ok(0)
        }
    }

    /// Reads `[3]`.
    fn steps(&mut self) -> Result<u32> {
        self.tokens.advance();
        let steps = self.number()?;
        if !self.tokens.eat(Symbol::Char(']')) {
            return Err(self
                .tokens
                .expected("`]`")
                .help("for a window, write `F[1,5]` or `G[1,5]`; in the past, `O` or `H`")
                .into());
        }
        Ok(steps)
    }

    /// Reads from `[` to `]`: the first step, and the bound on the last unless there is none.
    fn window(&mut self) -> Result<(u32, Option<Bound>)> {
        let start = self.tokens.advance().start;
        let first = self.number()?;
        if !matches!(self.tokens.peek().symbol, Symbol::Range | Symbol::Char(':' | ',')) {
            return Err(self.tokens.expected("`,`").help("a window has two ends, as in `F[1,5]`").into());
        }
        self.tokens.advance();
        if self.version != Version::One
            && (spelling::is_infinity(self.tokens.peek().text) || self.tokens.peek().is(']'))
        {
            if !self.tokens.advance().is(']') && !self.tokens.eat(Symbol::Char(')')) {
                self.tokens.expect(Symbol::Char(']'), "`]`")?;
            }
            return Ok((first, None));
        }
        let (param, last) =
            if self.version == Version::One { (None, self.number()? as i64) } else { self.limit(WINDOWS)? };
        if !self.tokens.eat(Symbol::Char(']')) {
            return Err(self.tokens.expected("`]`").help(WINDOWS).into());
        }
        let error = |message: String| Diagnostic::new(message).at(start..self.tokens.previous().end(), "");
        if self.has_units && matches!(self.step, Step::Awaited) {
            return Ok((0, Some(Bound { comparison: Comparison::AtMost, param, offset: 0 })));
        } else if param.is_none() && first as i64 > last {
            let help = format!("the smaller end comes first: `[{last},{first}]`");
            return Err(error("this window is empty".into()).help(help).into());
        } else if first as i64 - last > MAX_CONSTANT as i64 {
            return Err(error(format!("this window opens only beyond the limit of {MAX_CONSTANT}"))
                .help(WINDOWS)
                .into());
        }
        Ok((first, Some(Bound { comparison: Comparison::AtMost, param, offset: last })))
    }

    fn number(&mut self) -> Result<u32> {
        let token = self.tokens.peek();
        if let Some(period) = self.period() {
            return self.steps_in(&period, token.start..self.tokens.previous().end());
        } else if token.symbol != Symbol::Word || !token.text.bytes().all(|digit| digit.is_ascii_digit()) {
            let help = "bounds count whole steps; a parameter stands as in `F{<=u}`, `F{<=u+1}` or `F[2,u]`";
            return Err(self.tokens.expected("a whole number").help(help).into());
        }
        self.tokens.advance().text.parse().ok().filter(|&number| number <= MAX_CONSTANT).ok_or_else(|| {
            Diagnostic::new(format!("this number is above the limit of {MAX_CONSTANT}"))
                .at(token.span(), "")
                .help("to ask whether any bound works, use a parameter, as in `F{<=u}`")
                .into()
        })
    }

    /// Reads `250ms` or `250 ms`, if that comes next.
    fn period(&mut self) -> Option<Period> {
        let words = if Period::unit(self.tokens.ahead(1).text).is_some() { 2 } else { 1 };
        let text = &self.source[self.tokens.peek().start..self.tokens.ahead(words - 1).end()];
        let period = Period::read(text).filter(|period| period.has_unit)?;
        (0..words).for_each(|_| _ = self.tokens.advance());
        self.has_units = true;
        Some(period)
    }

    fn steps_in(&self, period: &Period, span: Span) -> Result<u32> {
        let error = |message: String, advice: &str| {
            let help = Wording::new(|audience| format!("give {advice} with {}", audience.option("step")));
            Diagnostic::new(message).at(span.clone(), "").help(help).into()
        };
        let step = match &self.step {
            Step::Awaited => return Ok(0),
            Step::Known(step) if step.has_unit => step,
            _ => {
                return Err(error(
                    "this is a time, but a step has no known duration".into(),
                    "one, such as `10ns`,",
                ));
            }
        };
        let steps = &period.amount / &step.amount;
        if !steps.is_integer() {
            return Err(error(format!("{period} is no whole number of steps of {step}"), "a shorter step"));
        }
        let steps = steps.to_integer().try_into().ok().filter(|&steps| steps <= MAX_CONSTANT);
        steps.ok_or_else(|| {
            error(format!("{period} is more than {MAX_CONSTANT} steps of {step}"), "a longer step")
        })
    }
}

/// `operator` from step `first` on, and up to `last` if that is given.
fn confined(operator: Node, first: u32, last: Option<Bound>) -> Node {
    let from_first = Bound { comparison: Comparison::AtLeast, param: None, offset: first as i64 };
    match last {
        Some(bound) => operator.within(Window { first: Some(first), bound }),
        None if first == 0 => operator,
        None => operator.within(Window { first: None, bound: from_first }),
    }
}
