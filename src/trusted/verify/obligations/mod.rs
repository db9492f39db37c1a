//! What has to be proved: the checker's own account of a question, of a formula's automaton, and of
//! its product with a model. Engines search these same objects, and hand back evidence about them.

mod family;
mod inclusion;
mod induction;
mod leap;
mod needs;
mod product;
mod question;
mod sequences;
mod tableau;
mod testers;
mod waits;

pub use family::family_system;
pub use inclusion::Inclusion;
pub use induction::{Annotated, Obligation};
pub use leap::leap_circuit;
pub use needs::{corners, next_better};
pub use product::{Counter, Product, count_rounds, degeneralise};
pub use question::Question;
pub use sequences::sequence_monitor;
pub use tableau::{Strength, Tableau};
pub use waits::{Wait, Waits};
