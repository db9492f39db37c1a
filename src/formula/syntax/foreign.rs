//! Explains text from SVA, PSL, Spin, LTLf and FRET.
//!
//! These languages share words and differ in what the words mean: `until` is weak in SVA and strong
//! in Spin, and an assertion holds at every step while a formula holds at the first. So none of it
//! is read by guessing. Where a statement fails to parse, the error offers its translation, for the
//! user to look at.

use itertools::Itertools;

use super::cursor::Cursor;
use super::lexer::{Symbol, Token};
use crate::base::error::Diagnostic;
use crate::formula::Connective;

/// Translating recurses, and a longer suggestion would not be read.
const MOST_TOKENS: usize = 200;
const FINITE: &str = "`WX`, `X[!]` and `LAST` belong to finite traces; here every position has a next one";
const SEQUENCES: &str =
    "SVA's `a ##2 b` is written `a & X[2] b`, `a |-> b` is `a -> b`, and `a |=> b` is `a -> X b`";
const ASSERTION: &str = "an assertion holds at every step, so it gets a `G`; the clock is left out";
const UNTIL: &str = "`until` is `W` in SVA and PSL, but `U` in Spin";
const WORDS: &str = "operators are written `G`, `F`, `X`, `U`, `W`, `!`, `&`, `|`, `->` and `<->`";

/// What to say of a proposition whose name is a keyword elsewhere.
pub fn keyword(name: &str) -> Option<&'static str> {
    match name {
        "LAST" => Some(
            "in LTLf and FRET it marks the end of a finite trace, but traces here are infinite: write `false`",
        ),
        "FTP" => Some("FRET's first time point is written `Z false`"),
        "tt" | "ff" => Some("the constants are written `true` and `false`"),
        _ => None,
    }
}

/// A warning if the `!` that comes next is written as in PSL's `X! p`.
pub fn strong_operator(tokens: &Cursor) -> Option<Diagnostic> {
    let (operator, mark, operand) = (tokens.previous(), tokens.peek(), tokens.ahead(1));
    let is_suffix = matches!(operator.text, "X" | "F" | "U")
        && mark.text == "!"
        && operator.end() == mark.start
        && mark.end() < operand.start;
    is_suffix.then(|| {
        Diagnostic::new("this `!` is read as a negation").at(mark.span(), "").help(format!(
            "PSL's `{0}! p` is written `{0} p`; for the negation, write `{0} !p`",
            operator.text
        ))
    })
}

/// The error for a `statement` that does not parse, if it has the notation of another
/// language. `parses` says whether a translation is a formula.
pub fn explained(statement: &[Token], parses: impl Fn(&str) -> bool) -> Option<Diagnostic> {
    let (index, (span_length, remark)) =
        (0..statement.len()).find_map(|index| Some((index, notation(&statement[index..])?)))?;
    let remarks = (0..statement.len())
        .filter_map(|index| Some(notation(&statement[index..])?.1))
        .unique()
        .collect_vec();
    let is_assertion = remarks.contains(&ASSERTION)
        || statement.iter().enumerate().any(|(index, _)| implication(&statement[index..]).is_some())
            && !statement[0].text.eq_ignore_ascii_case("always");
    let translation = (statement.len() <= MOST_TOKENS)
        .then(|| translate(statement))
        .map(|text| if is_assertion { format!("G {}", grouped(&text)) } else { text });
    let translation = translation.filter(|text| parses(text));
    // Words may well be propositions, and the mistake another.
    if translation.is_none() && remarks.iter().all(|&remark| remark == WORDS || remark == UNTIL) {
        return None;
    }
    let shown = remarks
        .iter()
        .filter(|&&remark| translation.is_none() || remark != WORDS && remark != SEQUENCES)
        .map(|remark| remark.to_string());
    let help = translation.iter().map(|text| format!("write `{text}`")).chain(shown).join("\n");
    let found = &statement[index..index + span_length];
    let (text, span) =
        (found.iter().map(|token| token.text).join(""), found[0].start..found[span_length - 1].end());
    let kind = match remark {
        FINITE => "an operator for finite traces",
        SEQUENCES | ASSERTION => "the notation of SVA or PSL",
        _ => "an operator of another language",
    };
    Some(Diagnostic::new(format!("`{text}` is {kind}")).at(span, "").help(help))
}

/// The number of tokens of the foreign notation with which `tokens` start, and what to say of it.
fn notation(tokens: &[Token]) -> Option<(usize, &'static str)> {
    let texts = tokens.iter().take(4).map(|token| token.text).collect_vec();
    Some(match texts[..] {
        ["WX" | "wX", _, ..] => (1, FINITE),
        ["X", "[", "!", "]"] => (4, FINITE),
        ["assert" | "assume", "property", ..] | ["@", ..] | ["disable", "iff", ..] => (1, ASSERTION),
        ["$", "rose" | "fell" | "past" | "stable", ..] => (2, SEQUENCES),
        ["[", "*" | "=" | "->", ..] => (2, SEQUENCES),
        _ if tokens[0].symbol == Symbol::Delay => (1, SEQUENCES),
        _ if implication(tokens).is_some() => (2, SEQUENCES),
        ["until", _, ..] => (1, UNTIL),
        _ => word(tokens).map(|(_, length)| (length, WORDS))?,
    })
}

/// The operator that a word spells, and its number of tokens. PSL's strong forms end in `!`.
fn word(tokens: &[Token]) -> Option<(&'static str, usize)> {
    let [first, next, ..] = tokens else { return None };
    let is_strong = next.text == "!" && next.start == first.end();
    let operator = match first.text.to_ascii_lowercase().as_str() {
        _ if first.symbol != Symbol::Word
            || matches!(
                next.symbol,
                Symbol::Connective(_) | Symbol::Compare(_) | Symbol::Unequal | Symbol::Char(')')
            ) =>
        {
            return None;
        }
        "always" | "s_always" | "globally" => "G",
        "never" => "G !",
        "eventually" | "s_eventually" | "finally" => "F",
        "next" | "nexttime" | "s_nexttime" | "wx" => "X",
        "historically" => "H",
        "once" => "O",
        "previous" | "prev" => "Y",
        "until" if is_strong => "U",
        "until" | "weakuntil" => "W",
        "s_until" | "stronguntil" => "U",
        "release" => "R",
        "since" => "S",
        "not" => "!",
        "and" => "&",
        "or" => "|",
        "implies" => "->",
        "iff" | "equivalent" => "<->",
        "ltlspec" => "",
        _ => return None,
    };
    Some((operator, 1 + usize::from(is_strong)))
}

/// What stands before the right side, if `tokens` start with `|->` or `|=>`.
fn implication(tokens: &[Token]) -> Option<&'static str> {
    let [bar, arrow, ..] = tokens else { return None };
    let is_one = bar.text == "|"
        && arrow.symbol == Symbol::Connective(Connective::Implies)
        && bar.end() == arrow.start;
    is_one.then_some(if arrow.text == "=>" { "X " } else { "" })
}

/// Splits at the operators that bind most loosely in SVA and PSL, and so reach to the end of the group.
fn translate(tokens: &[Token]) -> String {
    let tokens = without_clock(tokens);
    if let Some(at) = outermost(tokens, |rest| {
        implication(rest).is_some() || matches!(word(rest), Some(("G" | "G !" | "F", _)))
    }) {
        let (before, rest) = tokens.split_at(at);
        return match (implication(rest), word(rest)) {
            (Some(next), _) => sequence(before, Some(&format!("{next}{}", grouped(&translate(&rest[2..]))))),
            (_, word) => {
                let (operator, length) = word.unwrap_or_default();
                let window = window_length(&rest[length..]);
                let operand = grouped(&translate(&rest[length + window..]));
                let (window, space) = (
                    rest[length..length + window].iter().map(|token| token.text).join(""),
                    if operator == "G !" { "" } else { " " },
                );
                format!("{} {operator}{window}{space}{operand}", plain(before)).trim_start().into()
            }
        };
    }
    sequence(tokens, None)
}

/// Translates `a ##1 b`. With a `consequent`, that must follow wherever the sequence ends.
fn sequence(tokens: &[Token], consequent: Option<&str>) -> String {
    let delay = outermost(tokens, |rest| rest[0].symbol == Symbol::Delay && rest.len() > 1);
    let Some(at) = delay else {
        return match (consequent, tokens) {
            (Some(_), [open, inside @ .., _]) if open.is('(') && group_length(tokens) == tokens.len() => {
                sequence(inside, consequent)
            }
            // As a plain condition, a sequence inside it would put the consequent at its start.
            (Some(_), _) if tokens.iter().any(|token| token.symbol == Symbol::Delay) => "##".into(),
            (Some(consequent), _) => format!("{} -> {consequent}", grouped(&plain(tokens))),
            (None, _) => plain(tokens),
        };
    };
    let length = window_length(&tokens[at + 1..]).max(1);
    let steps = tokens[at + 1..=at + length].iter().map(|token| token.text).join("");
    let operator = match steps.as_str() {
        "1" => "X".into(),
        _ if length == 1 => format!("X[{steps}]"),
        _ => format!(
            "{}{}",
            if consequent.is_some() { "G" } else { "F" },
            steps.replace(':', ",").replace('$', "inf")
        ),
    };
    let later = format!("{operator} {}", grouped(&sequence(&tokens[at + 1 + length..], consequent)));
    if at == 0 {
        later
    } else {
        format!(
            "{} {} {later}",
            grouped(&plain(&tokens[..at])),
            if consequent.is_some() { "->" } else { "&" }
        )
    }
}

/// Translates word by word, and each group by itself.
fn plain(mut tokens: &[Token]) -> String {
    let mut text = String::new();
    while let Some(first) = tokens.first() {
        let inside = |from: usize| {
            let length = group_length(&tokens[from..]);
            (translate(&tokens[from + 1..from + length.max(2) - 1]), from + length)
        };
        let (piece, length) = match tokens.iter().take(4).map(|token| token.text).collect_vec()[..] {
            ["(", _, ..] => {
                let (inner, length) = inside(0);
                (format!("({inner})"), length)
            }
            ["$", function, "(", _] => {
                let (inner, length) = inside(2);
                let now = grouped(&inner);
                let piece = match function {
                    "rose" => format!("({now} & !Y {now})"),
                    "fell" => format!("(!{now} & Y {now})"),
                    "stable" => format!("({now} <-> Y {now})"),
                    "past" => format!("Y {now}"),
                    _ => "$".into(),
                };
                (piece, length)
            }
            ["X", "[", "!", "]"] => ("X ".into(), 4),
            _ => word(tokens).map_or((first.text.into(), 1), |(operator, length)| (operator.into(), length)),
        };
        let is_spaced = tokens.get(length).is_some_and(|next| next.start > tokens[length - 1].end());
        text += &piece;
        text += if is_spaced && piece != "!" && !piece.ends_with(' ') { " " } else { "" };
        tokens = &tokens[length..];
    }
    text.trim().into()
}

/// Drops `assert property` and `@(posedge clk)`.
fn without_clock<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    match tokens {
        [assert, property, rest @ ..] if assert.text == "assert" && property.text == "property" => {
            without_clock(rest)
        }
        [at, rest @ ..] if at.is('@') && !rest.is_empty() => &rest[group_length(rest)..],
        _ => tokens,
    }
}

/// The first index outside all brackets from which the tokens pass `test`.
fn outermost(tokens: &[Token], test: impl Fn(&[Token]) -> bool) -> Option<usize> {
    let starts =
        std::iter::successors(Some(0), |&at| (at < tokens.len()).then(|| at + group_length(&tokens[at..])));
    starts.take_while(|&at| at < tokens.len()).find(|&at| test(&tokens[at..]))
}

/// The number of tokens in the brackets with which `tokens` start, or 1 if they start with none.
fn group_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += i32::from(token.is('(') || token.is('[')) - i32::from(token.is(')') || token.is(']'));
        depth <= 0
    };
    tokens.iter().position(closes).map_or(tokens.len(), |last| last + 1)
}

fn window_length(tokens: &[Token]) -> usize {
    if tokens.first().is_some_and(|token| token.is('[')) { group_length(tokens) } else { 0 }
}

/// `text` as an operand.
fn grouped(text: &str) -> String {
    let mut depth = 0;
    let is_loose = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0 && " &|<>=".contains(character)
    };
    if text.chars().any(is_loose) { format!("({text})") } else { text.into() }
}
