//! The header of an automaton, up to `--BODY--`.
//!
//! Items come in any order, but `Start:` is checked against `States:`, and `Alias:` against `AP:`. So
//! the places of those two are kept, to be read when the rest is known.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::scanner::Scanner;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::base::Interner;

const SUPPORTED: &str = "a model's acceptance is `t`, Büchi or generalized Büchi: `Inf(0) & Inf(1) & ...`";

pub struct Header<'a> {
    /// The number of states declared, or `u32::MAX`. Nothing is allocated on its word.
    pub states: u32,
    pub initial: Vec<u32>,
    pub props: Interner<String>,
    /// The place of each alias.
    pub aliases: Vec<Scanner<'a>>,
    pub acceptance: Acceptance,
}

pub struct Acceptance {
    /// The number of acceptance sets declared.
    pub sets: u32,
    /// The set that each fairness condition asks for; `None` stands for `f`, which no edge meets.
    pub conditions: Interner<Option<u32>>,
}

impl<'a> Header<'a> {
    pub fn read(scanner: &mut Scanner<'a>, budget: &Budget) -> Result<Self> {
        scanner.expect("HOA:")?;
        if !matches!(scanner.word(), "v1" | "v1.1") {
            return Err(scanner.expected("the version `v1` or `v1.1`"));
        }
        scanner.take_word();
        let (mut states, mut props, mut acceptance) = (u32::MAX, Interner::default(), None);
        let (mut starts, mut aliases) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::from_iter(["HOA:"]);
        while scanner.word().ends_with(':') && scanner.word() != "State:" {
            budget.check()?;
            let start = *scanner;
            match scanner.take_word() {
                "Start:" => {
                    starts.push(*scanner);
                    scanner.state(states)?;
                }
                "Alias:" => aliases.push(skip_values(scanner)?),
                // By the format's rule, an item in lower case does not affect the meaning.
                item if !item.starts_with(char::is_uppercase) => _ = skip_values(scanner)?,
                item if !seen.insert(item) => {
                    return Err(start.error(format!("`{item}` is repeated")).into());
                }
                "States:" => states = scanner.number("the number of states")?,
                "AP:" => props = read_props(scanner)?,
                "Acceptance:" => acceptance = Some(Acceptance::read(scanner)?),
                item => {
                    let error = start.error(format!("the header item `{item}` is not supported"));
                    return Err(error.help("its capital letter says that it affects the meaning").into());
                }
            }
        }
        let body = *scanner;
        end_of_item(scanner)?;
        scanner.expect("--BODY--")?;
        let Some(acceptance) = acceptance else {
            let error = body.error("the header lacks `Acceptance:`");
            return Err(error.help("to count every path as fair, add `Acceptance: 0 t`").into());
        };
        if starts.is_empty() {
            let error = body.error("the model has no initial state");
            return Err(error.help("name one in the header, as in `Start: 0`").into());
        }
        let initial = starts.into_iter().map(|mut start| start.state(states));
        let initial = initial.process_results(|states| states.unique().collect())?;
        Ok(Header { states, initial, props, aliases, acceptance })
    }
}

impl Acceptance {
    /// Only conjunctions are accepted, so parentheses need only balance.
    fn read(scanner: &mut Scanner) -> Result<Self> {
        let sets = scanner.number("the number of acceptance sets")?;
        let refuse = |at: &Scanner, what| at.error(format!("{what} is not supported")).help(SUPPORTED).into();
        let (mut conditions, mut depth) = (Interner::default(), 0_usize);
        loop {
            while scanner.eat("(") {
                depth += 1;
            }
            let start = *scanner;
            match scanner.take_word() {
                "t" => {}
                "f" => _ = conditions.insert(None),
                "Fin" => {
                    return Err(refuse(&start, "acceptance with `Fin` (co-Büchi, Rabin, Streett, parity)"));
                }
                "Inf" => {
                    scanner.expect("(")?;
                    if scanner.peek() == Some(b'!') {
                        return Err(refuse(scanner, "acceptance with a complemented set, `Inf(!x)`,"));
                    }
                    conditions.insert(Some(scanner.index("an acceptance set", sets, "Acceptance:")?));
                    scanner.expect(")")?;
                }
                _ => return Err(start.expected("`Inf`, `t` or `f`")),
            }
            while depth > 0 && scanner.eat(")") {
                depth -= 1;
            }
            match scanner.peek() {
                Some(b'&') => scanner.advance(1),
                Some(b'|') => return Err(refuse(scanner, "acceptance with a disjunction")),
                _ if depth > 0 => return Err(scanner.expected("`&` or `)`")),
                _ => return Ok(Acceptance { sets, conditions }),
            }
        }
    }
}

fn read_props(scanner: &mut Scanner) -> Result<Interner<String>> {
    let start = *scanner;
    let count = scanner.number("the number of propositions")?;
    let mut props = Interner::default();
    while let (place, Some(name)) = (*scanner, scanner.string()?) {
        if let Some(name) = props.replace(name) {
            return Err(place.error(format!("`AP:` lists `{name}` twice")).into());
        }
    }
    end_of_item(scanner)?;
    if props.len() != count as usize {
        return Err(start.error(format!("`AP:` declares {count}, but names {}", props.len())).into());
    }
    Ok(props)
}

/// Steps over the values of an item, and returns their place.
fn skip_values<'a>(scanner: &mut Scanner<'a>) -> Result<Scanner<'a>> {
    let start = *scanner;
    while !ends_item(scanner) {
        match scanner.peek() {
            Some(b'!' | b'&' | b'|' | b'(' | b')') => scanner.advance(1),
            _ if scanner.string()?.is_some() || !scanner.take_word().is_empty() => {}
            _ => end_of_item(scanner)?,
        }
    }
    Ok(start)
}

/// Checks that the next item, or a marker such as `--BODY--`, begins here.
pub fn end_of_item(scanner: &Scanner) -> Result<()> {
    if ends_item(scanner) { Ok(()) } else { Err(scanner.expected("a header item or `--BODY--`")) }
}

fn ends_item(scanner: &Scanner) -> bool {
    scanner.word().ends_with(':') || scanner.word().starts_with("--")
}
