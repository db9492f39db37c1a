//! Reads Spot's notation for lassos: `p & !q; cycle{!p & q}`. In addition, `n=7` gives a value, and
//! `p & q [*1000]` stands for 1,000 equal positions, as it does in a regular expression of PSL.
//!
//! Each distinct conjunct goes once through the parser of formulas, so a name means the same in a
//! trace as in a formula, and a long trace costs one look-up a literal.

use rustc_hash::FxHashMap;

use super::Lasso;
use super::scanner::{self, Mark, Piece};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Limit, Result, Span};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::formula::{self, Atom, Connective, Node};

impl Lasso {
    #[cfg(test)]
    pub fn parse(origin: &str, text: &str) -> Result<Lasso> {
        let (trace, has_cycle) = Lasso::parse_within(origin, text, &Budget::unlimited())?;
        if has_cycle { Ok(trace) } else { Err(Error::input("the trace has no cycle")) }
    }

    /// Reads a trace. Propositions that a position does not mention are false there. Messages call
    /// the text `origin`. A short text can count more positions than the `budget` has memory for.
    /// Also tells whether it has a cycle. Without one it is a log, and `loop_start` means nothing.
    pub fn parse_within(origin: &str, text: &str, budget: &Budget) -> Result<(Lasso, bool)> {
        let reader = Reader { source: text, budget: budget.clone(), ..Reader::default() };
        reader.lasso().map_err(|error| error.in_source(origin, text))
    }
}

/// A proposition, and the value that it is given.
type Literal = (usize, bool);

#[derive(Default)]
struct Reader<'a> {
    source: &'a str,
    at: usize,
    budget: Budget,
    props: Interner<Atom>,
    letters: Vec<Bits>,
    /// The meaning of each conjunct seen so far.
    conjuncts: FxHashMap<&'a str, Vec<Literal>>,
    /// For each proposition, the last position that mentions it, its value there, and the place.
    mentions: Vec<Option<(usize, bool, Span)>>,
}

impl Reader<'_> {
    fn lasso(mut self) -> Result<(Lasso, bool)> {
        let Some(opening) = self.prefix()? else { return Ok((self.with_loop_at(0), false)) };
        let loop_start = self.letters.len();
        let closing = self.cycle(&opening)?;
        if self.letters.len() == loop_start {
            let help = "name at least one position; in `cycle{1}` nothing is ever true again";
            return Err(error("the cycle of the trace is empty", opening.start..closing.end, help));
        }
        loop {
            let Piece { text, mark, mark_span } = self.piece()?;
            if !text.is_empty() || !matches!(mark, Mark::Semicolon | Mark::End) {
                let place = if text.is_empty() { mark_span } else { text };
                let help = "the cycle repeats for ever, so it comes last";
                return Err(error("the trace goes on after its cycle", place, help));
            } else if mark == Mark::End {
                return Ok((self.with_loop_at(loop_start), true));
            }
        }
    }

    fn with_loop_at(self, loop_start: usize) -> Lasso {
        Lasso { props: self.props.into_iter().collect(), letters: self.letters, loop_start }
    }

    /// Reads the positions before the cycle, and returns the place of `cycle{` if there is one.
    fn prefix(&mut self) -> Result<Option<Span>> {
        loop {
            let first = self.piece()?;
            let last = match (&self.source[first.text.clone()], first.mark) {
                ("cycle", Mark::Open) => return Ok(Some(first.text.start..first.mark_span.end)),
                ("", Mark::End) => first,
                _ => self.letter(first)?,
            };
            if last.mark == Mark::End && self.letters.is_empty() {
                return Err(error(
                    "the trace is empty",
                    last.mark_span,
                    "write its positions, as in `p; cycle{q; !q}`",
                ));
            } else if last.mark == Mark::End {
                return Ok(None);
            } else if last.mark == Mark::Close {
                return Err(error("this `}` closes nothing", last.mark_span, "open the loop with `cycle{`"));
            }
        }
    }

    /// Reads the positions of the cycle, and returns the place of `}`.
    fn cycle(&mut self, opening: &Span) -> Result<Span> {
        loop {
            let first = self.piece()?;
            let is_over = first.text.is_empty() && matches!(first.mark, Mark::Close | Mark::End);
            let last = if is_over { first } else { self.letter(first)? };
            if last.mark == Mark::End {
                return Err(error("the cycle is never closed", opening.clone(), "end the trace with `}`"));
            } else if last.mark == Mark::Close {
                return Ok(last.mark_span);
            }
        }
    }

    /// Reads the position that starts with `piece`, and returns its last piece.
    fn letter(&mut self, mut piece: Piece) -> Result<Piece> {
        let mut letter = Bits::default();
        loop {
            if piece.mark == Mark::Open {
                let help =
                    "a trace has one `cycle{...}`, at its end, and a `;` between that and what comes before";
                return Err(error("unexpected `{` in the trace", piece.mark_span, help));
            } else if piece.text.is_empty() {
                let help = "write `1` for a position at which nothing is true";
                return Err(error("a proposition is missing here", piece.mark_span, help));
            }
            self.conjunct(piece.text.clone(), &mut letter)?;
            if piece.mark != Mark::And {
                let (count, last) =
                    if piece.mark == Mark::Repeat { self.count(&piece.mark_span)? } else { (1, piece) };
                for _ in 0..count {
                    self.budget.check()?;
                    self.letters.try_reserve(1).map_err(|_| Limit::Memory)?;
                    self.letters.push(letter.clone());
                }
                return Ok(last);
            }
            piece = self.piece()?;
        }
    }

    /// Reads the count that opens at `opening`, up to the end of its position.
    fn count(&mut self, opening: &Span) -> Result<(u32, Piece)> {
        let piece = self.piece()?;
        let count =
            self.source[piece.text.clone()].strip_suffix(']').and_then(|digits| digits.trim().parse().ok());
        match (count, piece.mark) {
            (Some(count @ 1..), Mark::Semicolon | Mark::Close | Mark::End) => Ok((count, piece)),
            _ => {
                let help =
                    format!("it ends its position, and is from 1 to {}: `p & q [*1000]; ...`", u32::MAX);
                Err(error("this is not a repeat count", opening.start..piece.mark_span.end, &help))
            }
        }
    }

    fn conjunct(&mut self, span: Span, letter: &mut Bits) -> Result<()> {
        let (text, position) = (&self.source[span.clone()], self.letters.len());
        if !self.conjuncts.contains_key(text) {
            self.conjuncts.insert(text, literals(text, &span, &mut self.props)?);
            self.mentions.resize(self.props.len(), None);
        }
        for &(prop, value) in &self.conjuncts[text] {
            let earlier = self.mentions[prop].replace((position, value, span.clone()));
            if let Some((.., other)) = earlier.filter(|earlier| (earlier.0, earlier.1) == (position, !value))
            {
                let name = formula::quote(&self.props[prop]);
                return Err(Diagnostic::new(format!(
                    "`{name}` is both true and false at position {position}"
                ))
                .at(span, format!("{value} here"))
                .at(other, format!("{} here", !value))
                .help("drop one of the two, or put `;` between them to start the next position")
                .into());
            } else if value {
                letter.insert(prop);
            }
        }
        Ok(())
    }

    fn piece(&mut self) -> Result<Piece> {
        let piece = scanner::piece(self.source, self.at)?;
        self.at = piece.mark_span.end;
        Ok(piece)
    }
}

/// The literals of which `text`, found at `span`, is the conjunction.
fn literals(text: &str, span: &Span, props: &mut Interner<Atom>) -> Result<Vec<Literal>> {
    let refuse = |message, help| error(message, span.clone(), help);
    let malformed = || {
        let help = "put `&` between propositions and `;` between positions\n\
                    a name that is an operator, or no plain word, needs double quotes";
        refuse("expected a proposition or its negation", help)
    };
    // In parentheses, the text cannot be taken for a definition or for several properties.
    let formula = formula::parse_property("", &format!("({text})")).map_err(|_| malformed())?.formula;
    let (mut literals, mut todo) = (Vec::new(), vec![(formula.root(), true)]);
    while let Some((id, value)) = todo.pop() {
        match (formula[id], value) {
            (Node::Prop(prop), _) => {
                literals.push((intern(props, formula.props[prop as usize].clone()) as usize, value));
            }
            (Node::Not(f), _) => todo.push((f, !value)),
            (Node::Binary(Connective::And, f, g), true) | (Node::Binary(Connective::Or, f, g), false) => {
                todo.extend([(g, value), (f, value)]);
            }
            (Node::Binary(..), _) => {
                let help =
                    "a trace is one behaviour: pick an alternative, and join its propositions with `&`";
                return Err(refuse("a position of a trace cannot be a disjunction", help));
            }
            (Node::Const(constant), _) if constant == value => {}
            (Node::Const(_), _) => {
                let help = "write `1` for a position at which nothing is true";
                return Err(refuse("a position of a trace cannot be `false`", help));
            }
            _ => return Err(malformed()),
        }
    }
    Ok(literals)
}

fn error(message: &str, span: Span, help: &str) -> Error {
    Diagnostic::new(message).at(span, "").help(help).into()
}
