//! A flat design as Yosys writes it in JSON: cells, and the nets that connect their ports bit by bit.

use indexmap::IndexMap;
use serde::Deserialize;

use crate::support::error::{Error, Result};

#[derive(Deserialize)]
pub struct Netlist {
    pub creator: String,
    pub modules: IndexMap<String, Module>,
}

#[derive(Deserialize)]
pub struct Module {
    attributes: Properties,
    pub ports: IndexMap<String, Port>,
    pub cells: IndexMap<String, Cell>,
    #[serde(rename = "netnames")]
    pub wires: IndexMap<String, Wire>,
}

#[derive(Deserialize)]
pub struct Port {
    pub direction: String,
    pub bits: Vec<Bit>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: Properties,
    attributes: Properties,
    pub connections: IndexMap<String, Vec<Bit>>,
    #[serde(default)]
    pub port_directions: IndexMap<String, String>,
}

#[derive(Deserialize)]
pub struct Wire {
    /// The least significant first.
    pub bits: Vec<Bit>,
    pub attributes: Properties,
    #[serde(default)]
    hide_name: u8,
    #[serde(default)]
    offset: i64,
    #[serde(default)]
    upto: u8,
    #[serde(default)]
    signed: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(untagged)]
pub enum Bit {
    Net(u32),
    /// `0`, `1`, `x` or `z`.
    Constant(char),
}

/// Numbers are strings of bits, the most significant first.
#[derive(Deserialize)]
pub struct Properties(pub IndexMap<String, String>);

impl Properties {
    pub fn text(&self, name: &str) -> &str {
        self.0.get(name).map_or("", |text| text.trim_end())
    }

    /// The least significant first, and nothing where a bit is undefined.
    pub fn bits(&self, name: &str) -> Vec<Option<bool>> {
        self.text(name).chars().rev().map(|digit| digit.to_digit(2).map(|bit| bit == 1)).collect()
    }

    /// As an integer of 32 bits.
    pub fn number(&self, name: &str) -> i64 {
        let digits = self.bits(name).into_iter().take(32).rev();
        digits.fold(0i32, |number, bit| number << 1 | i32::from(bit == Some(true))).into()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.text(name).contains('1')
    }
}

impl Module {
    pub fn is_top(&self) -> bool {
        self.attributes.flag("top")
    }

    /// Changes the names of the files in the places that cells come from.
    pub fn rename_files(&mut self, rename: impl Fn(&str) -> String) {
        let places = self.cells.values_mut().filter_map(|cell| cell.attributes.0.get_mut("src"));
        places.for_each(|place| *place = rename(place));
    }

    /// What the designer calls a net. A port's name is preferred, and then the shortest.
    pub fn name_of(&self, bit: Bit) -> Option<&str> {
        let named = self.wires.iter().filter(|(_, wire)| !wire.is_hidden() && wire.bits.contains(&bit));
        named.map(|(name, _)| name.as_str()).min_by_key(|&name| (!self.ports.contains_key(name), name.len()))
    }
}

impl Cell {
    pub fn port(&self, name: &str) -> &[Bit] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    /// A port that has one bit.
    pub fn pin(&self, name: &str) -> Result<Bit> {
        let missing = || Error::input(format!("Yosys wrote a cell `{}` without its `{name}`", self.kind));
        self.port(name).first().copied().ok_or_else(missing)
    }

    /// The file and the line on which its statement ends. Yosys may let it begin a line too early.
    pub fn place(&self, name: &str) -> Option<(&str, &str)> {
        let places = self.attributes.text("src").split('|').filter_map(|place| place.rsplit_once(':'));
        // After flattening, the places of the instances are listed too. The cell's name has its own.
        let is_own = |&(_, range): &(&str, &str)| {
            name.contains(&format!(":{}$", range.split('.').next().unwrap_or_default()))
        };
        let (file, range) = places.clone().find(is_own).or(places.clone().next_back())?;
        Some((file, range.rsplit('-').next()?.split('.').next()?))
    }
}

impl Wire {
    /// Whether Yosys has made it up.
    pub fn is_hidden(&self) -> bool {
        self.hide_name != 0
    }

    pub fn is_signed(&self) -> bool {
        self.signed != 0
    }

    /// The indices of its most and its least significant bit.
    pub fn range(&self) -> (i64, i64) {
        let (high, low) = (self.offset + self.bits.len() as i64 - 1, self.offset);
        if self.upto == 0 { (high, low) } else { (low, high) }
    }
}
