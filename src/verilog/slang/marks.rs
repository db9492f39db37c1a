//! Changes to the sources that make slang's tree say all that we need. None changes their meaning.
//!
//! - The tree has no places, so each block and each statement gets its own as attributes.
//! - Slang does not know Yosys's `$anyconst` and its like. Each becomes an operator with an attribute.
//! - The tree does not tell a cast from the widening of an operand, and only the cast extends a sign into
//!   an unsigned type. Within `(0:x:0)`, which is `x`, the extension gets a node of its own.

use crate::verilog::sources::wrapper::WRAPPER;
use crate::verilog::sources::{Edit, File, Kind};

pub const FILE: &str = "phs_sat_file";
pub const LINE: &str = "phs_sat_line";
/// It stands under `translate_off`.
pub const HIDDEN: &str = "phs_sat_hidden";
/// It stands under `` `ifdef FORMAL ``.
pub const FORMAL: &str = "phs_sat_formal";
/// The functions of Yosys, each with the attribute that stands for it.
pub const ANY_SEQUENCE: &str = "phs_sat_anyseq";
pub const ANY_CONSTANT: &str = "phs_sat_anyconst";
pub const FIRST_STEP: &str = "phs_sat_initstate";
pub const GLOBAL_CLOCK: &str = "phs_sat_global_clock";

/// A cast to one of these is never to a wider unsigned type, or takes no such operand.
const PLAIN_CASTS: [&str; 9] =
    ["void", "signed", "unsigned", "const", "string", "real", "int", "logic", "bit"];

pub fn edits(file: &File) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut depth = 0usize;
    let mut is_in_property = false;
    for (position, token) in file.tokens.iter().enumerate() {
        let span = token.span.clone();
        let mut mark = || {
            let hidden = if token.is_hidden_from_synthesis { format!(", {HIDDEN}") } else { String::new() };
            let formal = if token.is_formal { format!(", {FORMAL}") } else { String::new() };
            edits.push((
                span.start..span.start,
                format!(" (* {FILE} = `__FILE__, {LINE} = `__LINE__{hidden}{formal} *) "),
            ));
        };
        match file.token(position) {
            _ if file.before(position) == "``" || file.token(position + 1) == "``" => {}
            "always" if depth > 0 || is_in_property => {}
            "always" | "always_ff" | "always_comb" | "always_latch" | "initial" => mark(),
            _ if file.begins_statement(position) && can_be_marked(file, position) => mark(),
            "assert" | "assume" | "cover" if is_alias_of_immediate(file, position) => mark(),
            name @ ("$anyseq" | "$anyconst" | "$initstate" | "$global_clock") => {
                edits.push((span, format!("('x ^ (* phs_sat_{} *) $isunknown($time))", &name[1..])));
            }
            "$root" => edits.push((span, format!("$root.{WRAPPER}"))),
            "'" => edits.extend(around_operand_of_cast(file, position).into_iter().flatten()),
            _ => {}
        }
        match file.token(position) {
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            "property" if !file.begins_statement(position.wrapping_sub(1)) => is_in_property = true,
            "endproperty" => is_in_property = false,
            _ => {}
        }
    }
    edits
}

/// Lets a file use the keywords of SystemVerilog as names.
pub fn as_plain_verilog(file: &File) -> [Edit; 2] {
    let end = file.text.len();
    [(0..0, "`begin_keywords \"1364-2005\" ".into()), (end..end, "\n`end_keywords".into())]
}

/// Outside a block, no attribute may follow a label, and the label may come from where a macro is used.
fn can_be_marked(file: &File, position: usize) -> bool {
    let before = file.before(position);
    let is_immediate = file.token(position + 1) == "(";
    is_immediate
        || [";", "begin", "end", "else"].contains(&before)
        || !(file.tokens[position].is_in_macro
            || before == ":"
            || file.is(position.wrapping_sub(1), Kind::Directive))
}

/// Whether the keyword is all that a macro stands for, and each use of the macro has an expression after it.
fn is_alias_of_immediate(file: &File, position: usize) -> bool {
    let is_whole_text = file.before(position.wrapping_sub(1)) == "`define"
        && file.tokens.get(position + 1).is_none_or(|next| !next.is_in_macro);
    let name = format!("`{}", file.before(position));
    let mut uses = (0..file.tokens.len()).filter(|&other| file.token(other) == name).peekable();
    is_whole_text && uses.peek().is_some() && uses.all(|other| file.token(other + 1) == "(")
}

fn around_operand_of_cast(file: &File, apostrophe: usize) -> Option<[Edit; 2]> {
    let target = apostrophe.checked_sub(1)?;
    let is_named =
        file.is(target, Kind::Word) || file.is(target, Kind::Directive) || file.token(target) == ")";
    let is_cast = is_named && file.token(apostrophe + 1) == "(" && !PLAIN_CASTS.contains(&file.token(target));
    let closing = is_cast.then(|| file.closing(apostrophe + 1))??;
    // A concatenation has no sign, and a stream may not be wrapped.
    if file.token(apostrophe + 2) == "{" {
        return None;
    }
    let start = file.tokens[apostrophe + 1].span.end;
    let end = file.tokens[closing].span.start;
    Some([(start..start, "(0: ".into()), (end..end, " :0)".into())])
}
