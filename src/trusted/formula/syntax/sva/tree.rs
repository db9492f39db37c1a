//! Reads expressions, sequences and properties into one kind of tree, by the precedences of IEEE 1800.

use itertools::Itertools;

use super::super::lexer::unquote;
use super::lexer::{Token, text_of};
use crate::support::error::{Diagnostic, Error, Result, Span};
use crate::trusted::base::deeper;
use crate::trusted::expression::{Expr, LONGEST, Name, Number, literal};
use crate::trusted::formula::{MAX_CONSTANT, spell};

/// The greatest depth of a tree.
const DEEPEST: usize = 500;

/// The operators between and after operands, from the loosest, and whether they group to the right.
const LEVELS: [(&[&str], bool); 23] = [
    (&["|->", "|=>", "#-#", "#=#"], true),
    (&["until", "s_until", "until_with", "s_until_with", "implies"], true),
    (&["iff"], true),
    (&["or"], false),
    (&["and"], false),
    (&["intersect"], false),
    (&["within"], false),
    (&["throughout"], true),
    (&["##"], false),
    (&["[*", "[+]", "[->", "[="], false),
    (&["->", "<->"], true),
    (&["?"], true),
    (&["||"], false),
    (&["&&"], false),
    (&["|"], false),
    (&["^", "~^", "^~"], false),
    (&["&"], false),
    (&["==", "!=", "===", "!==", "=", "==?", "!=?"], false),
    (&["<", "<=", ">", ">=", "inside"], false),
    (&["<<", ">>", "<<<", ">>>"], false),
    (&["+", "-"], false),
    (&["*", "/", "%", "mod"], false),
    (&["**"], false),
];

/// The `operator` of a name or a number.
pub const LEAF: &str = "";

#[derive(Clone, Debug)]
pub struct Tree<'a> {
    /// As it is spelt; for a call, the name of the function.
    pub operator: &'a str,
    pub operands: Vec<Tree<'a>>,
    pub range: Option<Range>,
    /// The name or the number, if it is a leaf.
    pub leaf: Option<Expr>,
    pub span: Span,
    pub tokens: &'a [Token<'a>],
    depth: usize,
}

/// `[first:last]`, where `last` is a parameter and an offset, a number, or nothing for `$`.
#[derive(Clone, Debug)]
pub struct Range {
    pub first: u32,
    pub last: Option<(Option<String>, i64)>,
}

impl Range {
    pub fn exactly(number: u32) -> Range {
        Range { first: number, last: Some((None, number as i64)) }
    }

    pub fn is_exactly(&self, number: u32) -> bool {
        self.first == number && self.last == Some((None, number as i64))
    }
}

pub struct Reader<'a> {
    tokens: &'a [Token<'a>],
    pub position: usize,
    /// Such as `posedge clk`, with its place.
    pub clock: Option<(String, Span)>,
    nesting: usize,
}

/// Says that something is not read, and what to write in its place.
pub fn unsupported(what: &str, span: Span, help: &str) -> Error {
    Diagnostic::new(format!("{what} is not supported in an assertion")).at(span, "").help(help).into()
}

fn level_of(operator: &str) -> Option<usize> {
    LEVELS.iter().position(|(operators, _)| operators.contains(&operator))
}

/// The level just above that of `operator`.
fn above(operator: &str) -> usize {
    level_of(operator).map_or(LEVELS.len(), |level| level + 1)
}

impl<'a> Reader<'a> {
    /// There is at least one token.
    pub fn new(tokens: &'a [Token<'a>]) -> Self {
        Reader { tokens, position: 0, clock: None, nesting: 0 }
    }

    /// Reads `( tree )`.
    pub fn in_parentheses(&mut self) -> Result<Tree<'a>> {
        self.expect("(")?;
        let tree = self.tree(0)?;
        if self.peek() == "," {
            let help = "compare with `$past` of the value, or keep it in a register of the design";
            return Err(unsupported("a local variable", self.here(), help));
        }
        self.expect(")").map(|()| tree)
    }

    fn peek(&self) -> &'a str {
        self.tokens.get(self.position).map_or("", |token| token.text)
    }

    fn here(&self) -> Span {
        self.tokens[self.position.min(self.tokens.len() - 1)].span.clone()
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Error {
        let is_last = self.position + 1 >= self.tokens.len();
        let found = if is_last { "the end of the assertion".into() } else { format!("`{}`", self.peek()) };
        Diagnostic::new(format!("expected {what}, found {found}")).at(self.here(), "").into()
    }

    /// The tree that began at the token `start`, and ends here.
    fn node(
        &self,
        start: usize,
        operator: &'a str,
        range: Option<Range>,
        operands: Vec<Tree<'a>>,
    ) -> Result<Tree<'a>> {
        let (first, last) = (&self.tokens[start].span, &self.tokens[self.position - 1].span);
        // The tokens of a named sequence stand elsewhere.
        let span = if first.start <= last.start { first.start..last.end } else { first.clone() };
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        let tokens = &self.tokens[start..self.position];
        self.allow(depth).map(|()| Tree { operator, operands, range, leaf: None, span, tokens, depth })
    }

    fn allow(&self, depth: usize) -> Result<()> {
        let error = || {
            Diagnostic::new(format!("this assertion is nested more than {DEEPEST} deep")).at(self.here(), "")
        };
        if depth > DEEPEST { Err(error().into()) } else { Ok(()) }
    }

    /// Reads operands that are joined by operators of at least this level.
    fn tree(&mut self, loosest: usize) -> Result<Tree<'a>> {
        self.nesting += 1;
        self.allow(self.nesting)?;
        let start = self.position;
        let mut tree = deeper(|| self.operand())?;
        while let Some(level) = level_of(self.peek()).filter(|&level| level >= loosest) {
            let operator = self.peek();
            self.position += 1;
            let (range, mut operands) = (self.range_after(operator)?, vec![tree]);
            match operator {
                "[*" | "[+]" | "[->" | "[=" => {}
                "inside" => operands.extend(self.expect("{").and_then(|()| self.list("}"))?),
                "?" => {
                    operands.extend([self.tree(level)?, self.expect(":").and_then(|()| self.tree(level))?])
                }
                _ => operands.push(deeper(|| self.tree(level + usize::from(!LEVELS[level].1)))?),
            }
            tree = self.node(start, if operator == "[+]" { "[*" } else { operator }, range, operands)?;
        }
        self.nesting -= 1;
        Ok(tree)
    }

    fn operand(&mut self) -> Result<Tree<'a>> {
        while self.peek() == "@" {
            self.clock()?;
        }
        let (start, word) = (self.position, self.peek());
        if word == "(" {
            return self.in_parentheses();
        }
        self.position += 1;
        let range = self.range_after(word)?;
        let operands = match word {
            "!" | "~" | "-" | "+" | "|" | "&" | "^" => vec![self.tree(LEVELS.len())?],
            "##" => vec![self.tree(above("##"))?],
            "not" | "nexttime" | "s_nexttime" => vec![self.tree(above("and"))?],
            "always" | "s_always" | "eventually" | "s_eventually" => vec![self.tree(0)?],
            "strong" | "weak" | "first_match" => vec![self.in_parentheses()?],
            "accept_on" | "reject_on" | "sync_accept_on" | "sync_reject_on" => {
                vec![self.in_parentheses()?, self.tree(0)?]
            }
            "disable" => vec![self.expect("iff").and_then(|()| self.in_parentheses())?, self.tree(0)?],
            "if" => {
                let mut operands = vec![self.in_parentheses()?, self.tree(0)?];
                operands.extend(self.eat("else").then(|| self.tree(0)).transpose()?);
                operands
            }
            "case" => return self.case(start),
            "{" => self.list("}")?,
            _ if self.peek() == "(" && (word.starts_with('$') || self.tokens[start].is_word()) => {
                self.position += 1;
                self.list(")")?
            }
            _ => {
                self.position = start;
                return self.leaf();
            }
        };
        self.node(start, word, range, operands)
    }

    /// Reads items up to `end`. An item `[low:high]` gets the operator `:`.
    fn list(&mut self, end: &str) -> Result<Vec<Tree<'a>>> {
        let mut items = Vec::new();
        while items.is_empty() || self.eat(",") {
            let start = self.position;
            items.push(if self.eat("[") {
                let ends = vec![self.tree(0)?, self.expect(":").and_then(|()| self.tree(0))?];
                self.expect("]").and_then(|()| self.node(start, ":", None, ends))?
            } else {
                self.tree(0)?
            });
        }
        self.expect(end).map(|()| items)
    }

    /// `case (e) a, b: p; default: q; endcase` is `if (e inside {a, b}) p else q`.
    fn case(&mut self, start: usize) -> Result<Tree<'a>> {
        let (subject, mut branches, mut rest) = (self.in_parentheses()?, Vec::new(), None);
        while branches.is_empty() && rest.is_none() || !self.eat("endcase") {
            if rest.is_none() && self.eat("default") {
                self.eat(":");
                rest = Some(self.tree(0)?);
            } else {
                let operands = [subject.clone()].into_iter().chain(self.list(":")?).collect();
                branches.push([self.node(start, "inside", None, operands)?, self.tree(0)?]);
            }
            self.expect(";")?;
        }
        for branch in branches.into_iter().rev() {
            rest = Some(self.node(start, "if", None, branch.into_iter().chain(rest).collect())?);
        }
        Ok(rest.expect("a case has a branch"))
    }

    /// Notes `@(posedge clk)`. One position is one tick, so there can be only one clock.
    fn clock(&mut self) -> Result<()> {
        let start = self.position;
        let length = self.tokens[start..].iter().position(|token| token.text == ")").unwrap_or(0);
        self.position += length + 1;
        let span = self.node(start, "@", None, Vec::new())?.span;
        let event = self.tokens.get(start + 2..start + length).unwrap_or_default();
        let is_edge = matches!(event, [edge, _, ..] if matches!(edge.text, "posedge" | "negedge"));
        if !is_edge || event[2..].iter().any(|token| matches!(token.text, "iff" | "or" | "," | "(")) {
            return Err(unsupported("this clock", span, "write `@(posedge clk)` or `@(negedge clk)`"));
        }
        let text = text_of(event).trim_end().to_owned();
        if self.clock.get_or_insert_with(|| (text.clone(), span.clone())).0 != text {
            return Err(unsupported("a second clock", span, "check each clock's assertions by themselves"));
        }
        Ok(())
    }

    /// A number, or a name with its members and indices.
    fn leaf(&mut self) -> Result<Tree<'a>> {
        let (start, word) = (self.position, self.peek());
        let leaf = if let Some(number) = literal(if word == "'0" { "0" } else { word }) {
            self.position += 1;
            Expr::Literal(number, if word == "'0" { "0" } else { word }.into())
        } else if word.starts_with(['\'', '`']) || word.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(unsupported(
                &format!("`{word}`"),
                self.here(),
                "write a number without sign, `x` or `z`",
            ));
        } else {
            let mut name = self.identifier()?;
            loop {
                let joint = self.peek();
                if self.eat(".") || self.eat("::") {
                    name = format!("{name}{joint}{}", self.identifier()?);
                } else if !self.eat("[") {
                    break Expr::Name(spell(&name));
                } else if let Some(part) = self.select(start, &mut name)? {
                    return Ok(part);
                }
            }
        };
        Ok(Tree { leaf: Some(leaf), ..self.node(start, LEAF, None, Vec::new())? })
    }

    fn identifier(&mut self) -> Result<String> {
        let word = self.peek();
        let name = match self.tokens.get(self.position) {
            Some(token) if token.is_word() && level_of(word).is_none() && word != "else" => word.to_owned(),
            _ if word.starts_with(['"', '“', '”', '„']) => unquote(word),
            _ if word.len() > 1 && word.starts_with('\\') => word[1..].to_owned(),
            _ => return Err(self.expected("an expression, a sequence or a property")),
        };
        self.position += 1;
        Ok(name)
    }

    /// Reads up to the `]` after a name. A plain index becomes part of the name, as in any formula.
    fn select(&mut self, start: usize, name: &mut String) -> Result<Option<Tree<'a>>> {
        let index = self.tree(0)?;
        let low = self.eat(":").then(|| self.tree(0)).transpose()?;
        self.expect("]")?;
        let whole = |leaf| Ok(Some(Tree { leaf: Some(leaf), ..self.node(start, LEAF, None, Vec::new())? }));
        match (index.linear(), low) {
            (_, Some(low)) => {
                let (high, low) = (index.count()?, low.count()?);
                if low > high || high as usize > LONGEST {
                    return Err(unsupported("this slice", index.span, "write the higher index first"));
                }
                return whole(Expr::Slice { name: spell(name), high, low });
            }
            (Some((None, number)), None) => *name += &format!("[{number}]"),
            (Some((Some(variable), 0)), None) if !variable.contains(['[', ':', ' ']) => {
                *name += &format!("[{variable}]")
            }
            _ => {
                let bit = self.node(start, "[", None, vec![index])?;
                return Ok(Some(Tree { leaf: Some(Expr::Name(spell(name))), ..bit }));
            }
        }
        Ok(None)
    }

    /// The range that follows `operator`, or that it has when none does.
    fn range_after(&mut self, operator: &str) -> Result<Option<Range>> {
        let from = |first| Range { first, last: None };
        Ok(Some(match operator {
            "[+]" => from(1),
            "[*" if self.eat("]") => from(0),
            "[*" | "[->" | "[=" => self.range()?,
            "##" if self.eat("[+]") => from(1),
            "##" if self.eat("[*") => self.expect("]").map(|()| from(0))?,
            "##" | "nexttime" | "s_nexttime" | "always" | "s_always" | "eventually" | "s_eventually"
                if self.eat("[") =>
            {
                self.range()?
            }
            "##" if self.peek() == "(" => Range::exactly(self.in_parentheses()?.count()?),
            "##" => Range::exactly(self.leaf()?.count()?),
            "nexttime" | "s_nexttime" => Range::exactly(1),
            "always" | "s_eventually" => from(0),
            "s_always" | "eventually" => return Err(self.expected("a range such as `[0:5]`")),
            _ => return Ok(None),
        }))
    }

    /// Reads `n]`, `m:n]` or `m:$]`.
    fn range(&mut self) -> Result<Range> {
        let first = self.tree(0)?.count()?;
        let last = if !self.eat(":") {
            Range::exactly(first).last
        } else if self.eat("$") {
            None
        } else {
            let end = self.tree(0)?;
            let is_in_order =
                |(name, offset): &(Option<String>, i64)| name.is_some() || *offset >= first as i64;
            let is_plain =
                |(name, _): &(Option<String>, i64)| name.iter().all(|it| !it.contains(['.', '[', ':', ' ']));
            let help = format!(
                "it is a number from {first} to {MAX_CONSTANT}, or `$`, or a parameter as in `[{first}:u+1]`"
            );
            let last = end.linear().filter(is_in_order).filter(is_plain);
            Some(
                last.ok_or_else(|| Diagnostic::new("this cannot end the range").at(end.span, "").help(help))?,
            )
        };
        self.expect("]").map(|()| Range { first, last })
    }
}

impl Tree<'_> {
    /// `self ##1 1`
    pub fn and_one_tick(self) -> Self {
        let one = Expr::constant(&Number::from_integer(1.into()));
        let one = Tree {
            operator: LEAF,
            operands: Vec::new(),
            range: None,
            leaf: Some(one),
            span: self.span.clone(),
            tokens: &[],
            depth: 1,
        };
        let (range, depth) = (Some(Range::exactly(1)), self.depth + 1);
        Tree {
            operator: "##",
            range,
            leaf: None,
            span: self.span.clone(),
            tokens: self.tokens,
            depth,
            operands: vec![self, one],
        }
    }

    /// The constant, and the one name that is added to it, if that is all.
    fn linear(&self) -> Option<(Option<String>, i64)> {
        let operands: Vec<_> =
            self.operands.iter().map(|it| deeper(|| it.linear())).collect::<Option<_>>()?;
        let (name, number) = match (self.operator, &self.leaf, &operands[..]) {
            (LEAF, Some(Expr::Name(Name { text, .. })), _) => (Some(text.clone()), 0),
            (LEAF, Some(Expr::Literal(number, _)), _) if number.is_integer() => {
                (None, number.numer().try_into().ok()?)
            }
            ("-", _, [(None, a)]) => (None, -a),
            ("-", _, [(name, a), (None, b)]) => (name.clone(), a - b),
            ("*", _, [(None, a), (None, b)]) => (None, a.checked_mul(*b)?),
            ("+", _, [(one, a), (other, b)]) => (one.iter().chain(other).at_most_one().ok()?.cloned(), a + b),
            _ => return None,
        };
        (number.unsigned_abs() <= MAX_CONSTANT.into()).then_some((name, number))
    }

    pub fn count(&self) -> Result<u32> {
        match self.linear() {
            Some((None, number @ 0..)) => Ok(number as u32),
            _ => Err(Diagnostic::new(format!("expected a number from 0 to {MAX_CONSTANT}"))
                .at(self.span.clone(), "")
                .help("a parameter can only be the upper end of a range, as in `##[1:u]`")
                .into()),
        }
    }
}
