//! Finds the assertions of a file, each with all that it needs written out.
//!
//! A named sequence, property or constant stands for its tokens in parentheses, with the arguments in the place
//! of its formals. That is the standard's own rule for untyped formals. A default applies to each assertion
//! that has no clock, or no `disable iff`, of its own. What is wrong with a definition is an error of each assertion
//! that uses it, and of no other.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::lexer::{Token, nesting, tokens};
use super::tree::unsupported;
use crate::support::error::{Diagnostic, Error, Result, Span};
use crate::trusted::base::deeper;

/// The most tokens that the names of one assertion may stand for.
const MOST_TOKENS: usize = 100_000;
/// Types that leave an argument as it is, or else have a model refuse it.
const TRANSPARENT: [&str; 8] =
    ["untyped", "sequence", "property", "int", "integer", "unsigned", "logic", "bit"];

type Tokens<'a> = Vec<Token<'a>>;

pub struct Statement<'a> {
    pub label: Option<Span>,
    /// `assert`, `assume` or `cover`.
    pub keyword: Token<'a>,
    /// What stands in its parentheses, and the one that closes them.
    body: Tokens<'a>,
    closing: Token<'a>,
    pub span: Span,
}

#[derive(Default)]
pub struct File<'a> {
    pub statements: Vec<Statement<'a>>,
    /// The `var` lines, which are in the syntax of formulas.
    pub declarations: Vec<Span>,
    definitions: FxHashMap<&'a str, Result<Definition<'a>>>,
    clock: Tokens<'a>,
    disable: Tokens<'a>,
}

struct Definition<'a> {
    /// Each with its default, which may be empty.
    formals: Vec<(&'a str, Tokens<'a>)>,
    body: Tokens<'a>,
}

/// The parts between the separators that stand in no brackets.
fn split<'t, 'a>(tokens: &'t [Token<'a>], separator: &'static str) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += nesting(token);
        depth == 0 && token.text == separator
    })
}

/// What stands in the parentheses with which the tokens start, if they do, and what follows.
fn group<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(&'t [Token<'a>], &'t [Token<'a>])> {
    tokens.first().filter(|open| open.text == "(")?;
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += nesting(token);
        depth == 0
    })?;
    Some((&tokens[1..close], &tokens[close + 1..]))
}

/// A token that is not in the text, with the place of one that is.
fn made<'a>(text: &'a str, at: &Token) -> Token<'a> {
    Token { text, span: at.span.clone(), is_spaced: text != ")" }
}

/// A name needs no parentheses, and so can take an index.
fn in_parentheses<'a>(mut tokens: Tokens<'a>, at: &Token) -> Tokens<'a> {
    let is_part_of_name =
        |token: &Token| token.is_word() && !token.is_spaced || matches!(token.text, "." | "::");
    let is_name = tokens.first().is_some_and(Token::is_word) && tokens[1..].iter().all(is_part_of_name);
    tokens.iter_mut().take(1).for_each(|first| first.is_spaced = is_name);
    if is_name { tokens } else { [vec![made("(", at)], tokens, vec![made(")", at)]].concat() }
}

fn error(message: impl Into<String>, at: &Token) -> Diagnostic {
    Diagnostic::new(message).at(at.span.clone(), "")
}

impl<'a> File<'a> {
    pub fn read(source: &'a str) -> Result<File<'a>> {
        let (tokens, mut file) = (tokens(source, 0..source.len())?, File::default());
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            rest = &rest[file.item(source, rest)?.min(rest.len())..];
        }
        Ok(file)
    }

    /// Reads what the tokens start with, and returns its length.
    fn item(&mut self, source: &str, tokens: &[Token<'a>]) -> Result<usize> {
        let (first, words) = (&tokens[0], tokens.iter().map(|token| token.text).take(3).collect_vec());
        let line = split(tokens, ";").next().unwrap_or_default();
        let up_to = |end: &str| {
            let length = tokens.iter().position(|token| token.text == end);
            let length = length.ok_or_else(|| error(format!("this has no `{end}`"), first))?;
            let is_labelled = tokens.get(length + 1).is_some_and(|token| token.text == ":");
            Ok::<_, Error>((&tokens[..length], length + if is_labelled { 3 } else { 1 }))
        };
        match words[..] {
            [";", ..] => {}
            ["var", _, ":"] => {
                let is_on_the_line =
                    |token: &&Token| !source[first.span.start..token.span.start].contains('\n');
                let line = line.iter().take_while(is_on_the_line).collect_vec();
                self.declarations.push(first.span.start..line[line.len() - 1].span.end);
                return Ok(line.len());
            }
            ["default", "disable", "iff"] if self.disable.is_empty() => self.disable = line[1..].to_vec(),
            ["default", "clocking", _] if self.clock.is_empty() => {
                let (block, length) = up_to("endclocking")?;
                self.clock = line.iter().skip_while(|token| token.text != "@").cloned().collect();
                if self.clock.is_empty() || block.len() != line.len() + 1 {
                    let help = "write `default clocking @(posedge clk); endclocking`";
                    return Err(unsupported("this clocking block", first.span.clone(), help));
                }
                return Ok(length);
            }
            [keyword @ ("property" | "sequence"), _, "(" | ";"] => {
                let (block, length) =
                    up_to(if keyword == "property" { "endproperty" } else { "endsequence" })?;
                let parts = split(block, ";").filter(|part| !part.is_empty()).collect_vec();
                match parts[..] {
                    [header, body] => self.define(&header[1..], Ok(body))?,
                    [header, local, _, ..] => {
                        let help =
                            "compare with `$past` of the value, or keep it in a register of the design";
                        let refusal = unsupported("a local variable", local[0].span.clone(), help);
                        self.define(&header[1..], Err(refusal))?;
                    }
                    _ => return Err(error(format!("this {keyword} has no body"), first).into()),
                }
                return Ok(length);
            }
            ["let" | "localparam" | "parameter", _, _] if tokens[1].is_word() => {
                let header = split(line, "=").next().unwrap_or_default();
                let body = line.get(header.len() + 1..).filter(|body| !body.is_empty());
                let header = header[1..]
                    .iter()
                    .skip_while(|token| TRANSPARENT.contains(&token.text))
                    .cloned()
                    .collect_vec();
                let body = body.filter(|_| !header.is_empty());
                self.define(&header, Ok(body.ok_or_else(|| error("this has no value", first))?))?;
            }
            ["module" | "interface" | "checker" | "program" | "package" | "bind" | "default", ..]
                if words.len() > 1 && tokens[1].is_word() =>
            {
                let error =
                    error(format!("this `{}` cannot stand in a file of assertions", first.text), first);
                return Err(error
                    .help(
                        "such a file has assertions, named properties and sequences, and one of each default",
                    )
                    .into());
            }
            _ => return self.statement(tokens, line),
        }
        Ok(line.len() + 1)
    }

    fn define(&mut self, header: &[Token<'a>], body: Result<&[Token<'a>]>) -> Result<()> {
        let (name, rest) = (&header[0], &header[1..]);
        let (formals, after) = group(rest).unwrap_or((&[], rest));
        let formal = |tokens: &[Token<'a>]| {
            let declared = split(tokens, "=").next().unwrap_or_default();
            match declared.split_last() {
                Some((name, types))
                    if name.is_word() && types.iter().all(|it| TRANSPARENT.contains(&it.text)) =>
                {
                    Ok((name.text, tokens.get(declared.len() + 1..).unwrap_or_default().to_vec()))
                }
                _ => Err(unsupported("this formal argument", tokens[0].span.clone(), "leave out its type")),
            }
        };
        let formals = split(formals, ",").filter(|part| !part.is_empty()).map(formal).try_collect();
        let definition = body.and_then(|body| Ok(Definition { formals: formals?, body: body.to_vec() }));
        if !name.is_word() || !after.is_empty() {
            return Err(error("expected a name, and its arguments if it has any", name).into());
        } else if self.definitions.insert(name.text, definition).is_some() {
            return Err(error(format!("`{}` is defined twice", name.text), name).into());
        }
        Ok(())
    }

    /// Reads `label: assert property (...) action`, or a property that stands alone, and returns its length.
    fn statement(&mut self, tokens: &[Token<'a>], line: &[Token<'a>]) -> Result<usize> {
        let (label, own) = match line {
            [label, colon, _, ..] if label.is_word() && colon.text == ":" => {
                (Some(label.span.clone()), &line[2..])
            }
            _ => (None, line),
        };
        let (first, last) = (&own[0], &own[own.len() - 1]);
        let (keyword, body, length) = match own {
            [_, second, rest @ ..] if matches!(first.text, "assert" | "assume" | "restrict" | "cover") => {
                let (body, action) = group(rest)
                    .filter(|_| matches!(second.text, "property" | "sequence"))
                    .ok_or_else(|| {
                    error(format!("expected `{} property (...)`", first.text), first)
                        .help("are its brackets balanced?")
                })?;
                let start = line.len() - action.len();
                (first.text, body, start + action_length(&tokens[start..])?)
            }
            _ => ("assert", own, line.len() + 1),
        };
        self.statements.push(Statement {
            label,
            keyword: made(if keyword == "restrict" { "assume" } else { keyword }, first),
            body: body.to_vec(),
            closing: made(")", last),
            span: first.span.start..last.span.end,
        });
        Ok(length)
    }

    /// The statement from its keyword on, with its names written out, and the defaults that apply.
    pub fn completed(&self, Statement { keyword, body, closing, .. }: &Statement<'a>) -> Result<Tokens<'a>> {
        let body = self.expanded(body, &[], &mut MOST_TOKENS.clone())?;
        let has = |text: &str| body.iter().any(|token| token.text == text);
        // A clock that stands further in leaves the start to the default, and the two must then agree.
        let has_clock = body.iter().find(|token| token.text != "(").is_some_and(|token| token.text == "@");
        let clock = if has_clock { &[][..] } else { &self.clock };
        let disable = if has("disable") {
            Vec::new()
        } else {
            self.expanded(&self.disable, &[], &mut MOST_TOKENS.clone())?
        };
        let mut inside = [clock, &disable, &body].concat();
        for start in [0, clock.len(), clock.len() + disable.len()].into_iter().rev() {
            inside.iter_mut().skip(start).take(1).for_each(|token| token.is_spaced = start > 0);
        }
        let opening = vec![keyword.clone(), made("property", keyword), made("(", keyword)];
        Ok([opening, inside, vec![closing.clone()]].concat())
    }

    /// `open` has the names that are being written out.
    fn expanded(&self, mut tokens: &[Token<'a>], open: &[&str], allowance: &mut usize) -> Result<Tokens<'a>> {
        const DEEPEST: usize = 100;
        let mut written: Tokens = Vec::new();
        while let Some((name, mut rest)) = tokens.split_first() {
            *allowance =
                allowance.checked_sub(1).ok_or_else(|| error("this assertion is too large", name))?;
            let is_member = written.last().is_some_and(|last| matches!(last.text, "." | "::"));
            let Some(definition) = self.definitions.get(name.text).filter(|_| !is_member) else {
                written.push(name.clone());
                tokens = rest;
                continue;
            };
            let definition = definition.as_ref().map_err(Error::clone)?;
            if open.contains(&name.text) || open.len() == DEEPEST {
                return Err(unsupported("recursion", name.span.clone(), "use `always` or `until`"));
            }
            let mut arguments = Vec::new();
            let has_arguments =
                |(inside, _): &(&[Token], _)| inside.is_empty() || !definition.formals.is_empty();
            if let Some((inside, after)) = group(rest).filter(has_arguments) {
                let listed = split(inside, ",").filter(|_| !inside.is_empty());
                arguments = listed.map(|it| self.expanded(it, open, allowance)).try_collect()?;
                rest = after;
            }
            let body = definition.applied(name, arguments, allowance)?;
            let body = deeper(|| self.expanded(&body, &[open, &[name.text]].concat(), allowance))?;
            written.extend(in_parentheses(body, name));
            tokens = rest;
        }
        Ok(written)
    }
}

impl<'a> Definition<'a> {
    /// The body, with the arguments of the call at `name` in the place of the formals.
    fn applied(&self, name: &Token, arguments: Vec<Tokens<'a>>, allowance: &mut usize) -> Result<Tokens<'a>> {
        let wrong = |what: &str| Err(error(format!("`{}` has {what}", name.text), name).into());
        let mut actuals: FxHashMap<&str, Tokens> = self.formals.iter().cloned().collect();
        for (position, argument) in arguments.iter().enumerate() {
            let (formal, actual) = match (&argument[..], self.formals.get(position)) {
                ([dot, formal, rest @ ..], _) if dot.text == "." => match group(rest) {
                    Some((actual, [])) => (formal.text, actual),
                    _ => return wrong("an argument that is not of the form `.name(value)`"),
                },
                (_, Some(&(formal, _))) => (formal, &argument[..]),
                (_, None) => return wrong("fewer arguments"),
            };
            match actuals.get_mut(formal) {
                Some(_) if actual.is_empty() => {}
                Some(slot) => *slot = actual.to_vec(),
                None => return wrong(&format!("no argument `{formal}`")),
            }
        }
        let mut body: Tokens = Vec::new();
        for (index, token) in self.body.iter().enumerate() {
            let is_member = index > 0 && matches!(self.body[index - 1].text, "." | "::");
            match actuals.get(token.text).filter(|_| !is_member) {
                Some(actual) if actual.is_empty() => {
                    return wrong(&format!("no value for its argument `{}`", token.text));
                }
                // `$` and a clock cannot stand in parentheses.
                Some(actual) if matches!(actual[0].text, "$" | "posedge" | "negedge") => {
                    body.extend(actual.iter().cloned())
                }
                Some(actual) => body.extend(in_parentheses(actual.clone(), token)),
                None => body.push(token.clone()),
            }
            if body.len() > *allowance {
                return wrong("too large a body");
            }
        }
        Ok(body)
    }
}

/// The length of the `pass; else fail;` with which the tokens start. What it prints is no part of the question.
fn action_length(tokens: &[Token]) -> Result<usize> {
    let (mut depth, mut length) = (0, 0);
    while let Some(token) = tokens.get(length) {
        if matches!(token.text, "assert" | "assume" | "cover" | "restrict") {
            return Err(error("expected `;` before this statement", token).into());
        }
        (depth, length) = (depth + nesting(token), length + 1);
        let is_complete = depth == 0 && matches!(token.text, ";" | "end");
        if is_complete && tokens.get(length).is_none_or(|next| next.text != "else") {
            break;
        }
    }
    match tokens.first() {
        Some(first) if !matches!(first.text, ";" | "else" | "begin") && !first.text.starts_with('$') => {
            Err(error(format!("expected `;` or `else`, found `{}`", first.text), first).into())
        }
        _ => Ok(length),
    }
}
