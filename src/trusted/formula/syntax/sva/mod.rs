//! Reads the concurrent assertions of SystemVerilog.
//!
//! `statements` finds the assertions of a file, and writes out its named sequences and properties. `tree` reads
//! one. Then `booleans`, `sequences` and `properties` build its formula, and `ltl` that of the usual sequences.
//! The formula remembers the text, and is printed as that. So a certificate states the assertion as written.

mod booleans;
mod lexer;
mod ltl;
mod properties;
mod sequences;
mod statements;
#[cfg(test)]
mod tests;
mod tree;

pub use statements::{File, Statement};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::lexer::{Token, nesting, text_of, token_at};
use self::tree::{Reader, Tree};
use super::Parser;
use super::abbreviations::Operand;
use crate::support::error::{Diagnostic, Result, Span};
use crate::trusted::base::deeper;
use crate::trusted::formula::sequence::{STANDINGS, meaning_in};
use crate::trusted::formula::spelling::HOLE;
use crate::trusted::formula::{Atom, Connective, Direction, Id, Node, Quantifier};

/// How many steps the formula of one assertion may take to build. `iff` and `$stable` read their operands twice.
const MOST_STEPS: usize = 200_000;
/// In tokens.
const LONGEST_CAPTION: usize = 60;
const KEYWORDS: [&str; 3] = ["assert", "assume", "cover"];

/// The length of the `assert property (...)`, `cover property (...)` or `$matches(...)` with which `text` starts, if it does.
pub fn embedded_length(text: &str) -> Option<usize> {
    let is_attempt = STANDINGS.iter().any(|(word, _)| text.starts_with(word));
    if !is_attempt && !KEYWORDS.iter().any(|keyword| text.starts_with(keyword)) {
        return None;
    }
    let mut position = 0;
    let mut tokens =
        std::iter::from_fn(|| token_at(text, position).ok()?.inspect(|token| position = token.span.end));
    let keyword = tokens.next()?.text;
    if meaning_in(&STANDINGS, keyword).is_none() {
        let second = tokens.next()?;
        let is_on_one_line = !text[..second.span.start].contains(super::lexer::is_line_break);
        (KEYWORDS.contains(&keyword) && second.text == "property" && is_on_one_line).then_some(())?;
    }
    let mut depth = nesting(&tokens.next().filter(|open| open.text == "(")?);
    let closes = |token: &Token| {
        depth += nesting(token);
        depth == 0
    };
    Some(tokens.find(closes).map_or(text.len(), |close| close.span.end))
}

impl<'a> Parser<'_, 'a> {
    /// What is embedded at `span`: an assertion, or an operator with a hole for its operand.
    pub(super) fn embedded(&mut self, span: Span) -> Result<Result<Operand, Node>> {
        let tokens = lexer::tokens(self.source, span.clone())?;
        let Some(standing) = meaning_in(&STANDINGS, tokens[0].text) else {
            return self.assertion(&tokens, span).map(Ok);
        };
        let tree = self.tree(&tokens[1..])?;
        Ok(Err(Node::Attempt(standing, Builder::new(self, span).sequence(&tree)?, HOLE)))
    }

    /// The formula of `assert property (...)`, which holds from every position, or of `cover property (...)`,
    /// which holds from some.
    pub(super) fn assertion(&mut self, tokens: &[Token<'a>], span: Span) -> Result<Operand> {
        let tree = self.tree(&tokens[2..])?;
        let mut builder = Builder::new(self, span.clone());
        builder.is_cover = tokens[0].text == "cover";
        let quantifier = if builder.is_cover { Quantifier::Exists } else { Quantifier::Forall };
        let attempt = builder.property(&tree, Default::default())?;
        let id = builder.add(Node::Scan(quantifier, Direction::Future, None, attempt));
        self.has_assertion = true;
        self.scope.note_text(id, text_of(tokens));
        Ok(Operand { id, span })
    }

    /// Reads the tokens, which are in parentheses, and notes their clock.
    fn tree<'t>(&mut self, tokens: &'t [Token<'a>]) -> Result<Tree<'t>> {
        for (before, token) in tokens.iter().tuple_windows() {
            if token.is_word() && !matches!(before.text, "." | "::" | "posedge" | "negedge") {
                self.scope.word_of_assertion(token.text, token.span.clone())?;
            }
        }
        let mut reader = Reader::new(tokens);
        reader.clock = self.clock.take();
        let tree = reader.in_parentheses()?;
        if reader.position < tokens.len() {
            return Err(reader.expected("the end of the assertion"));
        }
        self.clock = reader.clock;
        Ok(tree)
    }
}

/// Adds the nodes of one assertion to the formula that is being read.
struct Builder<'p, 's, 'a> {
    parser: &'p mut Parser<'s, 'a>,
    /// The place of the tree that is being visited.
    span: Span,
    allowance: usize,
    is_captioning: bool,
    /// In a cover, a sequence is strong, and an attempt that is disabled does not count.
    is_cover: bool,
    /// The conjunctions of an expression of a chain with what follows it.
    steps: FxHashSet<Id>,
    negations: FxHashMap<Id, Id>,
}

impl<'p, 's, 'a> Builder<'p, 's, 'a> {
    fn new(parser: &'p mut Parser<'s, 'a>, span: Span) -> Self {
        Builder {
            parser,
            span,
            allowance: MOST_STEPS,
            is_captioning: true,
            is_cover: false,
            steps: FxHashSet::default(),
            negations: FxHashMap::default(),
        }
    }

    fn visit<T>(&mut self, tree: &Tree, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.span, tree.span.clone());
        self.spend(1)?;
        let built = deeper(|| build(self));
        self.span = outer;
        built
    }

    /// The same for a formula that stands for all of the tree, so that an explanation can call it by that.
    fn captioned(&mut self, tree: &Tree, build: impl FnOnce(&mut Self) -> Result<Id>) -> Result<Id> {
        let id = self.visit(tree, build)?;
        if self.is_captioning && !matches!(self.node(id), Node::Const(_)) {
            let shown = &tree.tokens[..tree.tokens.len().min(LONGEST_CAPTION)];
            let rest = if shown.len() < tree.tokens.len() { "..." } else { "" };
            self.parser.scope.note_caption(id, text_of(shown) + rest);
        }
        Ok(id)
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.allowance = self.allowance.checked_sub(steps).ok_or_else(|| {
            Diagnostic::new("this assertion is too large")
                .at(self.span.clone(), "")
                .help("split it into several")
        })?;
        Ok(())
    }

    fn node(&self, id: Id) -> Node {
        self.parser.scope.node(id)
    }

    fn add(&mut self, node: Node) -> Id {
        self.parser.scope.apply(node, &[], self.span.clone()).id
    }

    fn atom(&mut self, atom: Atom) -> Id {
        let atom = self.parser.with_declared_bits(atom);
        self.parser.scope.atom(atom, self.span.clone()).id
    }

    fn not(&mut self, a: Id) -> Id {
        if let Node::Not(negated) = self.node(a) { negated } else { self.add(Node::Not(a)) }
    }

    fn and(&mut self, a: Id, b: Id) -> Id {
        self.add(Node::Binary(Connective::And, a, b))
    }

    /// The conjunction with a `condition`, if there is one.
    fn given(&mut self, condition: Option<Id>, a: Id) -> Id {
        condition.map_or(a, |condition| self.and(condition, a))
    }

    /// The disjunction of one or more.
    fn any(&mut self, cases: impl IntoIterator<Item = Id>) -> Id {
        let any = cases.into_iter().reduce(|a, b| self.add(Node::Binary(Connective::Or, a, b)));
        any.expect("there is a case")
    }
}
