//! Rewrites a statement of SVA, PSL, Spin or LTLf in our syntax, as a suggestion.
//!
//! It works on tokens and knows only the common forms. What it does not know stays as it is, so the
//! result then fails to parse and is not shown.

use itertools::Itertools;

use crate::trusted::formula::Connective;
use crate::trusted::formula::syntax::lexer::{Symbol, Token};

/// The operator that a word spells, and its number of tokens. PSL's strong forms end in `!`.
pub fn word(tokens: &[Token]) -> Option<(&'static str, usize)> {
    let [first, next, ..] = tokens else { return None };
    if first.text == "next"
        && next.is('(')
        && next.start == first.end()
        && tokens.get(3).is_some_and(|it| it.is(')'))
    {
        return None;
    }
    let has_strong_form = matches!(first.text, "eventually" | "next" | "until");
    let is_strong = has_strong_form && next.text == "!" && next.start == first.end();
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
pub fn implication(tokens: &[Token]) -> Option<&'static str> {
    let [bar, arrow, ..] = tokens else { return None };
    let is_one = bar.text == "|"
        && arrow.symbol == Symbol::Connective(Connective::Implies)
        && bar.end() == arrow.start;
    is_one.then_some(if arrow.text == "=>" { "X " } else { "" })
}

/// Splits at the operators that bind most loosely in SVA and PSL, and so reach to the end of the group.
pub fn translate(tokens: &[Token]) -> String {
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
                    // These are values. `Y` would take in the whole of a comparison.
                    "stable" => format!("stable({inner})"),
                    "past" => format!("prev({inner})"),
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
pub fn grouped(text: &str) -> String {
    let mut depth = 0;
    let is_loose = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0 && " &|<>=".contains(character)
    };
    if text.chars().any(is_loose) { format!("({text})") } else { text.into() }
}
