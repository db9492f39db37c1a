//! Parses integers, and constants of words such as `0ud8_200`, `0sb4_1011` and `0h_ff`.

use super::Parser;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::model::read::smv::lexer::Class;
use crate::trusted::model::read::smv::syntax::{Form, WordType};

impl Parser<'_> {
    pub(super) fn number(&mut self) -> Result<i64> {
        if self.peek().class != Class::Number || !self.at_digits() {
            return Err(self.expected("a whole number"));
        }
        let token = self.advance();
        let too_large =
            |_| Diagnostic::new("this number is too large").at(token.span, "needs more than 64 bits");
        Ok(token.text.parse().map_err(too_large)?)
    }

    fn at_digits(&self) -> bool {
        self.peek().text.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub(super) fn constant(&mut self) -> Result<Form> {
        if self.at_digits() {
            return self.number().map(Form::Number);
        }
        if self.peek().text.contains('.') {
            return Err(self.needs_finite_type());
        }
        let token = self.advance();
        word(token.text).map_err(|label| {
            let error = Diagnostic::new(format!("`{}` is no number or word", token.text));
            error.at(token.span, label).help("words look like `0ud8_200`, `0sb4_1011` and `0h_ff`").into()
        })
    }
}

fn word(text: &str) -> Result<Form, String> {
    let text = text.to_ascii_lowercase();
    let (head, digits) =
        text.strip_prefix('0').and_then(|rest| rest.split_once('_')).ok_or("unknown form")?;
    let (is_signed, digits) = (head.starts_with('s'), digits.replace('_', ""));
    let (base, width) = head.strip_prefix(['s', 'u']).unwrap_or(head).split_at_checked(1).ok_or("no base")?;
    let radix: u32 = match base {
        "b" => 2,
        "o" => 8,
        "d" => 10,
        "h" => 16,
        _ => return Err("the base is `b`, `o`, `d` or `h`".into()),
    };
    let implied = (width.is_empty() && radix != 10).then(|| digits.len() * radix.ilog2() as usize);
    let width = implied.or(width.parse().ok()).filter(|width| (1..=WordType::WIDEST).contains(width));
    let width = width.ok_or(format!("needs a width of 1 to {}", WordType::WIDEST))?;
    let number = i128::from_str_radix(&digits, radix).map_err(|error| error.to_string())?;
    // Decimal digits give the magnitude, which may stand after a minus sign. The others give the bits.
    let largest = if is_signed && radix == 10 { 1 << (width - 1) } else { (1 << width) - 1 };
    if number > largest {
        return Err(format!("does not fit in {width} bits"));
    }
    Ok(Form::Word(WordType { width, is_signed }, number))
}
