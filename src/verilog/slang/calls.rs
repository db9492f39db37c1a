//! Calls: the body of a function or a task is run in place, and a system function becomes gates.

use itertools::{Itertools, izip};

use super::effects::Effects;
use super::reader::{Exit, Reader};
use super::tree::{Node, Result, unsupported};
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;
use crate::verilog::wiring::Driver;

const DEEPEST_RECURSION: usize = 256;
/// The system tasks whose names begin so only report, or end the simulation.
const REPORTING: [&str; 19] = [
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$fdisplay",
    "$fwrite",
    "$fstrobe",
    "$fmonitor",
    "$fflush",
    "$fclose",
    "$dump",
    "$info",
    "$warning",
    "$error",
    "$fatal",
    "$finish",
    "$stop",
    "$timeformat",
    "$printtimescale",
];

/// The value of each argument that is passed in one direction.
type Arguments = Vec<Option<Vec<Lit>>>;

impl<'t> Reader<'t, '_> {
    /// The result, which is empty for a task.
    pub fn call(&mut self, node: Node<'t>) -> Result<Vec<Lit>> {
        if node.link("subroutine").is_none() {
            return self.system_call(node);
        }
        let callee = self.symbols.linked(node, "subroutine")?;
        if callee.kind() != "Subroutine"
            || callee.text("flags").to_lowercase().contains("dpi")
            || node.optional("thisClass").is_some()
        {
            return unsupported(format!("a call of `{}`, which has no plain body", callee.name()));
        }
        let depth = self.process.calls.iter().filter(|caller| caller.address() == callee.address()).count();
        if depth >= DEEPEST_RECURSION || depth > 0 && callee.text("defaultLifetime") == "Static" {
            return unsupported(format!("a recursion of `{}` that is static or does not end", callee.name()));
        }
        let is_skipped = self.process.is_skipped;
        if depth > 0 && !self.wiring.gates.is_possible(!is_skipped) {
            return Ok(self.types.of(node).map_or(Vec::new(), |result| vec![Lit::FALSE; result.width]));
        }
        let formals = callee.list("arguments");
        let arguments = node.list("arguments");
        let mut passed = Vec::new();
        for (formal, &argument) in formals.iter().zip(&arguments) {
            passed.push(match formal.text("direction") {
                "In" => Some(self.value(argument)?),
                "Out" => None,
                "InOut" if argument.child("right").kind() == "EmptyArgument" => {
                    Some(self.value(argument.child("left"))?)
                }
                _ => {
                    return unsupported(format!(
                        "the argument `{}`, a `ref` or an `inout` of another type",
                        formal.name()
                    ));
                }
            });
        }

        // The caller may be the same function, so its locals are put aside.
        let mut outer = Vec::new();
        for local in locals(callee) {
            let Ok(variable) = self.variable(local) else { continue };
            outer.extend(variable.nets.iter().map(|&net| (net, self.process.store.get(net))));
            self.reset(local)?;
        }
        self.process.calls.push(callee);
        let results = self.run_callee(callee, &formals, passed);
        self.process.calls.pop();
        outer.into_iter().for_each(|(net, slot)| self.process.store.set(net, slot));

        let (result, passed_back) = results?;
        for (argument, bits) in izip!(arguments, passed_back) {
            bits.map(|bits| self.with_implicit(bits, |this| this.assign(argument))).transpose()?;
        }
        Ok(result)
    }

    /// Returns the result, and the value of each argument that is passed back.
    fn run_callee(
        &mut self,
        callee: Node<'t>,
        formals: &[Node<'t>],
        passed: Arguments,
    ) -> Result<(Vec<Lit>, Arguments)> {
        for (&formal, bits) in formals.iter().zip(passed) {
            let place = self.place_of_symbol(formal)?;
            bits.map(|bits| self.write(&place, &bits, true)).transpose()?;
        }
        self.within(Exit::Named(callee.address()), |this| this.run(callee.child("body")))?;
        let mut value_of =
            |symbol: Node<'t>| self.place_of_symbol(symbol).and_then(|place| self.read(&place));
        let result = result_variable(callee).map(&mut value_of).transpose()?.unwrap_or_default();
        let passed_back = formals
            .iter()
            .map(|&formal| (formal.text("direction") != "In").then(|| value_of(formal)).transpose());
        Ok((result, passed_back.try_collect()?))
    }

    pub fn leave_call(&mut self, result: Option<Node<'t>>) -> Result<()> {
        let Some(&callee) = self.process.calls.last() else {
            return unsupported("a `return` outside a function");
        };
        if let Some((expression, variable)) = result.zip(result_variable(callee)) {
            let bits = self.value(expression)?;
            let place = self.place_of_symbol(variable)?;
            self.write(&place, &bits, true)?;
        }
        self.jump(Exit::Named(callee.address()))
    }

    fn system_call(&mut self, node: Node<'t>) -> Result<Vec<Lit>> {
        let name = node.text("subroutine");
        let arguments = node.list("arguments");
        let is_reporting = REPORTING.iter().any(|start| name.starts_with(start));
        if is_reporting {
            // An argument may call a function that writes.
            for argument in arguments {
                if !Effects::of(argument, self.symbols).written.is_empty() {
                    self.value(argument)?;
                }
            }
            return Ok(Vec::new());
        }
        if name == "$readmemh" || name == "$readmemb" {
            return self
                .read_memory(&arguments, if name == "$readmemh" { 'h' } else { 'b' })
                .map(|()| Vec::new());
        }
        let unknown = || unsupported(format!("a call of `{name}`"));
        let Ok(result) = self.types.of(node) else { return unknown() };
        let word = match (name, &arguments[..]) {
            ("$random" | "$urandom", []) => return self.fresh(result.width),
            ("$signed" | "$unsigned", &[operand]) => return self.value(operand),
            ("$sampled", &[operand]) => return self.sampled(operand),
            ("$past", &[operand, ref options @ ..]) if options.len() <= 2 => {
                return self.past(operand, options);
            }
            ("$rose" | "$fell" | "$stable" | "$changed", &[operand]) => {
                Word::unsigned([self.change(name, operand)?])
            }
            ("$isunknown", &[operand]) => {
                let tests = self
                    .value(operand)?
                    .into_iter()
                    .map(|bit| self.wiring.driven(Driver::IsUnknown(bit)))
                    .collect_vec();
                Word::unsigned([self.aig().any(tests)])
            }
            ("$countones" | "$onehot" | "$onehot0" | "$clog2", &[operand]) => {
                let bits = self.value(operand)?;
                self.count(name, &bits)
            }
            _ => return unknown(),
        };
        Ok(word.bits(result.width))
    }

    /// The system functions that count bits.
    fn count(&mut self, name: &str, bits: &[Lit]) -> Word {
        let aig = self.aig();
        let mut some = Lit::FALSE;
        let mut several = Lit::FALSE;
        let mut ones = Word::unsigned([]);
        let mut highest = Word::unsigned([]);
        for (position, &bit) in bits.iter().enumerate() {
            let again = aig.and(some, bit);
            several = aig.or(several, again);
            some = aig.or(some, bit);
            match name {
                "$countones" => {
                    ones = Word::unsigned(
                        ones.plus(&Word::unsigned([bit]), aig).bits((position + 1).ilog2() as usize + 1),
                    )
                }
                "$clog2" => highest = Word::select(&[bit], &[highest, Word::constant(&position.into())], aig),
                _ => {}
            }
        }
        match name {
            "$countones" => ones,
            "$clog2" => highest.plus(&Word::unsigned([several]), aig),
            "$onehot" => Word::unsigned([aig.and(some, !several)]),
            _ => Word::unsigned([!several]),
        }
    }
}

/// The arguments and the variables of a function or a task, those of its inner blocks included.
fn locals(scope: Node<'_>) -> Vec<Node<'_>> {
    let of_member = |member| match Node::kind(member) {
        "Variable" | "FormalArgument" | "Iterator" => vec![member],
        "StatementBlock" => locals(member),
        _ => Vec::new(),
    };
    scope.list("members").into_iter().flat_map(of_member).collect()
}

fn result_variable(function: Node<'_>) -> Option<Node<'_>> {
    let is_result = |member: &Node<'_>| {
        member.name() == function.name() && member.text("flags").contains("compiler_generated")
    };
    function.list("members").into_iter().find(is_result).filter(|result| result.text("type") != "void")
}
