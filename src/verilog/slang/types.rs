//! The types that have a fixed number of bits, from the text that slang prints for them.
//!
//! That text is a base such as `logic signed`, a struct or a link; then packed dimensions; then, after a
//! `$`, unpacked ones. Every value is one vector here, in which the leftmost part is the most significant.

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::constants;
use super::tree::{Node, Result, Symbols, name_length, unsupported};
use crate::trusted::base::deeper;

#[derive(Clone)]
pub struct Type {
    pub width: usize,
    pub is_signed: bool,
    pub is_packed: bool,
    /// It cannot be `x`, so an automatic variable starts at 0.
    pub has_two_states: bool,
    pub shape: Shape,
    /// The members, if it is an enumeration.
    pub members: Vec<(String, BigInt)>,
}

#[derive(Clone)]
pub enum Shape {
    Bit,
    /// With its left and its right index.
    Array((i64, i64), Rc<Type>),
    /// A struct or a packed union.
    Record(Vec<Field>),
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    /// The position of its least significant bit.
    pub offset: usize,
    pub of_type: Rc<Type>,
}

impl Type {
    fn bit(is_signed: bool, has_two_states: bool) -> Type {
        Type { width: 1, is_signed, is_packed: true, has_two_states, shape: Shape::Bit, members: Vec::new() }
    }

    /// The sign of `logic signed [3:0]` belongs to the vector, and not to its bits.
    fn array(range: (i64, i64), element: Rc<Type>, is_packed: bool) -> Option<Type> {
        Some(Type {
            width: element.width.checked_mul(range.0.abs_diff(range.1) as usize + 1)?,
            is_signed: is_packed && element.is_signed,
            is_packed,
            has_two_states: element.has_two_states,
            shape: Shape::Array(range, element),
            members: Vec::new(),
        })
    }

    /// The indices that select from it, and the width of what each selects.
    pub fn dimension(&self) -> ((i64, i64), usize) {
        match &self.shape {
            Shape::Array(range, element) => (*range, element.width),
            _ => ((self.width as i64 - 1, 0), 1),
        }
    }
}

/// The indices of a range, from left to right.
pub fn indices((left, right): (i64, i64)) -> impl DoubleEndedIterator<Item = i64> + Clone {
    (0..=(left - right).abs()).map(move |step| left + step * (right - left).signum())
}

/// Reads `[7:0]` off the front of a text.
pub fn range(text: &mut &str) -> Option<(i64, i64)> {
    let (inside, rest) = text.strip_prefix('[')?.split_once(']')?;
    let (left, right) = inside.split_once(':')?;
    let range = (left.parse().ok()?, right.parse().ok()?);
    *text = rest;
    Some(range)
}

pub struct Types<'t> {
    symbols: &'t Symbols<'t>,
    known: FxHashMap<&'t str, Option<Rc<Type>>>,
}

impl<'t> Types<'t> {
    pub fn new(symbols: &'t Symbols<'t>) -> Self {
        Types { symbols, known: FxHashMap::default() }
    }

    /// The type of an expression or a variable.
    pub fn of(&mut self, node: Node<'t>) -> Result<Rc<Type>> {
        let text = node.text("type");
        let shown = || text.trim_start_matches(|first: char| first.is_ascii_digit() || first == ' ');
        self.named(text).map_or_else(|| unsupported(format!("a value of the type `{}`", shown())), Ok)
    }

    fn named(&mut self, text: &'t str) -> Option<Rc<Type>> {
        if let Some(known) = self.known.get(text) {
            return known.clone();
        }
        self.known.insert(text, None);
        let mut rest = text;
        let parsed = deeper(|| self.parse(&mut rest)).filter(|_| rest.is_empty());
        self.known.insert(text, parsed.clone());
        parsed
    }

    fn parse(&mut self, text: &mut &'t str) -> Option<Rc<Type>> {
        let mut parsed = self.base(text)?;
        for is_packed in [true, false] {
            if !is_packed && !take(text, "$") {
                break;
            }
            let ranges = Vec::from_iter(std::iter::from_fn(|| range(text)));
            for range in ranges.into_iter().rev() {
                parsed = Type::array(range, parsed, is_packed)?.into();
            }
        }
        Some(parsed)
    }

    fn base(&mut self, text: &mut &'t str) -> Option<Rc<Type>> {
        let end = text.find(|next: char| !next.is_ascii_alphanumeric()).unwrap_or(text.len());
        let word = &text[..end];
        *text = &text[end..];
        if let Ok(address) = word.parse() {
            *text = text.strip_prefix(' ').map(|rest| &rest[name_length(rest)..])?;
            return self.declared(self.symbols.get(address)?);
        }
        let (width, is_signed, has_two_states) = match word {
            "struct" | "union" => return self.record(text, word == "union"),
            "logic" | "reg" => (1, false, false),
            "bit" => (1, false, true),
            "byte" => (8, true, true),
            "shortint" => (16, true, true),
            "int" => (32, true, true),
            "longint" => (64, true, true),
            "integer" => (32, true, false),
            "time" => (64, false, false),
            _ => return None,
        };
        let is_signed = take(text, " signed") || is_signed && !take(text, " unsigned");
        let bit = Rc::new(Type::bit(is_signed, has_two_states));
        if width == 1 { Some(bit) } else { Type::array((width - 1, 0), bit, true).map(Rc::new) }
    }

    pub fn declared(&mut self, symbol: Node<'t>) -> Option<Rc<Type>> {
        match symbol.kind() {
            "TypeAlias" => self.named(symbol.text("target")),
            "TypeParameter" => self.named(symbol.text("type")),
            "EnumType" => {
                let base = self.named(symbol.text("baseType"))?;
                let member = |member: Node<'t>| {
                    let bits = constants::known(&constants::digits(member.text("value"))?)?;
                    Some((member.name().to_owned(), constants::number(&bits, base.is_signed)?))
                };
                let members = symbol.list("members").into_iter().filter_map(member).collect();
                Some(Type { members, ..Type::clone(&base) }.into())
            }
            _ => None,
        }
    }

    fn record(&mut self, text: &mut &'t str, is_union: bool) -> Option<Rc<Type>> {
        let is_packed = take(text, " packed");
        let is_signed = take(text, " signed");
        if !take(text, "{") || is_union && !is_packed {
            return None;
        }
        let mut fields = Vec::new();
        while !take(text, "}") {
            let of_type = deeper(|| self.parse(text))?;
            let (name, rest) = text.strip_prefix(' ')?.split_once(';')?;
            fields.push(Field { name: name.to_owned(), offset: 0, of_type });
            *text = rest;
        }
        *text = &text[name_length(text)..];
        let mut width = 0usize;
        for field in fields.iter_mut().rev() {
            field.offset = if is_union { 0 } else { width };
            width = width.max(field.offset.checked_add(field.of_type.width)?);
        }
        let has_two_states = fields.iter().all(|field| field.of_type.has_two_states);
        Some(
            Type {
                width,
                is_signed,
                is_packed,
                has_two_states,
                shape: Shape::Record(fields),
                members: Vec::new(),
            }
            .into(),
        )
    }
}

fn take(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}
