//! Exact numbers, as people write them: `12`, `1_000`, `2.5`, `1e-3`, `0xFF`, `0b101` and `8'hFF`.

use num_bigint::{BigInt, BigUint};
use num_traits::{Pow, Signed, Zero};

pub type Number = num_rational::BigRational;

/// The most characters of a literal, and its greatest exponent or width. Beyond, arithmetic gets slow.
pub const LONGEST: usize = 4096;

/// The value of `text`, if it is a number without a sign, `true` or `false`.
pub fn literal(text: &str) -> Option<Number> {
    if text.len() > LONGEST {
        return None;
    }
    let text = text.to_ascii_lowercase();
    let whole = match (text.split_once('\''), text.split_at_checked(2)) {
        _ if text == "true" || text == "false" => u8::from(text == "true").into(),
        (Some((width, rest)), _) => verilog(width, rest)?,
        (_, Some(("0x", rest))) => digits(rest, 16)?,
        (_, Some(("0o", rest))) => digits(rest, 8)?,
        (_, Some(("0b", rest))) => digits(rest, 2)?,
        _ => return decimal(&text),
    };
    Some(whole.into())
}

/// Whether `text` would be a number, but for its length or its exponent. It must not pass for a name.
pub fn is_too_large(text: &str) -> bool {
    let starts_as_number = text.starts_with(|first: char| first.is_ascii_digit());
    let has_exponent = |(mantissa, exponent): (&str, &str)| {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        decimal(mantissa).is_some()
            && !digits.is_empty()
            && digits.bytes().all(|digit| digit.is_ascii_digit())
    };
    starts_as_number
        && (text.len() > LONGEST
            || literal(text).is_none() && text.split_once(['e', 'E']).is_some_and(has_exponent))
}

/// The length of the literal with which `text` starts, if it has a `'` or a signed exponent, and so
/// is more than one word.
pub fn literal_length(text: &str) -> Option<usize> {
    let word_end = |from: usize| {
        from + text[from..]
            .bytes()
            .take_while(|&byte| byte.is_ascii_alphanumeric() || b"._".contains(&byte))
            .count()
    };
    let joint =
        text.starts_with(|first: char| first.is_ascii_digit() || first == '\'').then(|| word_end(0))?;
    let end = text[joint..].starts_with(['\'', '+', '-']).then(|| word_end(joint + 1))?;
    (literal(&text[..end]).is_some() || is_too_large(&text[..end])).then_some(end)
}

fn digits(text: &str, radix: u32) -> Option<BigInt> {
    let is_plain = text.chars().all(|digit| digit.is_digit(radix) || digit == '_');
    BigUint::parse_bytes(text.as_bytes(), radix).filter(|_| is_plain).map(BigInt::from)
}

/// The parts of `8'hFF`. The value must fit the width: Verilog would cut it in silence.
fn verilog(width: &str, rest: &str) -> Option<BigInt> {
    let (base, rest) = rest.split_at_checked(1)?;
    let (_, radix) =
        [("b", 2), ("o", 8), ("d", 10), ("h", 16)].into_iter().find(|&(letter, _)| letter == base)?;
    let width = if width.is_empty() { u64::MAX } else { width.parse().ok()? };
    digits(rest, radix).filter(|value| value.bits() <= width)
}

fn decimal(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent =
        exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() as usize <= LONGEST)?;
    let places = fraction.bytes().filter(u8::is_ascii_digit).count() as i32;
    let scale = Number::from_integer(10.into()).pow(exponent - places);
    Some(scale * digits(&format!("{whole}{fraction}"), 10)?)
}

/// In decimals if they end, and otherwise as a fraction such as `1/3`.
pub fn written(number: &Number) -> String {
    // A denominator of `n` bits has fewer than `n` factors 2 or 5.
    let places = number.denom().bits() as usize;
    let scaled = number.numer().abs() * BigInt::from(10).pow(places);
    if number.is_integer() || !(&scaled % number.denom()).is_zero() {
        return number.to_string();
    }
    let digits = (scaled / number.denom()).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}.{}", if number.is_negative() { "-" } else { "" }, fraction.trim_end_matches('0'))
}
