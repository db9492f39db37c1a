//! Reads a file of properties, abbreviations and declarations.
//!
//! The `lexer` cuts the source into tokens. This module tells the statements apart, `expression`
//! groups the operators of one formula, and `operand`, `bound` and `comparison` read what stands
//! between them. No operator of the logic recurses, so nesting is limited by memory alone.

mod abbreviations;
mod bound;
mod comments;
mod comparison;
pub mod cursor;
mod declaration;
mod dialect;
mod expression;
pub mod lexer;
mod operand;
mod setting;
mod stuck;
mod sva;
#[cfg(test)]
mod tests;
mod warnings;

pub use comments::after_comment;
pub use comparison::spell;
pub use dialect::Dialect;
pub use lexer::after_quoted;
pub use setting::{Setting, Step};
pub use stuck::{Advice, Mistake, Stuck};

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::abbreviations::{Operand, Scope};
use self::cursor::Cursor;
use self::lexer::{Symbol, Token};
use self::warnings::{Warning, Warnings};
use super::sources::Sources;
use super::{Comparison, Formula, Node};
use crate::support::error::{Diagnostic, Error, Result, Span};
use crate::trusted::base::input::Input;
use crate::trusted::base::version::Version;

/// A formula, with its name and its text.
#[derive(Clone, Debug)]
pub struct Property {
    /// The `name` of `name: formula`.
    pub name: Option<String>,
    /// The formula, with its abbreviations expanded.
    pub formula: Formula,
    /// The formula in the `phs` dialect, after the lines that it needs, and as written where that is
    /// possible. It parses to the same formula, with the same numbering.
    pub text: String,
    /// What is legal, but may not be what was meant.
    pub warnings: Vec<Diagnostic>,
    /// The clock that its assertions name, such as `posedge clk`.
    pub clock: Option<String>,
    /// Whether it is an `assume property`.
    pub is_assumption: bool,
    /// Whether it is a `cover property`.
    pub is_cover: bool,
    /// Whether it is an implication whose left side was assumed.
    pub has_premise: bool,
    span: Span,
}

impl Property {
    /// A property that was built, and not read.
    pub fn of(formula: &Formula) -> Property {
        let formula = formula.subformula(formula.root());
        let span = formula.span(formula.root());
        Property {
            name: None,
            text: formula.to_string(),
            formula,
            warnings: Vec::new(),
            clock: None,
            is_assumption: false,
            is_cover: false,
            has_premise: false,
            span,
        }
    }

    /// What is checked of a cover: it can be met just if this fails.
    pub fn negated(self) -> Property {
        let formula = self.formula.under(Node::Not);
        Property { text: formula.to_string(), formula, ..self }
    }
}

/// An assertion or a cover of a file that cannot be read, though the others can.
#[derive(Clone, Debug)]
pub struct Refused {
    /// Its label.
    pub name: Option<String>,
    pub text: String,
    pub is_cover: bool,
    pub error: Error,
}

/// The properties of several inputs, each given as its name for messages and its text.
///
/// An input sees the `let` and `var` lines of those before it, and may consist of such lines alone.
/// There is at least one property, if there is an input. Without a dialect the syntax is `phs`, and
/// what other dialects read differently draws a warning.
pub fn parse_inputs(
    inputs: &[(&str, &str)],
    setting: impl Into<Setting>,
    advice: Advice,
) -> Result<Vec<Property>> {
    all(parse_what_can_be(inputs, setting.into(), advice, &mut |_, _, _| Ok(None))?)
}

/// Reads the file of another tool, if an input with this name and text is one. It sees the declarations so far,
/// and may add to them. No claim of a certificate is read by one.
pub type Import<'i> = &'i mut dyn FnMut(&str, &str, &mut Formula) -> Result<Option<Vec<Property>>>;

/// Like [`parse_inputs`], but each input is first offered to `import`, and an assertion that cannot be read is set aside.
/// There may then be no property.
pub fn parse_what_can_be(
    inputs: &[(&str, &str)],
    setting: Setting,
    advice: Advice,
    import: Import<'_>,
) -> Result<(Vec<Property>, Vec<Refused>)> {
    read(inputs, Reading { setting, version: Version::LATEST, advice }, import)
}

fn all((properties, refused): (Vec<Property>, Vec<Refused>)) -> Result<Vec<Property>> {
    refused.into_iter().next().map_or(Ok(properties), |first| Err(first.error))
}

/// The one property in `source`. Messages call the source `origin`.
pub fn parse_property(origin: &str, source: &str) -> Result<Property> {
    only(parse_inputs(&[(origin, source)], None, |_| None)?)
}

/// The one property in the claim of a certificate. Format 1 has the syntax that it always had: `#`
/// starts every comment, only `F` and `G` take a window, and a comparison is a plain proposition.
pub fn parse_claimed(origin: &str, source: &str, version: Version) -> Result<Property> {
    let reading = Reading { setting: Some(Dialect::Phs).into(), version, advice: |_| None };
    only(all(read(&[(origin, source)], reading, &mut |_, _, _| Ok(None))?)?)
}

fn only(properties: Vec<Property>) -> Result<Property> {
    exactly(properties).map(|[property]| property)
}

/// The properties, which must be `N`.
pub fn exactly<const N: usize>(properties: Vec<Property>) -> Result<[Property; N]> {
    properties.try_into().map_err(|properties: Vec<Property>| {
        let wanted = if N == 1 { "one property".into() } else { format!("{N} properties") };
        let error = Diagnostic::new(format!("expected {wanted}, found {}", properties.len()));
        let Some(extra) = properties.get(N) else { return error.into() };
        let label = if N == 1 { "this is the second" } else { "this is one too many" };
        extra
            .formula
            .locate(
                error.at(extra.span.clone(), label).help("join them with `&`, or give them one at a time"),
            )
            .into()
    })
}

/// How to read a source.
#[derive(Clone)]
struct Reading {
    setting: Setting,
    version: Version,
    advice: Advice,
}

fn read(
    inputs: &[(&str, &str)],
    reading: Reading,
    import: Import<'_>,
) -> Result<(Vec<Property>, Vec<Refused>)> {
    let mut scope = Scope::default();
    let mut properties = Vec::new();
    let mut refused = Vec::new();
    let mut unattached = Vec::new();
    for (index, &(origin, source)) in inputs.iter().enumerate() {
        if let Some(mut imported) = import(origin, source, &mut scope.arena)? {
            imported.iter_mut().for_each(|property| property.warnings.extend(unattached.iter().cloned()));
            properties.append(&mut imported);
            continue;
        }
        let located = |error: Error| error.in_source(origin, source);
        let dialect = if origin.to_ascii_lowercase().ends_with(".sva") {
            Some(Dialect::Sva)
        } else {
            reading.setting.dialect
        };
        let assertions =
            (dialect == Some(Dialect::Sva)).then(|| sva::File::read(source)).transpose().map_err(located)?;
        let reading = Reading { setting: Setting { dialect, ..reading.setting.clone() }, ..reading };
        let mut parser =
            Parser::new(origin, source, assertions.as_ref(), &mut scope, reading).map_err(located)?;
        let is_blank = parser.tokens.peek().symbol == Symbol::End;
        let own = parser.file(assertions.unwrap_or_default()).map_err(located)?;
        if own.is_empty() && parser.refused.is_empty() && (is_blank || index + 1 == inputs.len()) {
            let help =
                "write one, such as `G (req -> F grant)`; `let` and `var` only serve what follows them";
            return Err(Diagnostic::new(format!("there is no formula in {origin}")).help(help).into());
        }
        refused.append(&mut parser.refused);
        // A warning about a comment or an unused line may bear on any property from here on.
        unattached.append(&mut parser.general);
        unattached.extend(parser.warnings.take().map(|warning| warning.in_source(origin, source)));
        properties.extend(own.into_iter().map(|mut property| {
            property.warnings.extend(unattached.iter().cloned());
            property
        }));
    }
    Ok((properties, refused))
}

struct Parser<'s, 'a> {
    input: Arc<Input>,
    source: &'a str,
    tokens: Cursor<'a>,
    scope: &'s mut Scope<'a>,
    dialect: Option<Dialect>,
    step: Step,
    is_finite: bool,
    /// Whether a constant with a unit has been read. A claim has no step, so it cannot have the text as written.
    has_units: bool,
    version: Version,
    advice: Advice,
    /// Why the formula being read cannot go on.
    mistake: Option<Mistake>,
    /// Whether a `}` ends the formula being read.
    in_block: bool,
    warnings: Warnings,
    /// The warnings that belong to no one property.
    general: Vec<Diagnostic>,
    /// The clock of the assertions in the formula being read, and where it was first named.
    clock: Option<(String, Span)>,
    /// Whether an assertion is written in the formula being read.
    has_assertion: bool,
    refused: Vec<Refused>,
}

impl<'s, 'a> Parser<'s, 'a> {
    fn new(
        origin: &str,
        source: &'a str,
        assertions: Option<&sva::File>,
        scope: &'s mut Scope<'a>,
        Reading { setting: Setting { dialect, step, is_finite }, version, advice }: Reading,
    ) -> Result<Self> {
        let (tokens, suspicions) = match assertions {
            Some(file) => (lexer::tokens_of_lines(source, &file.declarations)?, Vec::new()),
            None => lexer::tokens(source, version)?,
        };
        let tokens = Cursor::new(if dialect == Some(Dialect::Spot) {
            dialect::as_in_spot(tokens, |name| scope.knows(name))
        } else {
            tokens
        });
        let mut warnings = Warnings::default();
        suspicions.into_iter().for_each(|warning| warnings.add(Warning::Comment, || warning));
        let general = warnings.take().map(|warning| warning.in_source(origin, source)).collect();
        scope.enter(source);
        let input = Input::text(origin, source).into();
        Ok(Parser {
            input,
            source,
            tokens,
            scope,
            dialect,
            step,
            is_finite,
            has_units: false,
            version,
            advice,
            mistake: None,
            in_block: false,
            warnings,
            general,
            clock: None,
            has_assertion: false,
            refused: Vec::new(),
        })
    }

    /// The properties among the tokens, and then the `assertions`.
    fn file(&mut self, assertions: sva::File<'a>) -> Result<Vec<Property>> {
        let (mut properties, mut names) = (Vec::new(), FxHashMap::default());
        loop {
            while self.tokens.eat(Symbol::Char(';')) {}
            if self.tokens.peek().symbol == Symbol::End {
                break;
            } else if self.at_definition() {
                self.definition()?;
            } else if self.at_declaration() {
                self.declaration()?;
            } else if self.at_block() {
                properties.push(self.block(&mut names)?);
            } else {
                let name = self.name(&mut names)?;
                properties.push(self.property(name)?);
            }
        }
        for statement in &assertions.statements {
            let name =
                statement.label.clone().map(|span| self.unique_name(None, span, &mut names)).transpose()?;
            let tokens = assertions.completed(statement);
            match tokens.and_then(|tokens| self.assertion(&tokens, statement.span.clone())) {
                Ok(root) => properties.push(self.finished(name, root)?),
                // Without an assumption, each of the others would be another question.
                Err(error) if statement.keyword.text == "assume" => return Err(error),
                Err(error) => self.set_aside(statement, name, error),
            }
        }
        Ok(properties)
    }

    fn set_aside(&mut self, statement: &sva::Statement, name: Option<String>, error: Error) {
        self.scope.drop_property();
        self.clock = None;
        self.warnings.take().for_each(drop);
        self.refused.push(Refused {
            name,
            text: self.source[statement.span.clone()].to_owned(),
            is_cover: statement.keyword.text == "cover",
            error: error.in_source(&self.input.name, self.source),
        });
    }

    /// Elsewhere, `let` is a proposition.
    fn at_definition(&self) -> bool {
        let name = self.tokens.ahead(1);
        let is_operator = expression::infix(name).is_some();
        self.tokens.peek().text == "let"
            && name.symbol == Symbol::Word
            && (!is_operator || self.tokens.ahead(2).symbol == Symbol::Compare(Comparison::Equal))
    }

    /// `let name = formula` or `let name(f, g) = formula`.
    fn definition(&mut self) -> Result<()> {
        let start = self.tokens.advance().start;
        let name = self.tokens.advance();
        let mut formals = Vec::new();
        if self.tokens.eat(Symbol::Char('(')) {
            formals.push(self.tokens.expect(Symbol::Word, "the name of an argument")?);
            while self.tokens.eat(Symbol::Char(',')) {
                formals.push(self.tokens.expect(Symbol::Word, "the name of an argument")?);
            }
            self.tokens.expect(Symbol::Char(')'), "`,` or `)`")?;
        }
        self.tokens.expect(Symbol::Compare(Comparison::Equal), "`=`")?;
        self.scope.begin_definition(&formals)?;
        let body = self.explained_formula()?;
        self.scope.end_definition(name, body.id, start..body.span.end)
    }

    /// Elsewhere, `ltl` is a proposition.
    fn at_block(&self) -> bool {
        let [keyword, second, third] = [0, 1, 2].map(|distance| self.tokens.ahead(distance));
        let is_named = second.symbol == Symbol::Word && !second.starts_line && third.is('{');
        let is_bound = matches!(self.tokens.ahead(3).symbol, Symbol::Compare(_));
        self.version != Version::One && keyword.text == "ltl" && (second.is('{') || is_named && !is_bound)
    }

    /// Spin's `ltl name { formula }`, in which the name is optional.
    fn block(&mut self, taken: &mut FxHashMap<String, Span>) -> Result<Property> {
        self.tokens.advance();
        let word = self.tokens.eat(Symbol::Word).then(|| self.tokens.previous());
        let name = word.map(|word| self.unique_name(Some(word), word.span(), taken)).transpose()?;
        let open = self.tokens.advance();
        self.in_block = true;
        let property = self.property(name)?;
        self.in_block = false;
        self.tokens.eat(Symbol::Char(';'));
        if !self.tokens.eat(Symbol::Char('}')) {
            let error = self.tokens.expected("an operator or `}`").at(open.span(), "this is still open");
            return Err(error.help("an `ltl` block holds one formula").into());
        }
        Ok(property)
    }

    /// Reads `name:`, if that comes next. `taken` has the earlier names.
    fn name(&mut self, taken: &mut FxHashMap<String, Span>) -> Result<Option<String>> {
        let Some(length) = self.tokens.name_length() else { return Ok(None) };
        let (first, last) = (self.tokens.peek(), self.tokens.ahead(length - 1));
        (0..=length).for_each(|_| _ = self.tokens.advance());
        self.unique_name(Some(first), first.start..last.end(), taken).map(Some)
    }

    /// The name that stands at `span` and starts with `first`.
    fn unique_name(
        &self,
        first: Option<Token>,
        span: Span,
        taken: &mut FxHashMap<String, Span>,
    ) -> Result<String> {
        let name = match first {
            Some(Token { symbol: Symbol::Quoted, text, .. }) => lexer::unquote(text),
            _ => self.source[span.clone()].to_owned(),
        };
        match taken.insert(name.clone(), span.clone()) {
            None => Ok(name),
            Some(earlier) => Err(Diagnostic::new(format!("two properties are named `{name}`"))
                .at(span, "the second")
                .at(earlier, "the first")
                .help("rename one of them")
                .into()),
        }
    }

    fn property(&mut self, name: Option<String>) -> Result<Property> {
        self.has_assertion = false;
        let root = self.explained_formula()?;
        self.finished(name, root)
    }

    fn finished(&mut self, name: Option<String>, root: Operand) -> Result<Property> {
        let is_portable = matches!(self.dialect, None | Some(Dialect::Phs)) && !self.has_units;
        let (mut formula, text) = self.scope.end_property(root.id, root.span.clone(), is_portable)?;
        formula.sources = Sources::of(self.input.clone());
        self.warnings.check_names(&formula, self.source);
        let warnings =
            self.warnings.take().map(|warning| warning.in_source(&self.input.name, self.source)).collect();
        let clock = self.clock.take().map(|(clock, _)| clock);
        // `G a` has the text of an `assume property (a)` that a `let` has, and is no assumption for that.
        let statement = formula.assertions.get(&formula.root()).filter(|_| self.has_assertion);
        let is = |keyword| statement.is_some_and(|text| text.starts_with(keyword));
        let is_assumption = is("assume");
        let is_cover = is("cover");
        Ok(Property {
            name,
            formula,
            text,
            warnings,
            clock,
            is_assumption,
            is_cover,
            has_premise: false,
            span: root.span,
        })
    }
}
