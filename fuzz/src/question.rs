//! Well-formed formulas, traces and models, made from a fuzzer's bytes.

use arbitrary::{Arbitrary, Result, Unstructured};
use phs_sat::{Aim, Deadlock, Model, Options, Outcome};
use serde_json::json;

use crate::accepted;

const PARAMETERS: [&str; 3] = ["u", "v", "w"];

/// Model checking if there is a model, and else satisfiability.
#[derive(Debug)]
pub struct Question {
    pub formula: String,
    pub model: Option<String>,
    pub aim: Aim,
    pub deadlock: Deadlock,
}

impl Question {
    /// Nothing if the question is refused, as when a parameter is used both ways.
    pub fn ask(&self, mut options: Options) -> Option<Outcome> {
        (options.aim, options.deadlock) = (self.aim.clone(), Some(self.deadlock));
        accepted(match &self.model {
            Some(text) => {
                Model::parse(text).and_then(|model| phs_sat::check(&model, &self.formula, &options))
            }
            None => phs_sat::sat(&self.formula, &options),
        })
    }
}

impl Arbitrary<'_> for Question {
    fn arbitrary(bytes: &mut Unstructured<'_>) -> Result<Self> {
        let aim = bytes.choose(&[Aim::Any, Aim::Optimum(Vec::new()), Aim::Pareto])?.clone();
        let deadlock = *bytes.choose(&[Deadlock::Ignore, Deadlock::Loop])?;
        let formula = formula(bytes, 4)?;
        let model = match bytes.int_in_range(0..=2)? {
            0 => None,
            1 => Some(graph(bytes)?),
            _ => Some(circuit(bytes)?),
        };
        Ok(Question { formula, model, aim, deadlock })
    }
}

/// A formula over `p` and `q`.
pub fn formula(bytes: &mut Unstructured<'_>, depth: usize) -> Result<String> {
    const RELATIONS: &str = "A Abar L Lbar B Bbar Bbarw E Ebar Ebarw D Dbar O Obar";
    let operand = |bytes: &mut Unstructured<'_>| formula(bytes, depth - 1);
    Ok(match if depth == 0 { 0 } else { bytes.int_in_range(0..=9)? } {
        0 => word(bytes, "p q !p !q true false")?.to_owned(),
        1 => format!("len{}", bound(bytes)?),
        2 => format!("{}({})", word(bytes, "! X X[2] X[6] Y Y[5] Z F G O H left right")?, operand(bytes)?),
        3 => format!("{}{}({})", word(bytes, "F G O H")?, window(bytes)?, operand(bytes)?),
        4 | 5 => {
            let (brackets, relation) = (word(bytes, "<#> [#]")?, word(bytes, RELATIONS)?);
            let bound = if bytes.arbitrary()? { bound(bytes)? } else { String::new() };
            format!("{}{bound}({})", brackets.replace('#', relation), operand(bytes)?)
        }
        9 => format!(
            "({}) {}{} ({})",
            operand(bytes)?,
            word(bytes, "U R S T")?,
            window(bytes)?,
            operand(bytes)?
        ),
        _ => {
            let operator = word(bytes, "& & | | -> <-> xor U R W M S T")?;
            format!("({}) {operator} ({})", operand(bytes)?, operand(bytes)?)
        }
    })
}

/// The parameters of a formula that was made here.
pub fn parameters(formula: &str) -> impl Iterator<Item = &'static str> {
    let follows = move |name| ['<', '>', '='].iter().any(|sign| formula.contains(&format!("{sign}{name}")));
    PARAMETERS.into_iter().filter(move |name| follows(*name))
}

fn bound(bytes: &mut Unstructured<'_>) -> Result<String> {
    Ok(if bytes.arbitrary()? {
        format!(
            "{{{}{}{}}}",
            word(bytes, "<= < > >=")?,
            bytes.choose(&PARAMETERS)?,
            bytes.choose(&["", "+1", "-1"])?
        )
    } else {
        format!("{{{}{}}}", word(bytes, "<= < > >= =")?, constant(bytes)?)
    })
}

fn window(bytes: &mut Unstructured<'_>) -> Result<String> {
    if bytes.ratio(3, 4)? {
        return bound(bytes);
    }
    let first = constant(bytes)?;
    Ok(format!("[{first},{}]", first + constant(bytes)?))
}

/// The larger ones are counted in binary, and a window that begins so late has counters of its own.
fn constant(bytes: &mut Unstructured<'_>) -> Result<u32> {
    bytes.choose(&[0, 1, 2, 3, 4, 5, 7, 12]).copied()
}

fn word(bytes: &mut Unstructured<'_>, words: &'static str) -> Result<&'static str> {
    bytes.choose(&words.split(' ').collect::<Vec<_>>()).copied()
}

/// A trace over `p` and `q`.
pub fn trace(bytes: &mut Unstructured<'_>) -> Result<String> {
    let mut letters =
        |least| some(bytes, least, 4, |bytes| word(bytes, "1; p; q; p&q;")).map(|all| all.concat());
    Ok(format!("{}cycle{{{}}}", letters(0)?, letters(1)?))
}

fn graph(bytes: &mut Unstructured<'_>) -> Result<String> {
    let size = bytes.int_in_range(1..=6)?;
    let names = |bytes: &mut Unstructured<'_>, least| {
        some(bytes, least, 3, |bytes| Ok(format!("s{}", bytes.choose_index(size)?)))
    };
    let mut states = Vec::new();
    for state in 0..size {
        let labels = *bytes.choose(&[&[][..], &["p"], &["q"], &["p", "q"]])?;
        states.push(json!({"name": format!("s{state}"), "labels": labels, "next": names(bytes, 0)?}));
    }
    let (initial, fair) = (names(bytes, 1)?, some(bytes, 0, 2, |bytes| names(bytes, 1))?);
    Ok(json!({"props": ["p", "q"], "initial": initial, "fair": fair, "states": states}).to_string())
}

/// ASCII AIGER with two inputs, and the outputs `p` and `q`.
fn circuit(bytes: &mut Unstructured<'_>) -> Result<String> {
    let (latches, gates) = (bytes.int_in_range(0..=4)?, bytes.int_in_range(0..=6)?);
    let (constraints, fair) = (bytes.int_in_range(0..=1)?, bytes.int_in_range(0..=2)?);
    let nodes = 2 + latches + gates;
    let mut text = format!("aag {nodes} 2 {latches} 2 {gates} 0 {constraints} 0 {fair}\n2\n4\n");
    for node in 3..3 + latches {
        text += &format!(
            "{} {} {}\n",
            2 * node,
            bytes.choose_index(2 * nodes + 2)?,
            bytes.choose(&[0, 1, 2 * node])?
        );
    }
    for _ in 0..2 + constraints + fair {
        text += &format!("{}\n", bytes.choose_index(2 * nodes + 2)?);
    }
    for node in 3 + latches..=nodes {
        text +=
            &format!("{} {} {}\n", 2 * node, bytes.choose_index(2 * node)?, bytes.choose_index(2 * node)?);
    }
    Ok(text + "o0 p\no1 q\n")
}

fn some<T>(
    bytes: &mut Unstructured<'_>,
    least: usize,
    most: usize,
    one: impl Fn(&mut Unstructured<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    (0..bytes.int_in_range(least..=most)?).map(|_| one(bytes)).collect()
}
