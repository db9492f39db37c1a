//! Constants as slang prints them: `5`, `-2'sd1`, `8'b1z0`, or `'{4'h1,4'h2}` for an unpacked value.

use num_bigint::BigInt;

use crate::trusted::base::aig::Lit;

/// A bit that may be `x` or `z` as it is written. Only a comparison or a driver cares which.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Digit {
    Known(Lit),
    X,
    Z,
}

/// The least significant first. Of an unpacked value, the leftmost element is the most significant.
pub fn digits(text: &str) -> Option<Vec<Digit>> {
    let mut digits = Vec::new();
    for scalar in text.rsplit(',') {
        digits.extend(of_scalar(scalar.trim().trim_start_matches("'{").trim_end_matches('}'))?);
    }
    Some(digits)
}

fn of_scalar(text: &str) -> Option<Vec<Digit>> {
    let magnitude = text.trim_start_matches('-');
    let (width, rest) =
        magnitude.split_once('\'').map_or((Some(32), None), |(width, rest)| (width.parse().ok(), Some(rest)));
    let (base, written) =
        rest.map_or(Some(("d", magnitude)), |rest| rest.trim_start_matches('s').split_at_checked(1))?;
    let radix: u32 = match base {
        "b" => 2,
        "o" => 8,
        "d" => 10,
        "h" => 16,
        _ => return None,
    };
    let width = width?;
    if let Some(number) = BigInt::parse_bytes(written.as_bytes(), radix) {
        let number = if magnitude == text { number } else { -number };
        return Some((0..width as u64).map(|index| Digit::Known(Lit::constant(number.bit(index)))).collect());
    }
    let mut digits = Vec::new();
    for character in written.chars().rev() {
        for index in 0..radix.ilog2() {
            digits.push(match character {
                'x' | 'X' => Digit::X,
                'z' | 'Z' => Digit::Z,
                _ => Digit::Known(Lit::constant(character.to_digit(radix)? >> index & 1 == 1)),
            });
        }
    }
    let padding = digits.last().copied().filter(|last| !matches!(last, Digit::Known(_)));
    digits.resize(width, padding.unwrap_or(Digit::Known(Lit::FALSE)));
    Some(digits)
}

/// The bits, if none is `x` or `z`.
pub fn known(digits: &[Digit]) -> Option<Vec<Lit>> {
    digits.iter().map(|digit| if let Digit::Known(bit) = digit { Some(*bit) } else { None }).collect()
}

/// The number that `bits` spell, if they are all constant.
pub fn number(bits: &[Lit], is_signed: bool) -> Option<BigInt> {
    let is_negative = is_signed && bits.last() == Some(&Lit::TRUE);
    let mut number = BigInt::from(-i8::from(is_negative));
    for &bit in bits.iter().rev() {
        number = (number << 1u8) + u8::from(bit == Lit::TRUE);
    }
    bits.iter().all(|bit| bit.node() == 0).then_some(number)
}

/// The characters that constant bits spell, as a string in Verilog does.
pub fn characters(bits: &[Lit]) -> Option<String> {
    let (_, bytes) = number(bits, false)?.to_bytes_be();
    Some(String::from_utf8_lossy(&bytes).replace('\0', ""))
}
