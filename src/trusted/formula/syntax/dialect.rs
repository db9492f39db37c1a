//! The few places where other tools read the same text differently.

use rustc_hash::FxHashSet;

use super::lexer::{Symbol, Token};
use crate::trusted::formula::{Connective, spelling};

/// Whose reading to follow where tools differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// The syntax of phs-sat
    Phs,
    /// As Spot: GFa is G F a
    Spot,
    /// As MLTL: the left side of U and R counts only from the start of the window
    Mltl,
    /// The concurrent assertions of SystemVerilog; the default for a file named *.sva
    Sva,
}

/// The tokens as Spot has them. An `F`, `G` or `X` at the start of a word is an operator, unless a
/// digit follows it; `^` is `xor`; and `X[!]` is `X`, as every position has a next one.
///
/// A name that a `let` or a `var` introduces stays whole, as do those that are `known`.
pub fn as_in_spot(tokens: Vec<Token<'_>>, known: impl Fn(&str) -> bool) -> Vec<Token<'_>> {
    let introduced: FxHashSet<&str> = tokens
        .windows(2)
        .filter(|pair| matches!(pair[0].text, "let" | "var" | "ltl"))
        .map(|pair| pair[1].text)
        .collect();
    let mut in_type = false;
    let mut read: Vec<Token> = Vec::with_capacity(tokens.len());
    for (index, mut token) in tokens.iter().copied().enumerate() {
        let (before, after) =
            (read.last().map(|token| token.symbol), tokens.get(index + 1).map(|token| token.symbol));
        // The name of a property or a variable, a value and a parameter are no formulas.
        let is_name = matches!(before, Some(Symbol::Compare(_) | Symbol::Unequal | Symbol::Range))
            && !is_let_body(&read)
            || after == Some(Symbol::Char(':'));
        in_type = if token.is('{') { before == Some(Symbol::Char(':')) } else { in_type && !token.is('}') };
        let splits = |word| starts_with_operator(word) && !introduced.contains(word) && !known(word);
        while token.symbol == Symbol::Word && !is_name && !in_type && splits(token.text) {
            let (operator, rest) = token.text.split_at(1);
            read.push(Token { text: operator, ..token });
            token = Token { text: rest, start: token.start + 1, starts_line: false, ..token };
        }
        if token.is('^') {
            token.symbol = Symbol::Connective(Connective::Xor);
        }
        read.push(token);
        if read.iter().rev().take(4).map(|token| token.text).eq(["]", "!", "[", "X"]) {
            read.truncate(read.len() - 3);
        }
    }
    read
}

/// Whether the tokens end in the `=` of a `let`.
fn is_let_body(tokens: &[Token]) -> bool {
    matches!(tokens, [.., keyword, name, sign] if sign.text == "=" && (keyword.text == "let" || name.is(')')))
}

fn starts_with_operator(word: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|next: char| next.is_alphabetic() || next == '_');
    spelling::constant(word).is_none() && word.strip_prefix(['F', 'G', 'X']).is_some_and(goes_on)
}
