//! Rewrites the properties of a model in our formula syntax.
//!
//! Every operator gets parentheses, since the two syntaxes differ in precedence. Each largest part
//! without a temporal operator becomes a quoted proposition, with its names given as paths from `main`.

use super::compiler::{Compiler, Context, Frame};
use super::lexer::{Class, tokens};
use super::names::{Entity, join};
use super::syntax::{Expr, Form, Logic, Specification};
use crate::base::deeper;
use crate::base::error::Result;
use crate::model::circuit::Carried;

#[derive(Clone, Debug)]
pub struct Property {
    pub carried: Carried,
    pub is_invariant: bool,
}

/// The property that `specification` states for the instance `scope`. `text` is the model's source.
pub fn property(
    compiler: &mut Compiler,
    text: &str,
    specification: &Specification,
    scope: usize,
) -> Result<Property> {
    let Specification { keyword, line, name, formula, context } = specification;
    let name = match (name, compiler.names.scopes[scope].path.as_str()) {
        (Some(name), path) => join(path, &text[compiler.span(*name)]),
        (None, "") => format!("{keyword} at line {line}"),
        (None, path) => format!("{keyword} at line {line} in {path}"),
    };
    let is_invariant = keyword == "INVARSPEC";
    let Some(formula) = *formula else {
        let reason = format!("only LTLSPEC and INVARSPEC are checked, not {keyword}");
        return Ok(Property { carried: Carried { name, formula: Err(reason) }, is_invariant });
    };
    let scope = match *context {
        None => scope,
        Some(context) => match compiler.fixed_target(context, scope)? {
            Entity::Instance(scope) => scope,
            _ => {
                return Err(compiler
                    .error(context, "`IN` takes an instance of a module", "this is none")
                    .into());
            }
        },
    };
    let mut printer = Printer { compiler, text, scope, printed: String::new() };
    if is_invariant {
        printer.printed += "G ";
        printer.proposition(formula)?;
    } else {
        printer.formula(formula)?;
    }
    Ok(Property { carried: Carried { name, formula: Ok(printer.printed) }, is_invariant })
}

struct Printer<'a> {
    compiler: &'a mut Compiler,
    text: &'a str,
    scope: usize,
    printed: String,
}

impl Printer<'_> {
    fn formula(&mut self, expr: Expr) -> Result<()> {
        let node = &self.compiler.nodes[expr.0];
        let (left, operator, right) = match node.form {
            _ if !node.is_temporal => return self.proposition(expr),
            Form::Not(inner) => (None, "!".to_owned(), inner),
            Form::Prefix(letter, bounds, inner) => (None, prefix(letter, bounds), inner),
            Form::Infix(letter, a, b) => (Some(a), letter.to_string(), b),
            Form::Logic(operator, a, b) => (Some(a), connective(operator).to_owned(), b),
            _ => return self.proposition(expr),
        };
        self.printed += "(";
        if let Some(left) = left {
            deeper(|| self.formula(left))?;
            self.printed += " ";
        }
        self.printed += &operator;
        self.printed += " ";
        deeper(|| self.formula(right))?;
        self.printed += ")";
        Ok(())
    }

    fn proposition(&mut self, expr: Expr) -> Result<()> {
        // Compiling it now puts any error at its place in the file.
        let context = Context { scope: self.scope, frame: Frame::Now };
        self.compiler.watch(|compiler| compiler.condition(expr, context))?;
        let names = &self.compiler.names;
        let path = &names.scopes[self.scope].path;
        let (mut previous, mut previous_end) = ("", 0);
        self.printed += "\"";
        for pair in tokens(&self.text[self.compiler.span(expr)]).windows(2) {
            let (token, following) = (&pair[0], pair[1].text);
            if token.span.start > previous_end {
                self.printed += " ";
            }
            let is_symbol = names.symbols.contains(token.text) && !matches!(following, "." | "[");
            if token.class == Class::Name && previous != "." && following != "(" && !is_symbol {
                self.printed += &join(path, token.text);
            } else if token.text == "self" && !path.is_empty() {
                self.printed += path;
            } else {
                self.printed += token.text;
            }
            (previous, previous_end) = (token.text, token.span.end);
        }
        self.printed += "\"";
        Ok(())
    }
}

fn prefix(letter: char, bounds: Option<(i64, i64)>) -> String {
    match bounds {
        None => letter.to_string(),
        Some((first, last)) if matches!(letter, 'F' | 'G') => format!("{letter}[{first}:{last}]"),
        Some((first, last)) => format!("{letter}{{={first}}} {letter}{{<={}}}", last - first),
    }
}

fn connective(operator: Logic) -> &'static str {
    match operator {
        Logic::And => "&",
        Logic::Or => "|",
        Logic::Xor => "xor",
        Logic::Implies => "->",
        Logic::Iff => "<->",
    }
}
