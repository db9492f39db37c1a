//! Reads a model in JSON: named states, each with its labels and successors.
//!
//! Keys come in any order and a state may be used before it is listed. So the first pass checks the
//! syntax and numbers the states, and the second returns to each list to look its names up.

mod cursor;
#[cfg(test)]
mod tests;

use itertools::{Itertools, izip};

use self::cursor::{Cursor, Name};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result, Span};
use crate::support::suggest::nearest;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::formula::Atom;
use crate::trusted::model::graph::{Graph, Label};

/// The states are numbered in the order listed. Each has one move, which carries its label.
pub fn read(text: &str, budget: &Budget) -> Result<Graph> {
    if u32::try_from(text.len()).is_err() {
        return Err(Error::input("a JSON model must be smaller than 4 GiB"));
    }
    let outline = Outline::read(Cursor::new(text, budget))?;
    let mut graph = Graph { conditions: outline.fair.len(), ..Graph::default() };
    let mut props = outline.declared_props()?;
    graph.initial = outline.initial_states()?;
    graph.edges.states = vec![0..0; outline.states.list.len()];
    let mut targets = Vec::new();
    for (number, name, state, marks) in
        izip!(0.., &outline.states.names, &outline.states.list, outline.marks()?)
    {
        let label = outline.label(state, &mut props)?;
        state.next.clone().names(|target| {
            targets.push(outline.number(&target, || format!("`{name}` has an edge to"))?);
            Ok(())
        })?;
        let (label, marks) = (intern(&mut graph.labels, label), intern(&mut graph.marks, marks));
        graph.edges.add(number, label, marks, targets.drain(..));
    }
    graph.props = props.iter().map(|name| Atom::read(name)).collect();
    graph.names = outline.states.names.into_iter().collect();
    Ok(graph)
}

/// What the first pass finds: the states, and the place of each list of names.
struct Outline<'a> {
    props: Option<Cursor<'a>>,
    initial: Cursor<'a>,
    fair: Vec<Cursor<'a>>,
    states: States<'a>,
}

#[derive(Default)]
struct States<'a> {
    /// Every edge is looked up here. Copies lie closer together in memory than the names in the text.
    names: Interner<String>,
    list: Vec<State<'a>>,
}

struct State<'a> {
    /// Where its name stands.
    span: Span,
    labels: Cursor<'a>,
    next: Cursor<'a>,
}

impl<'a> Outline<'a> {
    fn read(mut cursor: Cursor<'a>) -> Result<Self> {
        let start = cursor.here();
        let (mut props, mut initial, mut fair, mut states) = (None, None, Vec::new(), None);
        cursor.object(["props", "initial", "fair", "states"], |cursor, key| {
            match key {
                "props" => props = Some(cursor.skip_names()?),
                "initial" => initial = Some(cursor.skip_names()?),
                "fair" => cursor.list(|cursor| cursor.skip_names().map(|set| fair.push(set)))?,
                _ => {
                    let states = states.insert(States::default());
                    cursor.list(|cursor| add_state(cursor, states))?;
                }
            }
            Ok(())
        })?;
        cursor.end()?;
        let states = states.ok_or_else(|| missing("the model", "states", &start))?;
        let initial = initial.ok_or_else(|| missing("the model", "initial", &start))?;
        Ok(Outline { props, initial, fair, states })
    }

    fn declared_props(&self) -> Result<Interner<String>> {
        let mut props = Interner::default();
        if let Some(mut list) = self.props {
            list.names(|Name { text, span }| match props.insert(text.to_string()) {
                true => Ok(()),
                false => Err(Diagnostic::new(format!("`props` lists `{text}` twice")).at(span, "").into()),
            })?;
        }
        Ok(props)
    }

    fn initial_states(&self) -> Result<Vec<u32>> {
        let initial = self.numbers(self.initial, "`initial` lists")?;
        if initial.is_empty() {
            let error = Diagnostic::new("the model has no initial state");
            return Err(error.at(self.initial.clone().here(), "list at least one here").into());
        }
        Ok(initial.into_iter().unique().collect())
    }

    /// The fairness conditions that each state meets.
    fn marks(&self) -> Result<Vec<Bits>> {
        let mut marks = vec![Bits::default(); self.states.list.len()];
        for (condition, &set) in self.fair.iter().enumerate() {
            for state in self.numbers(set, "`fair` lists")? {
                marks[state as usize].insert(condition);
            }
        }
        Ok(marks)
    }

    /// Where the file declares no propositions, `props` gains those that are new.
    fn label(&self, state: &State<'a>, props: &mut Interner<String>) -> Result<Label> {
        let mut holds = Vec::new();
        state.labels.clone().names(|Name { text, span }| {
            holds.push(match props.get_index_of(&*text) {
                Some(prop) => prop as u32,
                None if self.props.is_none() => intern(props, text.into_owned()),
                None => {
                    let help = match nearest(&text, props.iter().map(String::as_str)) {
                        Some(prop) => format!("did you mean `{prop}`?"),
                        None => "add it to `props`".to_owned(),
                    };
                    let error = Diagnostic::new(format!("the label `{text}` is not in `props`"));
                    return Err(error.at(span, "").help(help).into());
                }
            });
            Ok(())
        })?;
        holds.sort_unstable();
        holds.dedup();
        Ok(Label { holds, fails: None })
    }

    fn numbers(&self, mut list: Cursor<'a>, context: &str) -> Result<Vec<u32>> {
        let mut numbers = Vec::new();
        list.names(|name| self.number(&name, || context.to_owned()).map(|number| numbers.push(number)))?;
        Ok(numbers)
    }

    /// The number of a state. `context` begins the sentence that says there is none.
    fn number(&self, name: &Name, context: impl Fn() -> String) -> Result<u32> {
        if let Some(number) = self.states.names.get_index_of(&*name.text) {
            return Ok(number as u32);
        }
        let help = match nearest(&name.text, self.states.names.iter().map(String::as_str)) {
            Some(state) => format!("did you mean `{state}`?"),
            None => "add it to `states`".to_owned(),
        };
        let error = Diagnostic::new(format!("{} `{}`, which is not a state", context(), name.text));
        Err(error.at(name.span.clone(), "").help(help).into())
    }
}

fn add_state<'a>(cursor: &mut Cursor<'a>, states: &mut States<'a>) -> Result<()> {
    let start = cursor.here();
    let (mut name, mut labels, mut next) = (None, None, None);
    cursor.object(["name", "labels", "next"], |cursor, key| {
        match key {
            "name" => name = Some(cursor.string()?),
            "labels" => labels = Some(cursor.skip_names()?),
            _ => next = Some(cursor.skip_names()?),
        }
        Ok(())
    })?;
    let Name { text, span } = name.ok_or_else(|| missing("this state", "name", &start))?;
    let lacks = |key| {
        missing(&format!("the state `{text}`"), key, &span).help(format!("for none, write `\"{key}\": []`"))
    };
    let (labels, next) = (labels.ok_or_else(|| lacks("labels"))?, next.ok_or_else(|| lacks("next"))?);
    if let (first, false) = states.names.insert_full(text.to_string()) {
        let error = Diagnostic::new(format!("the state `{text}` is listed twice"));
        return Err(error.at(span, "").at(states.list[first].span.clone(), "first listed here").into());
    }
    states.list.push(State { span, labels, next });
    Ok(())
}

fn missing(owner: &str, key: &str, span: &Span) -> Diagnostic {
    Diagnostic::new(format!("{owner} lacks the key `{key}`")).at(span.clone(), "")
}
