//! The user's options, written as Verilog: macros, and an instance of the top module.
//!
//! An escaped identifier can be anything, so no text of the user's is part of a script. Passing
//! parameters by an instance also gives them the width and the sign that Verilog says.

use itertools::Itertools;

use super::file::File;
use super::lexer::{self, Kind};
use crate::support::error::{Error, Result};

/// The module that holds the instance.
pub const WRAPPER: &str = "phs_sat_top";

/// The words that a constant expression may have, besides system functions and the members of packages.
const KEYWORDS: [&str; 10] =
    ["logic", "bit", "byte", "shortint", "int", "longint", "integer", "signed", "unsigned", "default"];

/// A value for a parameter.
pub struct Parameter {
    /// `NAME`, or `PORT.NAME` for one of an interface.
    pub name: String,
    /// As Verilog.
    value: String,
    /// Why it may not be what the user meant.
    pub warning: Option<String>,
}

/// An interface port of the top module, which needs an instance to connect to.
pub struct InterfacePort {
    pub name: String,
    pub interface: String,
    /// Such as `[3:0]`, or nothing.
    pub dimensions: String,
}

pub fn identifier(name: &str) -> Result<String> {
    // The preprocessor sees quotes, macros and comments even inside an escaped identifier.
    let is_odd = name.contains(['`', '"']) || name.contains("//") || name.contains("/*");
    if name.is_empty() || is_odd || !name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(Error::input(format!("`{name}` is not a name in Verilog")));
    }
    Ok(format!("\\{name} "))
}

/// A name as Verilog spells it: escaped only if it has to be.
pub fn spelled(name: &str) -> String {
    let is_plain = name.chars().all(lexer::is_word_char)
        && !name.starts_with(|first: char| first == '$' || first.is_ascii_digit());
    if is_plain { name.to_owned() } else { format!("\\{name} ") }
}

impl Parameter {
    pub fn parse(given: &str) -> Result<Parameter> {
        let wrong = || Error::input(format!("expected a parameter as NAME=VALUE, found `{given}`"));
        let (name, value) = given.split_once('=').filter(|(_, value)| !value.is_empty()).ok_or_else(wrong)?;
        let name = name.trim().to_owned();
        if let Some(value) = expression(value) {
            return Ok(Parameter { name, value, warning: None });
        }
        let quoted = value.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let warning = quoted.is_none().then(|| {
            format!(
                "the parameter `{name}` is given the string \"{value}\", since that is no constant \
                 expression; \
                 write it in double quotes if a string is meant"
            )
        });
        let escaped = quoted.unwrap_or(value).bytes().map(|byte| format!("\\{byte:03o}")).join("");
        Ok(Parameter { name, value: format!("\"{escaped}\""), warning })
    }
}

/// `text` as Verilog, if it is an expression that needs no name but those of packages.
fn expression(text: &str) -> Option<String> {
    let file = File::new("".as_ref(), text.as_bytes(), String::new()).ok()?;
    if text.contains(['\n', '\r', '\\']) || text.contains("//") || text.contains("/*") {
        return None;
    }
    let mut edits = Vec::new();
    let mut depth = 0usize;
    for (position, token) in file.tokens.iter().enumerate() {
        let spelled = file.token(position);
        let next = file.token(position + 1);
        let is_allowed = match token.kind {
            Kind::Word => {
                let is_member = file.before(position) == "::" || next == "::" || next == ":" && depth > 0;
                is_member || spelled.starts_with('$') || KEYWORDS.contains(&spelled)
            }
            Kind::Number => is_number(spelled),
            Kind::Symbol => {
                spelled.is_ascii() && !";#@.``".contains(spelled) && (spelled != "," || depth > 0)
            }
            Kind::Directive | Kind::Text => false,
        };
        match spelled {
            _ if !is_allowed => return None,
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.checked_sub(1)?,
            _ => edits
                .extend(spelled.strip_prefix("0x").map(|digits| (token.span.clone(), format!("'h{digits}")))),
        }
    }
    let last = file.tokens.len().checked_sub(1)?;
    let is_whole = depth == 0 && (!file.is(last, Kind::Symbol) || ")]}".contains(file.token(last)));
    is_whole.then(|| file.edited(edits).trim().to_owned())
}

/// Tells `12`, `1.5e3`, `0x1f` and `'hff` from `7series` and `1.hex`.
fn is_number(token: &str) -> bool {
    let is_decimal = token.replace('_', "").trim_end_matches(['e', 'E']).parse::<f64>().is_ok();
    let is_hexadecimal = |digits: &str| digits.chars().all(|digit| digit.is_ascii_hexdigit() || digit == '_');
    is_decimal || token.starts_with('\'') || token.strip_prefix("0x").is_some_and(is_hexadecimal)
}

/// An instance of `top` under its own name, after one for each of its `interfaces`.
pub fn instances(top: &str, parameters: &[Parameter], interfaces: &[InterfacePort]) -> Result<String> {
    let mut text = String::new();
    let mut ports = Vec::new();
    let mut of_top = parameters.iter().map(|parameter| (parameter.name.as_str(), parameter)).collect_vec();
    for InterfacePort { name, interface, dimensions } in interfaces {
        let prefix = format!("{name}.");
        let own = of_top.extract_if(.., |(name, _)| name.starts_with(&prefix));
        let own =
            assignments(&own.map(|(name, parameter)| (&name[prefix.len()..], parameter)).collect_vec())?;
        let name = identifier(name)?;
        text += &format!("{} {own} {name} {dimensions} (); ", identifier(interface)?);
        ports.push(format!(".{name}({name})"));
    }
    let top = identifier(top)?;
    Ok(format!("{text}{top} {} {top} ({});", assignments(&of_top)?, ports.join(", ")))
}

fn assignments(parameters: &[(&str, &Parameter)]) -> Result<String> {
    let mut assignments = Vec::new();
    for (name, parameter) in parameters {
        assignments.push(format!(".{}({})", identifier(name)?, parameter.value));
    }
    Ok(if assignments.is_empty() { String::new() } else { format!("#({})", assignments.join(", ")) })
}

/// The name and the text of a macro that is given as `NAME` or `NAME=TEXT`.
pub fn definition(given: &str) -> Result<(&str, &str)> {
    let (name, text) = given.split_once('=').unwrap_or((given, "1"));
    let is_name = !name.is_empty() && name.chars().all(lexer::is_word_char);
    if !is_name || text.contains(['\n', '\r']) || text.ends_with('\\') {
        return Err(Error::input(format!(
            "expected a macro as NAME or NAME=TEXT on one line, found `{given}`"
        )));
    }
    Ok((name, text))
}
