//! Guesses, from the tokens round a syntax error, what was meant, and says how to write it.

use itertools::Itertools;

use crate::support::error::Diagnostic;
use crate::support::suggest::nearest;
use crate::trusted::formula::syntax::cursor::Cursor;
use crate::trusted::formula::syntax::lexer::{Symbol, Token};
use crate::trusted::formula::syntax::{Mistake, Stuck};
use crate::trusted::formula::{Comparison, Relation, spelling};

const FUNCTIONS: [&str; 15] = [
    "left",
    "right",
    "prev",
    "next",
    "stable",
    "changed",
    "rose",
    "fell",
    "abs",
    "min",
    "max",
    "bitand",
    "bitor",
    "bitxor",
    "countones",
];
const QUOTE_EXPRESSIONS: &str =
    "put an unusual name in double quotes, as in `\"ack-out\"`; an SMV model reads it as an expression";
const BOUNDED_OPERATORS: &str =
    "a bound stands in braces after `F G O H U R S T`, `len` or a modality, as in `F{<=3} p`";

pub fn explained(stuck: &Stuck) -> Option<Diagnostic> {
    let tokens = stuck.tokens;
    let mistake = stuck.mistake.as_ref()?;
    Some(match mistake {
        Mistake::NoOperand => instead_of_operand(tokens),
        Mistake::InComparison(expected) => in_comparison(tokens, expected),
        Mistake::InParentheses(open) if tokens.peek().starts_line || tokens.peek().is(';') => tokens
            .expected(mistake.expected())
            .at(open.clone(), "this is still open")
            .help("close the parenthesis, or join the parts with an operator such as `&`"),
        Mistake::InParentheses(_) | Mistake::AfterOperand => after_operand(stuck, mistake.expected()),
    })
}

fn instead_of_operand(tokens: &Cursor) -> Diagnostic {
    let (previous, token) = (tokens.previous(), tokens.peek());
    if let Some(error) = unknown_relation(tokens) {
        return error;
    }
    let as_name = |word: Token| {
        format!("`{0}` is an operator; a proposition of that name is written `\"{0}\"`", word.text)
    };
    let help = match token.symbol {
        Symbol::Word => as_name(token),
        Symbol::Compare(_) | Symbol::Char('{' | '[') if previous.start < token.start => {
            BOUNDED_OPERATORS.into()
        }
        _ if spelling::operator(previous.text).is_some() => as_name(previous),
        _ => foreign(tokens).unwrap_or("a formula is missing here, or the operator is one too many").into(),
    };
    tokens.expected("a formula").help(help)
}

fn unknown_relation(tokens: &Cursor) -> Option<Diagnostic> {
    let [open, name, close] = [0, 1, 2].map(|distance| tokens.ahead(distance));
    let is_modality = matches!(open.symbol, Symbol::Compare(Comparison::Less) | Symbol::Char('[' | '⟨'))
        && name.text.starts_with(char::is_alphabetic)
        && matches!(close.symbol, Symbol::Compare(Comparison::Greater) | Symbol::Char(']' | '⟩'));
    let names = Relation::ALL.map(Relation::name);
    let help = match nearest(name.text, names)
        .filter(|near| name.text.len() > 1 || near.eq_ignore_ascii_case(name.text))
    {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the relations are {}", names.iter().join(", ")),
    };
    is_modality.then(|| {
        Diagnostic::new(format!("there is no relation `{}`", name.text)).at(name.span(), "").help(help)
    })
}

fn in_comparison(tokens: &Cursor, expected: &str) -> Diagnostic {
    let help = match (tokens.previous().text, tokens.peek().symbol) {
        ("==" | "!=", Symbol::Compare(Comparison::Equal)) => {
            "there are no unknown bits here: write `=` or `!=`"
        }
        ("=", Symbol::Compare(Comparison::Less)) => "at most is written `<=`",
        _ if expected.ends_with("this function") => {
            "a function takes values; a formula is `X f` at the next position, and `Y f` at the one before"
        }
        _ if expected.starts_with("a value,") => "`stable` and `changed` are comparisons already",
        _ if expected.starts_with("a number whose") || expected.contains("argument") => {
            return tokens.expected(expected);
        }
        (_, Symbol::Connective(_) | Symbol::Not) if expected.ends_with("`)`") => {
            "only numbers and names are compared; between formulas, write `<->` or `xor`"
        }
        _ => QUOTE_EXPRESSIONS,
    };
    tokens.expected(expected).help(help)
}

/// The next token cannot follow an operand; `wanted` could.
fn after_operand(stuck: &Stuck, wanted: &str) -> Diagnostic {
    let tokens = stuck.tokens;
    let (previous, token) = (tokens.previous(), tokens.peek());
    if let Some(help) = foreign(tokens) {
        return tokens.expected(wanted).help(help);
    }
    let is_ctl = ["A", "E", "AX", "AF", "AG", "EX", "EF", "EG"].contains(&previous.text);
    let help = match token.symbol {
        Symbol::Char(')') => "this parenthesis closes nothing",
        Symbol::Char(':') => {
            "a name such as `safe:` stands at the start of a property; is the one before complete?"
        }
        Symbol::Char(',') => "join formulas with `&`, or separate properties with `;`",
        _ if is_ctl => "there are no path quantifiers: write `G p` for `AG p`, and `<A> p` for the modality",
        _ if previous.text == "len" || token.is('{') => BOUNDED_OPERATORS,
        Symbol::Char('(') if previous.symbol == Symbol::Word => return not_a_function(stuck, previous),
        _ if token.text.starts_with('\'')
            && previous.text.starts_with(|first: char| first.is_ascii_digit()) =>
        {
            "a Verilog constant such as `8'hFF` has no sign and no `x` or `z`, and fits its width"
        }
        Symbol::Scan(_) if token.text == "<>" => "unequal is written `!=`; `<>` is `F`",
        Symbol::Compare(_) => "comparisons do not chain: write `0 < n & n < 5`",
        Symbol::Word if token.text == "in" => {
            "write `n = 1 | n = 2` for a set, or `1 <= n & n <= 5` for a range"
        }
        Symbol::Char(_) | Symbol::Unequal | Symbol::Range => QUOTE_EXPRESSIONS,
        _ => "join two formulas with an operator such as `&`, or separate properties with `;`",
    };
    tokens.expected(wanted).help(help)
}

fn not_a_function(stuck: &Stuck, name: Token) -> Diagnostic {
    let is_operators = name
        .text
        .char_indices()
        .all(|(at, letter)| spelling::operator(&name.text[at..at + letter.len_utf8()]).is_some());
    let help = match nearest(name.text, stuck.functions.iter().copied().chain(FUNCTIONS)) {
        _ if is_operators => format!("put spaces between operators: `{}`", name.text.chars().join(" ")),
        _ if FUNCTIONS.contains(&name.text) => format!("write `{}(` without a space", name.text),
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "define it above with `let {}(f) = ...`, or put the expression in double quotes",
            name.text
        ),
    };
    Diagnostic::new(format!("`{}` takes no arguments", name.text)).at(name.span(), "").help(help)
}

/// Recognises the signs of other languages.
fn foreign(tokens: &Cursor) -> Option<&'static str> {
    match tokens.peek().text {
        "%" => Some("a comment starts with `#`, `--` or `//`"),
        "'" | "‘" | "’" | "`"
            if !tokens.previous().text.starts_with(|first: char| first.is_ascii_digit()) =>
        {
            Some("a name is quoted with double quotes")
        }
        "^" => Some("exclusive or is written `xor`"),
        _ => None,
    }
}
