//! Runs the statements of a block on symbolic values, in the order in which a simulator runs them.
//!
//! A loop is unrolled. A jump sets a flag in the store, and what follows runs where no flag is set.
//! A statement that cannot be read spoils the variables that it may write, and nothing else.

use std::rc::Rc;

use itertools::Itertools;

use super::effects::{Effects, as_statement};
use super::matching::Wildcards;
use super::reader::{Exit, Reader, Timing};
use super::store::Slot;
use super::tree::{Node, Result, unsupported};
use super::types::{indices, range};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;
use crate::trusted::expression::Word;
use crate::verilog::wiring::Failure;

const MOST_ROUNDS: u64 = 1 << 24;
/// How many rounds of one loop may each depend on a signal for whether they happen.
const MOST_CONDITIONAL_ROUNDS: usize = 4096;

/// Given the number of a round, prepares it and tells whether it happens.
type Advance<'f, 't, 'a> = &'f dyn Fn(&mut Reader<'t, 'a>, u64) -> Result<Lit>;

impl<'t, 'a> Reader<'t, 'a> {
    pub fn run(&mut self, node: Node<'t>) -> Result<()> {
        self.wiring.gates.budget.check()?;
        let moment = self.process.store.now();
        let statements = self.wiring.statements.len();
        match deeper(|| self.run_unguarded(node)) {
            Err(Failure::Unreadable(what)) => {
                let effects = Effects::of(node, self.symbols);
                if effects.diverts {
                    return Err(Failure::Unreadable(what));
                }
                self.process.store.rewind(moment);
                self.wiring.statements.truncate(statements);
                self.give_up(&effects, &what.gist());
                Ok(())
            }
            other => other,
        }
    }

    /// Spoils what something that has `what` in it may write, and leaves out its statements.
    pub fn give_up(&mut self, effects: &Effects<'t>, what: &str) {
        let reason = format!("{}, which cannot be read: it has {what}", self.process.title);
        let driver = self.wiring.unread(reason.clone());
        let spoiled = self.wiring.driven(driver);
        let written = effects.written.iter().filter_map(|&symbol| self.variable(symbol).ok()).collect_vec();
        for variable in written.iter().unique_by(|variable| Rc::as_ptr(variable)) {
            for &net in &variable.nets {
                self.process.store.set(net, Slot::of(spoiled));
                self.nets.spoiled.entry(net).or_insert(driver);
            }
        }
        for &(label, statement) in &effects.statements {
            self.add_statement(label, statement, Err(format!("it stands in {reason}")), Vec::new());
        }
    }

    fn run_unguarded(&mut self, node: Node<'t>) -> Result<()> {
        if let Some((label, statement)) = as_statement(node) {
            return self.assertion(label, statement);
        }
        match node.kind() {
            "Empty" => Ok(()),
            "List" => self.run_all(&node.list("list")),
            "Block" if node.text("blockKind") != "Sequential" => unsupported("a `fork`"),
            "Block" => match node.link("block").filter(|(_, name)| !name.is_empty()) {
                Some((address, _)) => self.within(Exit::Named(address), |this| this.run(node.child("body"))),
                None => self.run(node.child("body")),
            },
            "VariableDeclaration" => self.declare_local(self.symbols.linked(node, "symbol")?),
            "ExpressionStatement" => self.perform(node.child("expr")),
            "Conditional" => {
                let first_new = self.aig().size();
                let mut condition = self.condition(node)?;
                // Hardware may take either branch on an `x`. What is never hardware takes the `else`, as
                // the standard says, if the `x` arises in the condition itself and not in the design.
                if self.process.is_for_verification {
                    condition = self.wiring.gates.is_surely(condition, first_new);
                }
                self.run_either(condition, node)
            }
            "Case" => self.case(node),
            "ForLoop" if self.skips_filling(node)? => Ok(()),
            "ForLoop" => self.for_loop(node),
            "ForeachLoop" => self.foreach_loop(node),
            "WhileLoop" => self.repeat(node, &|this, _| this.truth(node.child("cond"))),
            "DoWhileLoop" => self.repeat(node, &|this, round| {
                if round == 0 { Ok(Lit::TRUE) } else { this.truth(node.child("cond")) }
            }),
            "ForeverLoop" if self.process.calls.is_empty() => unsupported("a `forever`"),
            "ForeverLoop" => self.repeat(node, &|_, _| Ok(Lit::TRUE)),
            "RepeatLoop" => {
                let count = Word::of(
                    &self.value(node.child("count"))?,
                    self.types.of(node.child("count"))?.is_signed,
                );
                self.repeat(node, &|this, round| {
                    Ok(Word::constant(&round.into()).minus(&count, this.aig()).is_negative())
                })
            }
            "Break" => self.jump(Exit::Loop),
            "Continue" => self.jump(Exit::Iteration),
            "Disable" => {
                self.jump(Exit::Named(node.child("target").link("symbol").map_or(0, |(address, _)| address)))
            }
            "Return" => self.leave_call(node.optional("expr")),
            "Timed" if node.child("timing").kind() == "Delay" => unsupported("a delay"),
            "Timed" | "Wait" => unsupported("a wait inside it"),
            "ProceduralAssign" | "ProceduralDeassign" => unsupported("a `force`, or an `assign` inside it"),
            kind => unsupported(format!("a statement of the kind `{kind}`")),
        }
    }

    /// Runs the statement `ifTrue` of a node, or its `ifFalse`.
    pub fn run_either(&mut self, condition: Lit, node: Node<'t>) -> Result<()> {
        let side = |this: &mut Self, is_taken| {
            node.optional(if is_taken { "ifTrue" } else { "ifFalse" }).map_or(Ok(()), |side| this.run(side))
        };
        self.branch(condition, side).map(drop)
    }

    /// Evaluates an expression for what it does.
    fn perform(&mut self, expression: Node<'t>) -> Result<()> {
        match expression.kind() {
            "Assignment" => self.assign(expression).map(drop),
            "Call" => self.call(expression).map(drop),
            "Conversion" => self.perform(expression.child("operand")),
            _ => self.value(expression).map(drop),
        }
    }

    fn run_all(&mut self, statements: &[Node<'t>]) -> Result<()> {
        for (index, &statement) in statements.iter().enumerate() {
            if self.is_leaving() != Lit::FALSE {
                return self.unless_leaving(|this| this.run_all(&statements[index..]));
            }
            self.run(statement)?;
        }
        Ok(())
    }

    /// An automatic variable starts anew. One that is static got its initial value once, at the start.
    fn declare_local(&mut self, symbol: Node<'t>) -> Result<()> {
        let initializer = symbol.optional("initializer");
        if symbol.text("lifetime") == "Static" {
            let Some(callee) = self.process.calls.last().filter(|_| initializer.is_some()) else {
                return Ok(());
            };
            let is_written =
                Effects::of(*callee, self.symbols).written.iter().any(|it| it.address() == symbol.address());
            if is_written || initializer.is_some_and(|it| it.optional("constant").is_none()) {
                return unsupported(format!(
                    "`{}`, a static variable that lasts from one call to the next",
                    symbol.name()
                ));
            }
        }
        self.reset(symbol)?;
        let Some(initializer) = initializer else { return Ok(()) };
        let bits = self.value(initializer)?;
        let place = self.place_of_symbol(symbol)?;
        self.write(&place, &bits, true)
    }

    /// Gives a temporary the value that its type starts with.
    pub fn reset(&mut self, symbol: Node<'t>) -> Result<()> {
        let variable = self.variable(symbol)?;
        let is_zero = variable.of_type.has_two_states && symbol.text("lifetime") == "Automatic";
        let slot = if is_zero { Slot::of(Lit::FALSE) } else { Slot::default() };
        variable.nets.iter().for_each(|&net| self.process.store.set(net, slot));
        Ok(())
    }

    /// The first item that matches is taken, whatever `unique` or an attribute promises.
    fn case(&mut self, node: Node<'t>) -> Result<()> {
        let subject = self.digits(node.child("expr"))?;
        let is_signed = self.types.of(node.child("expr"))?.is_signed;
        let mut items = Vec::new();
        for item in node.list("items") {
            let expressions = item.list("expressions");
            let wildcards = match node.text("condition") {
                "Normal" => Wildcards::None,
                "WildcardJustZ" => Wildcards::Z,
                "WildcardXOrZ" => Wildcards::XAndZ,
                _ => {
                    items.push((self.are_inside(&subject, is_signed, &expressions)?, item.child("stmt")));
                    continue;
                }
            };
            let mut matches = Lit::FALSE;
            for expression in expressions {
                let digits = self.digits(expression)?;
                let this_one = self.matches(&subject, &digits, wildcards)?;
                matches = self.aig().or(matches, this_one);
            }
            items.push((matches, item.child("stmt")));
        }
        let moment = self.process.store.now();
        let default = node.optional("defaultCase");
        self.run_first(&items, default)?;

        // Where a case that is said to be full is not, a simulator keeps a value and synthesis chooses one.
        let is_said_to_be_full =
            ["Unique", "Priority"].contains(&node.text("check")) || node.attribute("full_case").is_some();
        if is_said_to_be_full && default.is_none() && self.process.timing == Timing::Combinational {
            let none_matches = !self.aig().any(items.iter().map(|&(matches, _)| matches));
            for (key, slot) in self.process.store.changed_since(moment) {
                if self.process.exits.iter().all(|&(_, flag)| flag != key) && slot.is_written.node() != 0 {
                    let is_open = self.aig().and(none_matches, !slot.is_written);
                    let value = self.wiring.gates.unless(is_open, slot.value);
                    let is_written = self.aig().or(slot.is_written, none_matches);
                    self.process.store.set(key, Slot { is_written, value });
                }
            }
        }
        Ok(())
    }

    /// Where the items exclude each other anyway, none needs to know of those before it.
    fn run_first(&mut self, items: &[(Lit, Node<'t>)], default: Option<Node<'t>>) -> Result<()> {
        let mut earlier = Lit::FALSE;
        let mut overlap = Lit::FALSE;
        let mut firsts = Vec::new();
        for &(matches, _) in items {
            let again = self.aig().and(matches, earlier);
            overlap = self.aig().or(overlap, again);
            firsts.push(self.aig().and(matches, !earlier));
            earlier = self.aig().or(earlier, matches);
        }
        let do_overlap = self.wiring.gates.is_possible(overlap);
        let items = items.iter().zip(firsts).map(|(&(matches, statement), first)| {
            (if do_overlap { first } else { matches }, Some(statement))
        });
        let is_skipped = self.process.is_skipped;
        let moment = self.process.store.now();
        let mut sides = Vec::new();
        for (is_taken, statement) in
            items.chain([(!earlier, default)]).filter(|&(is_taken, _)| is_taken != Lit::FALSE)
        {
            self.process.is_skipped = self.aig().or(is_skipped, !is_taken);
            let result = statement.map_or(Ok(()), |statement| self.run(statement));
            self.process.is_skipped = is_skipped;
            result?;
            sides.push((is_taken, self.process.store.rewind(moment)));
        }
        self.process.store.merge_exclusive(&sides, &mut self.wiring.gates.aig);
        Ok(())
    }

    /// Whether a loop does nothing but give first values to memories that are not built. Then it need not
    /// run, and its counters are left with any value.
    fn skips_filling(&mut self, node: Node<'t>) -> Result<bool> {
        if self.process.timing != Timing::Initial || self.wiring.omitted.is_empty() {
            return Ok(false);
        }
        let mut counters = Vec::new();
        node.walk(&mut |inner| {
            if inner.kind() == "ForLoop" {
                counters.extend(Effects::of(inner.child("steps"), self.symbols).written);
            }
            true
        });
        let effects = Effects::of(node, self.symbols);
        let is_counter = |symbol: &&Node<'t>| counters.iter().any(|it| it.address() == symbol.address());
        let is_omitted =
            |symbol: &Node<'t>| self.variables.get(&symbol.address()).is_some_and(|it| it.omitted.is_some());
        let filled = effects.written.iter().filter(|symbol| !is_counter(symbol)).collect_vec();
        if effects.diverts
            || !effects.statements.is_empty()
            || filled.is_empty()
            || !filled.into_iter().all(is_omitted)
        {
            return Ok(false);
        }
        for counter in counters {
            for &net in &self.variable(counter)?.nets {
                let any = self.wiring.gates.unknown();
                self.process.store.set(net, Slot::of(any));
            }
        }
        Ok(true)
    }

    fn for_loop(&mut self, node: Node<'t>) -> Result<()> {
        node.list("initializers").into_iter().try_for_each(|initializer| self.perform(initializer))?;
        let steps = node.list("steps");
        let outer = self.process.counters.len();
        self.process
            .counters
            .extend(Effects::of(node.child("steps"), self.symbols).written.iter().map(|it| it.address()));
        let result = self.repeat(node, &|this, round| {
            steps.iter().filter(|_| round > 0).try_for_each(|&step| this.perform(step))?;
            node.optional("stopExpr").map_or(Ok(Lit::TRUE), |condition| this.truth(condition))
        });
        self.process.counters.truncate(outer);
        result
    }

    fn foreach_loop(&mut self, node: Node<'t>) -> Result<()> {
        let mut counters = Vec::new();
        for dimension in node.list("loopDims") {
            let Some(counter) = dimension.optional("var") else { continue };
            let Some(range) = range(&mut dimension.text("range")) else {
                return unsupported("a `foreach` over no fixed range");
            };
            counters.push((self.place_of_symbol(counter)?, indices(range).collect_vec()));
        }
        self.repeat(node, &|this, round| {
            let mut rest = round as usize;
            for (place, indices) in counters.iter().rev() {
                let index = Word::constant(&indices[rest % indices.len()].into());
                this.write(place, &index.bits(place.width), true)?;
                rest /= indices.len();
            }
            Ok(Lit::constant(rest == 0 && !counters.is_empty()))
        })
    }

    fn repeat(&mut self, node: Node<'t>, advance: Advance<'_, 't, 'a>) -> Result<()> {
        self.within(Exit::Loop, |this| this.repeat_from(0, 0, node.child("body"), advance))
    }

    /// `conditional` of the rounds before have depended on a signal. The rest of the loop runs within each.
    fn repeat_from(
        &mut self,
        first: u64,
        conditional: usize,
        body: Node<'t>,
        advance: Advance<'_, 't, 'a>,
    ) -> Result<()> {
        for round in (first..MOST_ROUNDS).take_while(|_| conditional < MOST_CONDITIONAL_ROUNDS) {
            if self.is_leaving() != Lit::FALSE {
                return self.unless_leaving(|this| this.repeat_from(round, conditional + 1, body, advance));
            }
            let happens = advance(self, round)?;
            let is_skipped = self.process.is_skipped;
            let is_reached = self.aig().and(happens, !is_skipped);
            if happens == Lit::FALSE
                || (conditional > 0 || happens != Lit::TRUE) && !self.wiring.gates.is_possible(is_reached)
            {
                return Ok(());
            }
            if happens != Lit::TRUE {
                let rest = |this: &mut Self| {
                    this.within(Exit::Iteration, |this| this.run(body))?;
                    this.repeat_from(round + 1, conditional + 1, body, advance)
                };
                return self.when(happens, rest).map(drop);
            }
            self.within(Exit::Iteration, |this| this.run(body))?;
        }
        unsupported("a loop that does not end, or not soon")
    }

    /// Runs `work`, which may jump to its end by this `exit`.
    pub fn within(&mut self, exit: Exit, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let flag = self.aig().variable();
        self.process.exits.push((exit, flag));
        let result = work(self);
        self.process.exits.pop();
        if self.process.store.get(flag) != Slot::default() {
            self.process.store.set(flag, Slot::default());
        }
        result
    }

    pub fn jump(&mut self, exit: Exit) -> Result<()> {
        let Some(&(_, flag)) = self.process.exits.iter().rfind(|(known, _)| *known == exit) else {
            return unsupported("a `disable` of another block");
        };
        self.process.store.set(flag, Slot::of(Lit::FALSE));
        Ok(())
    }

    fn is_leaving(&mut self) -> Lit {
        let flags = self.process.exits.iter().map(|&(_, flag)| self.process.store.get(flag).is_written);
        self.wiring.gates.aig.any(flags)
    }

    fn unless_leaving(&mut self, mut work: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let stays = !self.is_leaving();
        let rest = |this: &mut Self| {
            for &(_, flag) in &this.process.exits {
                this.process.store.set(flag, Slot::default());
            }
            work(this)
        };
        self.when(stays, rest).map(drop)
    }
}
