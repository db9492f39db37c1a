//! The syntax of FRET's formulas, which is close to that of SMV, and of its definitions, which are in Lustre.
//!
//! Neither tells truth values from numbers, so one tree holds both. The two differ in what `->` means, and in
//! which words are operators.

use crate::trusted::base::deeper;
use crate::trusted::expression::{Comparator, Operator, literal};
use crate::trusted::formula::{
    Bound, Comparison, Connective, Direction, Id, MAX_CONSTANT, Node, Quantifier, Temporal, Window,
};

/// Why a requirement or a definition cannot be read.
pub type Reason = String;

const MOST_LEVELS: usize = 300;
const TOO_DEEP: &str = "it is nested too deeply";
/// Each stands before its prefixes.
const SIGNS: [&str; 8] = ["<->", "<=>", "->", "=>", "<=", ">=", "!=", "<>"];
/// An operand that is yet to be filled in.
pub const HOLE: Id = Id(0);

/// How tightly the operators bind.
mod level {
    pub const ARROW: u8 = 1;
    pub const IMPLIES: u8 = 2;
    pub const OR: u8 = 3;
    pub const AND: u8 = 4;
    pub const UNTIL: u8 = 5;
    pub const COMPARE: u8 = 6;
    pub const SUM: u8 = 7;
    pub const PRODUCT: u8 = 8;
    pub const SIGN: u8 = 9;
}

#[derive(Debug)]
pub struct Term {
    pub head: Head,
    pub operands: Vec<Term>,
    height: usize,
}

#[derive(Debug)]
pub enum Head {
    /// As it is spelt.
    Number(String),
    Name(String),
    Call(String),
    /// An operator of the logic, with holes for its operands.
    Logic(Node),
    Compare(Comparator),
    Arithmetic(Operator),
    Negate,
    Power,
    /// Lustre's `pre x`.
    Previous,
    /// Lustre's `a -> b`, which is `a` at the first position and `b` later.
    Arrow,
    /// A condition, and two alternatives.
    If,
}

impl Term {
    fn new(head: Head, operands: Vec<Term>) -> Result<Term, Reason> {
        let height = 1 + operands.iter().map(|operand| operand.height).max().unwrap_or(0);
        if height > MOST_LEVELS { Err(TOO_DEEP.into()) } else { Ok(Term { head, operands, height }) }
    }
}

pub fn of_formula(text: &str) -> Result<Term, Reason> {
    Parser { tokens: tokens(text), next: 0, depth: 0, is_lustre: false }.whole()
}

pub fn of_definition(text: &str) -> Result<Term, Reason> {
    let tokens = tokens(text.trim_end().trim_end_matches(';'));
    Parser { tokens, next: 0, depth: 0, is_lustre: true }.whole()
}

pub fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let word = |text: &str| text.find(|it| !is_in_word(it)).unwrap_or(text.len());
        let mut length =
            SIGNS.iter().find(|&sign| rest.starts_with(sign)).map_or(word(rest), |sign| sign.len());
        // The sign of an exponent, as in `1e-3`.
        if first.is_ascii_digit()
            && rest[..length].ends_with(['e', 'E'])
            && rest[length..].starts_with(['+', '-'])
        {
            length += 1 + word(&rest[length + 1..]);
        }
        let (token, after) = rest.split_at(length.max(first.len_utf8()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

/// `operator` from step `first` to step `last`.
pub fn within(operator: Node, first: u32, last: u32) -> Result<Node, Reason> {
    if first > last || last > MAX_CONSTANT {
        return Err(format!("the steps from {first} to {last} are no window of at most {MAX_CONSTANT}"));
    }
    let bound = Bound { comparison: Comparison::AtMost, param: None, offset: last.into() };
    Ok(operator.within(Window { first: Some(first), bound }))
}

struct Parser<'a> {
    tokens: Vec<&'a str>,
    next: usize,
    depth: usize,
    is_lustre: bool,
}

impl<'a> Parser<'a> {
    fn whole(mut self) -> Result<Term, Reason> {
        let term = self.term(0)?;
        if self.peek().is_empty() { Ok(term) } else { Err(self.expected("an operator")) }
    }

    /// At the end, it is empty.
    fn peek(&self) -> &'a str {
        self.tokens.get(self.next).copied().unwrap_or_default()
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &str) -> Result<(), Reason> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> Reason {
        match self.peek() {
            "" => format!("it ends where {what} should follow"),
            found => format!("it has `{found}` where {what} should stand"),
        }
    }

    /// Reads operands that are joined by operators of at least this level.
    fn term(&mut self, loosest: u8) -> Result<Term, Reason> {
        self.depth += 1;
        if self.depth > MOST_LEVELS {
            return Err(TOO_DEEP.into());
        }
        let mut left = deeper(|| self.operand())?;
        while let Some((mut head, level)) = self.infix().filter(|(_, level)| *level >= loosest) {
            self.next += 1;
            if let Head::Logic(operator @ Node::Temporal(..)) = head {
                head = Head::Logic(self.windowed(operator)?);
            }
            let groups_right = self.is_lustre && level <= level::IMPLIES;
            let right = self.term(if groups_right { level } else { level + 1 })?;
            // FRET's parsers disagree with each other on these.
            let is_chain = self.infix().is_some_and(|(_, next)| next == level);
            if is_chain && [level::IMPLIES, level::UNTIL, level::COMPARE].contains(&level) {
                return Err(format!("only parentheses could say how its `{}` groups", self.peek()));
            }
            left = Term::new(head, vec![left, right])?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn infix(&self) -> Option<(Head, u8)> {
        let logic = |connective, level| (Head::Logic(Node::Binary(connective, HOLE, HOLE)), level);
        let temporal = |operator| (Head::Logic(Node::Temporal(operator, HOLE, HOLE)), level::UNTIL);
        let compare = |comparator| (Head::Compare(comparator), level::COMPARE);
        Some(match (self.peek(), self.is_lustre) {
            ("->", true) => (Head::Arrow, level::ARROW),
            ("->" | "=>", _) => logic(Connective::Implies, level::IMPLIES),
            ("<->" | "<=>", false) => logic(Connective::Iff, level::IMPLIES),
            ("|", false) | ("or", true) => logic(Connective::Or, level::OR),
            ("xor" | "XOR", _) => logic(Connective::Xor, level::OR),
            ("&", false) | ("and", true) => logic(Connective::And, level::AND),
            ("U", false) => temporal(Temporal::Until),
            ("V", false) => temporal(Temporal::Release),
            ("S", false) => temporal(Temporal::Since),
            ("T", false) => temporal(Temporal::Trigger),
            ("=", _) => compare(Comparator::Equal),
            ("!=" | "<>", _) => compare(Comparator::Unequal),
            ("<", _) => compare(Comparator::Less),
            ("<=", _) => compare(Comparator::AtMost),
            (">", _) => compare(Comparator::Greater),
            (">=", _) => compare(Comparator::AtLeast),
            ("+", _) => (Head::Arithmetic(Operator::Add), level::SUM),
            ("-", _) => (Head::Arithmetic(Operator::Subtract), level::SUM),
            ("*", _) => (Head::Arithmetic(Operator::Multiply), level::PRODUCT),
            ("/", _) => (Head::Arithmetic(Operator::Divide), level::PRODUCT),
            ("mod", _) => (Head::Arithmetic(Operator::Remainder), level::PRODUCT),
            ("^", false) => (Head::Power, level::SIGN),
            _ => return None,
        })
    }

    fn operand(&mut self) -> Result<Term, Reason> {
        let token = self.peek();
        if !token.starts_with(is_in_word) && !["(", "-", "!", "~"].contains(&token) {
            return Err(self.expected("an operand"));
        }
        self.next += 1;
        let (head, operands) = match (token, self.is_lustre) {
            ("(", _) => {
                let inner = self.term(0)?;
                return self.expect(")").map(|()| inner);
            }
            ("-", _) => (Head::Negate, vec![self.term(level::SIGN)?]),
            ("!" | "~", _) | ("not", true) => {
                (Head::Logic(Node::Not(HOLE)), vec![self.term(level::COMPARE)?])
            }
            ("pre", true) => (Head::Previous, vec![self.term(level::SIGN)?]),
            ("if", true) => (Head::If, self.alternatives()?),
            ("TRUE" | "true", _) => (Head::Logic(Node::Const(true)), Vec::new()),
            ("FALSE" | "false", _) => (Head::Logic(Node::Const(false)), Vec::new()),
            _ if token.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
                literal(token).ok_or_else(|| format!("`{token}` is no number"))?;
                (Head::Number(token.into()), Vec::new())
            }
            _ => match self.prefix(token)? {
                Some(operator) => (Head::Logic(operator), vec![self.term(level::COMPARE)?]),
                None if self.eat("(") => (Head::Call(token.into()), self.arguments()?),
                None => (Head::Name(token.into()), Vec::new()),
            },
        };
        Term::new(head, operands)
    }

    /// The temporal operator that `word` is. Where no operand follows, it is a variable.
    fn prefix(&mut self, word: &str) -> Result<Option<Node>, Reason> {
        let next = self.peek();
        if self.is_lustre || !(next.starts_with(is_in_word) || ["(", "[", "!", "~"].contains(&next)) {
            return Ok(None);
        }
        let (quantifier, direction) = match word {
            "X" => return Ok(Some(Node::Next(1, HOLE))),
            "Y" => return Ok(Some(Node::Previous(1, HOLE))),
            "Z" => return Ok(Some(Node::WeakPrevious(1, HOLE))),
            "F" => (Quantifier::Exists, Direction::Future),
            "G" => (Quantifier::Forall, Direction::Future),
            "O" => (Quantifier::Exists, Direction::Past),
            "H" => (Quantifier::Forall, Direction::Past),
            _ => return Ok(None),
        };
        self.windowed(Node::Scan(quantifier, direction, None, HOLE)).map(Some)
    }

    /// Reads the `[2,5]`, `[<=5]`, `[<5]` or `[=5]` that may follow `operator`.
    fn windowed(&mut self, operator: Node) -> Result<Node, Reason> {
        if !self.eat("[") {
            return Ok(operator);
        }
        let bounded = if self.eat("<=") {
            within(operator, 0, self.steps()?)?
        } else if self.eat("<") {
            let bound = Bound { comparison: Comparison::Less, param: None, offset: self.steps()?.into() };
            operator.within(Window { first: None, bound })
        } else if self.eat("=") {
            let steps = self.steps()?;
            within(operator, steps, steps)?
        } else {
            let first = self.steps()?;
            self.expect(",")?;
            within(operator, first, self.steps()?)?
        };
        self.expect("]").map(|()| bounded)
    }

    /// A sum of numbers, as in `5+1`.
    fn steps(&mut self) -> Result<u32, Reason> {
        let mut sum = 0;
        loop {
            let steps = self.peek().parse().ok().filter(|&steps: &u32| steps <= MAX_CONSTANT - sum);
            sum += steps.ok_or_else(|| self.expected(&format!("a whole number up to {MAX_CONSTANT}")))?;
            self.next += 1;
            if !self.eat("+") {
                return Ok(sum);
            }
        }
    }

    /// Reads what follows `(`.
    fn arguments(&mut self) -> Result<Vec<Term>, Reason> {
        let mut arguments = vec![self.term(0)?];
        while self.eat(",") {
            arguments.push(self.term(0)?);
        }
        self.expect(")").map(|()| arguments)
    }

    /// Reads what follows `if`.
    fn alternatives(&mut self) -> Result<Vec<Term>, Reason> {
        let condition = self.term(0)?;
        self.expect("then")?;
        let first = self.term(0)?;
        self.expect("else")?;
        Ok(vec![condition, first, self.term(0)?])
    }
}
