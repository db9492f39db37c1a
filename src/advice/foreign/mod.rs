//! Explains text from SVA, PSL, Spin, LTLf and FRET.
//!
//! These languages share words and differ in what the words mean: `until` is weak in SVA and strong
//! in Spin, and an assertion holds at every step while a formula holds at the first. So none of it
//! is read by guessing. Where a statement fails to parse, the error offers its translation, for the
//! user to look at.

mod translate;

use itertools::Itertools;

use self::translate::{grouped, implication, translate, word};
use crate::support::error::Diagnostic;
use crate::support::wording::Wording;
use crate::trusted::formula::syntax::lexer::{Symbol, Token};

/// Translating recurses, and a longer suggestion would not be read.
const MOST_TOKENS: usize = 200;
const FINITE: &str = "`WX`, `X[!]` and `LAST` belong to finite traces; here every position has a next one";
const SEQUENCES: &str =
    "SVA's `a ##2 b` is written `a & X[2] b`, `a |-> b` is `a -> b`, and `a |=> b` is `a -> X b`";
const ASSERTION: &str = "an assertion holds at every step, so it gets a `G`; the clock is left out";
const UNTIL: &str = "`until` is `W` in SVA and PSL, but `U` in Spin";
const WORDS: &str = "operators are written `G`, `F`, `X`, `U`, `W`, `!`, `&`, `|`, `->` and `<->`";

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
    let is_sva = remarks.contains(&SEQUENCES) || remarks.contains(&ASSERTION);
    let help = Wording::new(|audience| match is_sva {
        true => format!("{help}\nto have SVA read as it stands, give {}", audience.setting("dialect", "sva")),
        false => help.clone(),
    });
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
        ["@", ..] | ["disable", "iff", ..] => (1, ASSERTION),
        ["$", "rose" | "fell" | "past" | "stable", ..] => (2, SEQUENCES),
        ["[", "*" | "=" | "->", ..] => (2, SEQUENCES),
        _ if tokens[0].symbol == Symbol::Delay => (1, SEQUENCES),
        _ if implication(tokens).is_some() => (2, SEQUENCES),
        ["until", _, ..] => (1, UNTIL),
        _ => word(tokens).map(|(_, length)| (length, WORDS))?,
    })
}
