//! Models as read from files: graphs that list their states, and circuits that do not.

pub mod circuit;
pub mod graph;
