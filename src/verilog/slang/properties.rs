//! Writes out the sequences and properties of slang's tree, in which their names and arguments are already
//! replaced. Each expression in them gets its gates, with the widths and the scope that it has in the sources.

use itertools::Itertools;

use super::reader::Reader;
use super::tree::{Node, Result, unsupported};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::formula::meaning_in;
use crate::verilog::temporal::Piece;

/// What slang calls each operator, and how it is written.
const OPERATORS: [(&str, &str); 25] = [
    ("And", "and"),
    ("Or", "or"),
    ("Intersect", "intersect"),
    ("Throughout", "throughout"),
    ("Within", "within"),
    ("Iff", "iff"),
    ("Until", "until"),
    ("SUntil", "s_until"),
    ("UntilWith", "until_with"),
    ("SUntilWith", "s_until_with"),
    ("Implies", "implies"),
    ("OverlappedImplication", "|->"),
    ("NonOverlappedImplication", "|=>"),
    ("OverlappedFollowedBy", "#-#"),
    ("NonOverlappedFollowedBy", "#=#"),
    ("Not", "not"),
    ("NextTime", "nexttime"),
    ("SNextTime", "s_nexttime"),
    ("Always", "always"),
    ("SAlways", "s_always"),
    ("Eventually", "eventually"),
    ("SEventually", "s_eventually"),
    ("Consecutive", "[*"),
    ("GoTo", "[->"),
    ("Nonconsecutive", "[="),
];

/// The operators of expressions, as far as the name of a signal shows them.
const SIGNS: [(&str, &str); 16] = [
    ("LogicalNot", "!"),
    ("BitwiseNot", "~"),
    ("BitwiseOr", "|"),
    ("LogicalAnd", "&&"),
    ("LogicalOr", "||"),
    ("BinaryAnd", "&"),
    ("BinaryOr", "|"),
    ("BinaryXor", "^"),
    ("Equality", "=="),
    ("Inequality", "!="),
    ("LessThan", "<"),
    ("LessThanEqual", "<="),
    ("GreaterThan", ">"),
    ("GreaterThanEqual", ">="),
    ("Add", "+"),
    ("Subtract", "-"),
];
const LONGEST_NAME: usize = 60;

fn operator(name: &str) -> Result<&'static str> {
    meaning_in(&OPERATORS, name).map_or_else(|| unsupported(format!("the operator `{name}`")), Ok)
}

/// Such as `2` or `1:$`.
fn range(node: Node<'_>) -> String {
    ["min", "max"].map(|end| node.child(end).0.to_string().replace('"', "")).into_iter().dedup().join(":")
}

/// An expression without spaces. It is only a name, so what is rare may be left out.
fn words(node: Node<'_>) -> String {
    let part = |field| deeper(|| words(node.child(field)));
    let sign = meaning_in(&SIGNS, node.text("op"));
    match (node.kind(), sign) {
        ("NamedValue" | "HierarchicalValue", _) => {
            node.link("symbol").map_or("_", |(_, name)| name).to_owned()
        }
        ("IntegerLiteral", _) => node.text("value").to_owned(),
        ("Conversion", _) => part("operand"),
        ("ElementSelect", _) => format!("{}[{}]", part("value"), part("selector")),
        ("MemberAccess", _) => {
            format!("{}.{}", part("value"), node.link("member").map_or("_", |(_, name)| name))
        }
        ("UnaryOp", Some(sign)) => format!("{sign}{}", part("operand")),
        ("BinaryOp", Some(sign)) => format!("({}{sign}{})", part("left"), part("right")),
        ("Call", _) => {
            let arguments = node.list("arguments").into_iter().map(|it| deeper(|| words(it))).join(",");
            format!("{}({arguments})", node.text("subroutine").rsplit(' ').next().unwrap_or_default())
        }
        _ => "_".to_owned(),
    }
}

/// The pieces of one statement so far, and the clocks that it has named.
pub struct Written<'c> {
    pub pieces: Vec<Piece>,
    pub clocks: &'c mut Vec<Lit>,
}

impl Written<'_> {
    fn text(&mut self, text: impl AsRef<str>) {
        self.pieces.push(text.as_ref().into());
    }
}

impl<'t> Reader<'t, '_> {
    pub fn write_property(&mut self, node: Node<'t>, out: &mut Written<'_>) -> Result<()> {
        self.wiring.gates.budget.check()?;
        let (inner, repetition) = (node.child("expr"), node.optional("repetition"));
        match node.kind() {
            _ if !node.list("matchItems").is_empty() || !inner.list("localVars").is_empty() => {
                return unsupported("a local variable");
            }
            "Simple" if inner.flag("isRecursiveProperty") => return unsupported("recursion"),
            "Simple" if inner.kind() == "AssertionInstance" => {
                self.write_operand(inner.child("body"), out)?
            }
            "Simple" => self.write_truth(inner, out)?,
            "SequenceWithMatch" => self.write_operand(inner, out)?,
            "SequenceConcat" => self.write_delays(&node.list("elements"), out)?,
            "Clocking" if node.child("clocking").optional("iff").is_some() => {
                return unsupported("a clock with `iff`");
            }
            "Clocking" => {
                out.clocks.extend(self.edges(node.child("clocking"))?);
                self.write_operand(inner, out)?;
            }
            "Unary" => {
                out.text(operator(node.text("op"))?);
                out.text(node.optional("min").map_or(" ".into(), |_| format!(" [{}] ", range(node))));
                self.write_operand(inner, out)?;
            }
            "Binary" => {
                self.write_operand(node.child("left"), out)?;
                out.text(format!(" {} ", operator(node.text("op"))?));
                self.write_operand(node.child("right"), out)?;
            }
            "FirstMatch" | "StrongWeak" => {
                let is_first = node.kind() == "FirstMatch";
                out.text(format!("{}(", if is_first { "first_match" } else { node.text("strength") }));
                deeper(|| self.write_property(if is_first { node.child("seq") } else { inner }, out))?;
                out.text(")");
            }
            "Abort" | "DisableIff" => {
                let is_abort = node.kind() == "Abort";
                out.text(if is_abort {
                    format!("{}_on (", node.text("action"))
                } else {
                    "disable iff (".into()
                });
                self.write_truth(node.child("condition"), out)?;
                out.text(") ");
                self.write_operand(inner, out)?;
            }
            "Conditional" => {
                out.text("if (");
                self.write_truth(node.child("condition"), out)?;
                out.text(") ");
                self.write_operand(node.child("if"), out)?;
                self.write_else(node.optional("else"), out)?;
            }
            "Case" => self.write_case(node, out)?,
            other => return unsupported(format!("a property of the kind `{other}`")),
        }
        if let Some(repetition) = repetition {
            out.text(format!("{}{}]", operator(repetition.kind())?, range(repetition)));
        }
        Ok(())
    }

    /// In parentheses, unless it is one expression with any repetition.
    fn write_operand(&mut self, node: Node<'t>, out: &mut Written<'_>) -> Result<()> {
        let is_bare = node.kind() == "Simple"
            && (node.optional("repetition").is_none() || node.child("expr").kind() != "AssertionInstance");
        out.text(if is_bare { "" } else { "(" });
        deeper(|| self.write_property(node, out))?;
        out.text(if is_bare { "" } else { ")" });
        Ok(())
    }

    pub fn write_truth(&mut self, expression: Node<'t>, out: &mut Written<'_>) -> Result<()> {
        let bits = self.sampled(expression)?;
        let words: String =
            words(expression).chars().filter(|it| !it.is_whitespace()).take(LONGEST_NAME).collect();
        let name = if words.starts_with('(') && words.ends_with(')') { words } else { format!("({words})") };
        out.pieces.push(Piece::Truth(self.aig().any(bits), format!("{}{name}", self.process.scope.prefix)));
        Ok(())
    }

    fn write_delays(&mut self, elements: &[Node<'t>], out: &mut Written<'_>) -> Result<()> {
        for (index, &element) in elements.iter().enumerate() {
            let (space, range) = (if index == 0 { "" } else { " " }, range(element));
            out.text(match range.as_str() {
                "0" if index == 0 => String::new(),
                _ if range.contains(':') => format!("{space}##[{range}] "),
                _ => format!("{space}##{range} "),
            });
            self.write_operand(element.child("sequence"), out)?;
        }
        Ok(())
    }

    fn write_else(&mut self, otherwise: Option<Node<'t>>, out: &mut Written<'_>) -> Result<()> {
        otherwise.map_or(Ok(()), |otherwise| {
            out.text(" else ");
            self.write_operand(otherwise, out)
        })
    }

    /// As a chain of `if`. The tree does not widen the labels, so none may have a sign to extend.
    fn write_case(&mut self, node: Node<'t>, out: &mut Written<'_>) -> Result<()> {
        let (subject, items) = (node.child("expr"), node.list("items"));
        let value = self.sampled(subject)?;
        for (index, item) in items.iter().enumerate() {
            let mut matches = Lit::FALSE;
            for label in item.list("expressions") {
                let bits = self.sampled(label)?;
                if bits.len() != value.len() && self.types.of(subject)?.is_signed {
                    return unsupported("a `case` of a signed value and labels of another width");
                }
                let pairs = value.iter().zip_longest(&bits).map(|pair| pair.or(&Lit::FALSE, &Lit::FALSE));
                let differences = pairs.map(|(&a, &b)| self.aig().xor(a, b)).collect_vec();
                let differs = self.aig().any(differences);
                matches = self.aig().or(matches, !differs);
            }
            let name = format!("{}case({}).{}", self.process.scope.prefix, words(subject), index + 1);
            out.text(if index == 0 { "if (" } else { " else if (" });
            out.pieces.push(Piece::Truth(matches, name.replace(char::is_whitespace, "")));
            out.text(") ");
            self.write_operand(item.child("body"), out)?;
        }
        match node.optional("defaultCase") {
            Some(only) if items.is_empty() => self.write_operand(only, out),
            otherwise => self.write_else(otherwise, out),
        }
    }
}
