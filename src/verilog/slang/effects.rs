//! What a piece of the tree might do, judged by its form. That is all we know of what we cannot run.

use rustc_hash::FxHashSet;

use super::tree::{Node, Symbols};

/// The methods that change the array which they are called on.
const REORDERING: [&str; 4] = ["reverse", "sort", "rsort", "shuffle"];

#[derive(Default)]
pub struct Effects<'t> {
    /// The symbols of the variables that it may write.
    pub written: Vec<Node<'t>>,
    /// Its `assert`, `assume` and `cover` statements, each with its label or an empty one.
    pub statements: Vec<(&'t str, Node<'t>)>,
    /// It may wait or jump, and so bear on the statements after it.
    pub diverts: bool,
    /// The functions and tasks that have been looked into.
    called: FxHashSet<u64>,
}

/// The label and the statement, if `node` is an `assert`, an `assume` or a `cover`.
pub fn as_statement(node: Node<'_>) -> Option<(&str, Node<'_>)> {
    let (label, statement) = match node.link("block") {
        Some((_, label)) if node.kind() == "Block" => (label, node.child("body")),
        _ => ("", node),
    };
    ["ImmediateAssertion", "ConcurrentAssertion"].contains(&statement.kind()).then_some((label, statement))
}

impl<'t> Effects<'t> {
    pub fn of(node: Node<'t>, symbols: &Symbols<'t>) -> Self {
        let mut effects = Effects::default();
        effects.add(node, false, symbols);
        effects
    }

    fn add(&mut self, whole: Node<'t>, is_called: bool, symbols: &Symbols<'t>) {
        whole.walk(&mut |node| {
            let is_new = |statement: &(&str, Node<'t>)| {
                self.statements.last().is_none_or(|last| !std::ptr::eq(last.1.0, statement.1.0))
            };
            if let Some(statement) = as_statement(node).filter(is_new) {
                self.statements.push(statement);
            }
            match node.kind() {
                "Assignment" => {
                    self.diverts |= node.optional("timingControl").is_some() && !node.flag("isNonBlocking");
                    self.add_target(node.child("left"), symbols);
                }
                // As the subject of a process, a declaration or an input port stands for its own assignment.
                "Variable" | "Net" if std::ptr::eq(node.0, whole.0) => self.written.push(node),
                "UnaryOp" if node.text("op").ends_with("crement") => {
                    self.add_target(node.child("operand"), symbols)
                }
                "VariableDeclaration" => self.written.extend(
                    symbols.linked(node, "symbol").ok().filter(|it| it.text("lifetime") == "Automatic"),
                ),
                "Call" => self.add_call(node, symbols),
                "Timed" | "Wait" | "WaitFork" | "WaitOrder" | "ForeverLoop" | "Disable" | "DisableFork" => {
                    self.diverts = true
                }
                "Return" | "Break" | "Continue" => self.diverts |= !is_called,
                _ => {}
            }
            true
        });
    }

    fn add_call(&mut self, call: Node<'t>, symbols: &Symbols<'t>) {
        let arguments = call.list("arguments");
        let Ok(callee) = symbols.linked(call, "subroutine") else {
            let reordered = arguments.first().filter(|_| REORDERING.contains(&call.text("subroutine")));
            return reordered.into_iter().for_each(|&array| self.add_target(array, symbols));
        };
        for (formal, &argument) in callee.list("arguments").iter().zip(&arguments) {
            if formal.text("direction") == "Ref" {
                self.add_target(argument, symbols);
            }
        }
        if self.called.insert(callee.address()) {
            self.add(callee, true, symbols);
        }
    }

    fn add_target(&mut self, target: Node<'t>, symbols: &Symbols<'t>) {
        target.walk(&mut |node| {
            match (node.kind(), symbols.linked(node, "symbol").or(symbols.linked(node, "internalSymbol"))) {
                ("ElementSelect" | "RangeSelect", _) => self.add_target(node.child("value"), symbols),
                (_, Ok(port)) if ["ModportPort", "ClockVar"].contains(&port.kind()) => {
                    self.add_target(port, symbols)
                }
                (_, Ok(symbol)) => self.written.push(symbol),
                _ => return true,
            }
            false
        });
    }
}
