//! Names the expressions of a temporal statement. One that is a bit of a signal goes by that name, and any other
//! becomes a signal of its own, under a name that nothing else has.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::trusted::base::aig::Lit;
use crate::trusted::formula::quote;
use crate::verilog::temporal::Piece;
use crate::verilog::wiring::Signal;

pub struct Namer {
    names: FxHashMap<Lit, String>,
    taken: FxHashSet<String>,
    /// The signals that it has made up.
    pub added: Vec<Signal>,
}

impl Namer {
    /// The bits of the `signals` have their names already. That of a single bit is preferred.
    pub fn new<'a>(signals: impl Iterator<Item = &'a Signal>) -> Namer {
        let mut namer = Namer { names: FxHashMap::default(), taken: FxHashSet::default(), added: Vec::new() };
        namer.names.extend([(Lit::FALSE, "0".to_owned()), (Lit::TRUE, "1".to_owned())]);
        for signal in signals.sorted_by_key(|signal| signal.bits.len()) {
            namer.taken.insert(signal.name.clone());
            for (position, &bit) in (0..).zip(&signal.bits) {
                let name = match signal.range {
                    _ if signal.bits.len() == 1 => signal.name.clone(),
                    Some((most, least)) => {
                        format!("{}[{}]", signal.name, least + position * (most - least).signum())
                    }
                    None => continue,
                };
                namer.names.entry(bit).or_insert_with(|| written(&name));
            }
        }
        namer
    }

    pub fn text(&mut self, pieces: &[Piece]) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Truth(lit, words) => self.name(*lit, words),
        };
        pieces.iter().map(text).collect()
    }

    fn name(&mut self, lit: Lit, words: &str) -> String {
        if let Some(name) =
            self.names.get(&lit).cloned().or_else(|| Some(format!("!{}", self.names.get(&!lit)?)))
        {
            return name;
        }
        let mut name = words.to_owned();
        while !self.taken.insert(name.clone()) {
            name.push('\'');
        }
        self.names.insert(lit, written(&name));
        self.added.push(Signal { name, bits: vec![lit], range: Some((0, 0)), ..Signal::default() });
        self.names[&lit].clone()
    }
}

/// A name needs no quotes if each of its parts is a plain word, with any indices.
fn written(name: &str) -> String {
    let is_index = |index: &str| index.strip_suffix(']').is_some_and(|it| it.parse::<u16>().is_ok());
    let is_plain = |part: &str| {
        let (word, mut indices) = (part.split('[').next().unwrap_or_default(), part.split('[').skip(1));
        quote(word) == word && word != "mod" && indices.all(is_index)
    };
    if name.split('.').all(is_plain) {
        name.to_owned()
    } else {
        format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
    }
}
