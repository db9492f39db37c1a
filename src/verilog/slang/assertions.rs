//! `assert`, `assume` and `cover`. Each becomes one literal, or a temporal statement, or is left out with the reason.
//!
//! [`Reader::sampled`] gives the gates of an expression, in the scope and the loop in which it stands.

use itertools::Itertools;

use super::constants;
use super::effects::Effects;
use super::marks;
use super::properties::Written;
use super::reader::{Reader, Timing};
use super::tree::{Node, Result, unsupported};
use crate::trusted::base::aig::Lit;
use crate::verilog::temporal::Temporal;
use crate::verilog::wiring::{Failure, Kind, Statement, name_by_place};

/// A property, and what stands around it.
struct Specification<'t> {
    clocking: Option<Node<'t>>,
    disable: Option<Node<'t>>,
    property: Node<'t>,
}

impl<'t> Specification<'t> {
    /// Looks through the names of properties. Of two clocks the inner one counts.
    fn of(mut property: Node<'t>) -> Self {
        let mut clocking = None;
        let mut disable = None;
        loop {
            let inner = property.child("expr");
            property = match property.kind() {
                "Clocking" => {
                    clocking = property.optional("clocking");
                    inner
                }
                "DisableIff" => {
                    disable = property.optional("condition");
                    inner
                }
                "Simple"
                    if inner.kind() == "AssertionInstance"
                        && property.optional("repetition").is_none()
                        && inner.list("localVars").is_empty() =>
                {
                    inner.child("body")
                }
                _ => return Specification { clocking, disable, property },
            };
        }
    }
}

fn kind_of(statement: Node<'_>) -> Kind {
    match statement.text("assertionKind") {
        "Assume" | "Restrict" => Kind::Assumption,
        "CoverProperty" | "CoverSequence" => Kind::Cover,
        _ => Kind::Assertion,
    }
}

impl<'t> Reader<'t, '_> {
    pub fn assertion(&mut self, label: &str, node: Node<'t>) -> Result<()> {
        let is_immediate = node.kind() == "ImmediateAssertion";
        let is_action = |side| !Effects::of(node.child(side), self.symbols).written.is_empty();
        let has_actions = is_action("ifTrue") || is_action("ifFalse");
        let (mut clocks, mut temporal) = (Vec::new(), None);
        let holds = if is_immediate {
            self.truth(node.child("cond"))
        } else {
            self.process.is_checked = kind_of(node) != Kind::Assumption;
            let holds = self.concurrent(node, &mut clocks, &mut temporal);
            self.process.is_checked = false;
            holds
        };
        let holds = match holds {
            Err(Failure::Unreadable(what)) if !has_actions => {
                self.add_statement(
                    label,
                    node,
                    Err(format!("it has {}, which is not supported", what.gist())),
                    clocks,
                );
                return Ok(());
            }
            other => other?,
        };
        let is_skipped = self.process.is_skipped;
        let condition = if kind_of(node) == Kind::Cover {
            self.aig().and(!is_skipped, holds)
        } else {
            self.aig().or(is_skipped, holds)
        };
        self.add_statement(label, node, Ok(condition), clocks).temporal = temporal;
        match is_immediate {
            true => self.run_either(holds, node),
            false if has_actions => unsupported("a concurrent assertion whose action writes a variable"),
            false => Ok(()),
        }
    }

    /// Whether the statement holds, or is met. Without `clocks` of its own, it gets those of its block.
    /// One that is `temporal` begins an attempt wherever it is reached.
    fn concurrent(
        &mut self,
        node: Node<'t>,
        clocks: &mut Vec<Lit>,
        temporal: &mut Option<Temporal>,
    ) -> Result<Lit> {
        let Specification { clocking, disable, property } = Specification::of(node.child("propertySpec"));
        let is_plain = property.kind() == "Simple"
            && property.optional("repetition").is_none()
            && property.child("expr").kind() != "AssertionInstance";
        if node.text("assertionKind") == "Expect" {
            return unsupported("the keyword `expect`");
        }
        let scope = self.process.scope.clone();
        let default = scope.clocking.filter(|_| clocking.is_none() && self.process.timing != Timing::Clocked);
        if default.is_some_and(|block| !block.flag("isDefault")) {
            return unsupported("a clock that is named by `default clocking` apart from its declaration");
        }
        let mut counts = Lit::TRUE;
        if let Some(event) = clocking.or(default.map(|block| block.child("event"))) {
            *clocks = self.edges(event)?;
            counts = event.optional("iff").map_or(Ok(Lit::TRUE), |gate| self.truth(gate))?;
        }
        let first_past = self.process.pasts.len();
        if !is_plain {
            if counts != Lit::TRUE {
                return unsupported("a clock with `iff`");
            }
            *temporal = Some(self.temporal(property, disable.or(scope.disable), clocks)?);
            if !clocks.is_empty() {
                self.clock_pasts(first_past, clocks);
            }
            return Ok(Lit::constant(kind_of(node) == Kind::Cover));
        }
        let bits = self.sampled(property.child("expr"))?;
        if let Some(condition) = disable.or(scope.disable) {
            let bits = self.sampled(condition)?;
            let is_disabled = self.aig().any(bits);
            counts = self.aig().and(counts, !is_disabled);
        }
        if !clocks.is_empty() {
            if first_past < self.process.pasts.len()
                && clocking.is_some_and(|event| event.optional("iff").is_some())
            {
                return unsupported("a past value under a clock with `iff`");
            }
            self.clock_pasts(first_past, clocks);
        }
        let is_true = self.aig().any(bits);
        Ok(if kind_of(node) == Kind::Cover {
            self.aig().and(counts, is_true)
        } else {
            self.aig().implies(counts, is_true)
        })
    }

    fn temporal(
        &mut self,
        property: Node<'t>,
        disable: Option<Node<'t>>,
        clocks: &mut Vec<Lit>,
    ) -> Result<Temporal> {
        if self.sources.options.multiclock {
            return unsupported("a temporal operator, whose ticks are not the steps of `--multiclock`");
        }
        let mut out = Written { pieces: Vec::new(), clocks };
        if let Some(condition) = disable {
            out.pieces.push("disable iff (".into());
            self.write_truth(condition, &mut out)?;
            out.pieces.push(") ".into());
        }
        let disable = std::mem::take(&mut out.pieces);
        self.write_property(property, &mut out)?;
        let property = out.pieces;
        *clocks = clocks.iter().copied().unique().collect();
        Ok(Temporal { disable, property })
    }

    pub fn add_statement(
        &mut self,
        label: &str,
        node: Node<'t>,
        condition: std::result::Result<Lit, String>,
        clocks: Vec<Lit>,
    ) -> &mut Statement {
        let scope = &self.process.scope.prefix;
        let name = match self.place_of(node).or(self.process.place.clone()) {
            _ if !label.is_empty() => format!("{scope}{label}"),
            Some((file, line)) => name_by_place(scope, &file, &line),
            None => format!("{scope}unnamed"),
        };
        self.wiring.statements.push(Statement {
            kind: kind_of(node),
            name,
            condition,
            temporal: None,
            clocks,
        });
        self.wiring.statements.last_mut().expect("one was just added")
    }

    /// The file and the line that the [`marks`] have given to a node.
    pub fn place_of(&self, node: Node<'t>) -> Option<(String, String)> {
        let file =
            constants::characters(&constants::known(&constants::digits(node.attribute(marks::FILE)?)?)?)?;
        Some((self.sources.restore(&file), node.attribute(marks::LINE)?.to_owned()))
    }
}
