//! A statement that speaks of several cycles. Its expressions become signals of the circuit, and the rest stays
//! an assertion over their names. So the checker, and not this reader, gives the temporal part its meaning.

use crate::trusted::base::aig::Lit;

/// A property in SystemVerilog, with holes for its expressions.
#[derive(Clone, Default)]
pub struct Temporal {
    /// Empty, or `disable iff (...)`.
    pub disable: Vec<Piece>,
    pub property: Vec<Piece>,
}

#[derive(Clone)]
pub enum Piece {
    Text(String),
    /// The truth of an expression, and what to call it if it is no signal.
    Truth(Lit, String),
}

impl From<&str> for Piece {
    fn from(text: &str) -> Piece {
        Piece::Text(text.to_owned())
    }
}

impl Temporal {
    pub fn truths(&self) -> impl Iterator<Item = Lit> {
        self.disable.iter().chain(&self.property).filter_map(|piece| match piece {
            Piece::Truth(lit, _) => Some(*lit),
            Piece::Text(_) => None,
        })
    }

    /// All its pieces, where an attempt begins only if `is_enabled`. The operator `joint` says so.
    pub fn pieces(&self, is_enabled: Lit, joint: &str, name: &str) -> Vec<Piece> {
        if is_enabled == Lit::TRUE {
            return [&self.disable[..], &self.property].concat();
        }
        let trigger =
            [Piece::Truth(is_enabled, format!("{name}.reached")), Piece::Text(format!(" {joint} ("))];
        [&self.disable[..], &trigger, &self.property, &[")".into()]].concat()
    }
}
