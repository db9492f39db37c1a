//! Gates for expressions. Slang has sized every operand, so each operator works at the width of its type.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::constants::{self, Digit};
use super::marks;
use super::reader::Reader;
use super::tree::{Node, Result, unsupported};
use super::types::{Shape, Type, indices};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;
use crate::trusted::expression::Word;

impl<'t> Reader<'t, '_> {
    /// The bits of an expression, the least significant first.
    pub fn value(&mut self, node: Node<'t>) -> Result<Vec<Lit>> {
        self.wiring.gates.budget.check()?;
        match node.kind() {
            "Streaming" => return self.stream(node),
            // A replication of zero times.
            "Replication" if node.text("type") == "void" => return Ok(Vec::new()),
            _ => {}
        }
        let of_type = self.types.of(node)?;
        let bits = deeper(|| self.value_of_type(node, &of_type))?;
        if bits.len() != of_type.width {
            return unsupported(format!(
                "an expression of the kind `{}` at an unexpected width",
                node.kind()
            ));
        }
        Ok(bits)
    }

    /// Whether an expression is not zero.
    pub fn truth(&mut self, node: Node<'t>) -> Result<Lit> {
        let bits = self.value(node)?;
        Ok(self.aig().any(bits))
    }

    /// The condition of an `if` or a `?:`.
    pub fn condition(&mut self, node: Node<'t>) -> Result<Lit> {
        match node.list("conditions")[..] {
            [only] if only.optional("pattern").is_none() => self.truth(only.child("expr")),
            _ => unsupported("a condition with `matches` or `&&&`"),
        }
    }

    /// An expression that must be constant at this point of its block.
    pub fn integer(&mut self, node: Node<'t>) -> Result<i64> {
        let number = constants::number(&self.value(node)?, self.types.of(node)?.is_signed);
        number
            .and_then(|number| number.to_i32())
            .map_or_else(|| unsupported("a count or an address that is not constant"), |it| Ok(it.into()))
    }

    /// The constant in a field of a node, which has the type of that node.
    pub fn constant(&mut self, node: Node<'t>, field: &str) -> Result<Vec<Digit>> {
        let width = self.types.of(node)?.width;
        let digits = constants::digits(node.text(field)).filter(|digits| digits.len() == width);
        digits.map_or_else(|| unsupported(format!("the constant `{}`", node.text(field))), Ok)
    }

    pub fn any_for_undefined(&mut self, digits: &[Digit]) -> Vec<Lit> {
        digits
            .iter()
            .map(|digit| if let Digit::Known(bit) = digit { *bit } else { self.wiring.gates.unknown() })
            .collect()
    }

    /// Whether a conversion fills new bits with the sign. Into an unsigned type, slang converts in two
    /// steps wherever the sign is to be extended, given the [`marks`] on casts.
    pub fn extends_sign(&mut self, conversion: Node<'t>) -> Result<bool> {
        Ok(self.types.of(conversion)?.is_signed && self.types.of(conversion.child("operand"))?.is_signed)
    }

    fn value_of_type(&mut self, node: Node<'t>, of_type: &Type) -> Result<Vec<Lit>> {
        let width = of_type.width;
        if node.optional("constant").is_some() {
            let digits = self.constant(node, "constant")?;
            return Ok(self.any_for_undefined(&digits));
        }
        match node.kind() {
            "NamedValue" | "HierarchicalValue" | "ElementSelect" | "RangeSelect" | "MemberAccess" => {
                let place = self.place(node)?;
                self.read(&place)
            }
            "Conversion" => {
                let operand = node.child("operand");
                let bits = self.value(operand)?;
                if operand.kind() == "Streaming" {
                    // A stream fills its target from the left.
                    return Ok([vec![Lit::FALSE; width.saturating_sub(bits.len())], bits].concat());
                }
                Ok(Word::of(&bits, self.extends_sign(node)?).bits(width))
            }
            "UnaryOp" => self.unary(node, width),
            "BinaryOp" => match self.function_of_yosys(node, width)? {
                Some(bits) => Ok(bits),
                None => self.binary(node, width),
            },
            "ConditionalOp" => {
                let condition = self.condition(node)?;
                let side = |this: &mut Self, is_taken| {
                    this.value(node.child(if is_taken { "left" } else { "right" }))
                };
                Ok(match self.branch(condition, side)? {
                    [Some(yes), Some(no)] => {
                        yes.into_iter().zip(no).map(|(yes, no)| self.aig().ite(condition, yes, no)).collect()
                    }
                    [yes, no] => yes.or(no).unwrap_or_default(),
                })
            }
            "Inside" => {
                let is_inside = self.is_inside(node.child("left"), &node.list("rangeList"))?;
                Ok(Word::unsigned([is_inside]).bits(width))
            }
            "Concatenation" => self.joined(&node.list("operands")),
            "SimpleAssignmentPattern" => self.joined(&node.list("elements")),
            "Replication" => Ok(self.value(node.child("concat"))?.into_iter().cycle().take(width).collect()),
            "ReplicatedAssignmentPattern" => {
                Ok(self.joined(&node.list("elements"))?.into_iter().cycle().take(width).collect())
            }
            "StructuredAssignmentPattern" => self.pattern(node, of_type),
            "MinTypMax" => self.value(node.child("selected")),
            "LValueReference" | "EmptyArgument" => Ok(self.process.implicit.clone()),
            "Assignment" => self.assign(node),
            "Call" => self.call(node),
            kind => unsupported(format!("an expression of the kind `{kind}`")),
        }
    }

    /// The first is the most significant.
    fn joined(&mut self, parts: &[Node<'t>]) -> Result<Vec<Lit>> {
        let parts: Vec<Vec<Lit>> = parts.iter().map(|&part| self.value(part)).try_collect()?;
        Ok(parts.into_iter().rev().flatten().collect())
    }

    fn stream(&mut self, node: Node<'t>) -> Result<Vec<Lit>> {
        let streams = node.list("streams");
        if streams.iter().any(|stream| stream.optional("withExpr").is_some()) {
            return unsupported("a stream that has `with`");
        }
        let bits = self.joined(&streams.iter().map(|stream| stream.child("operand")).collect_vec())?;
        Ok(reordered(bits, node))
    }

    /// A pattern such as `'{valid: 1, default: '0}`.
    fn pattern(&mut self, node: Node<'t>, of_type: &Type) -> Result<Vec<Lit>> {
        if node.optional("typeSetters").is_some() {
            return unsupported("a pattern with a type as its key");
        }
        let mut given = Vec::new();
        for setter in node.list("memberSetters") {
            given.push((setter.link("member").map_or("", |(_, name)| name).to_owned(), setter.child("expr")));
        }
        for setter in node.list("indexSetters") {
            given.push((self.integer(setter.child("index"))?.to_string(), setter.child("expr")));
        }
        let mut bits = Vec::new();
        for (key, part) in parts(of_type).into_iter().rev() {
            bits.extend(match given.iter().find(|(own, _)| *own == key) {
                Some(&(_, expression)) => self.value(expression)?,
                None => self.default_value(node.child("defaultSetter"), part)?,
            });
        }
        Ok(bits)
    }

    /// What `default:` gives a part of a pattern. The tree has the expression at its own width, so only
    /// one whose value does not depend on a wider context will do.
    fn default_value(&mut self, default: Node<'t>, part: &Type) -> Result<Vec<Lit>> {
        let own = self.types.of(default)?;
        let is_record = |it: &Type| matches!(it.shape, Shape::Record(_));
        let is_alike =
            own.width == part.width && own.is_packed == part.is_packed && is_record(&own) == is_record(part);
        if !is_alike && (!part.is_packed || is_record(part)) {
            let parts: Vec<Vec<Lit>> =
                parts(part).iter().rev().map(|(_, part)| self.default_value(default, part)).try_collect()?;
            return Ok(parts.concat());
        }
        let is_vector = |element: &Type| matches!(element.shape, Shape::Bit);
        let is_nested = matches!(&part.shape, Shape::Array(_, element) if !is_vector(element));
        let bits = self.value(default)?;
        let is_zero = bits.iter().all(|&bit| bit == Lit::FALSE) && default.kind().ends_with("Literal");
        let is_operation = default.kind().ends_with("Op");
        match default.kind() {
            "UnbasedUnsizedIntegerLiteral" => {
                let digits = self.constant(default, "constant")?;
                Ok(self.any_for_undefined(&vec![digits[0]; part.width]))
            }
            _ if is_nested && !is_alike && !is_zero || is_operation && own.width < part.width => {
                unsupported("a `default:` in a pattern whose value depends on the width that it is given")
            }
            _ => Ok(Word::of(&bits, own.is_signed).bits(part.width)),
        }
    }

    fn unary(&mut self, node: Node<'t>, width: usize) -> Result<Vec<Lit>> {
        let operator = node.text("op");
        if operator.ends_with("crement") {
            let place = self.place(node.child("operand"))?;
            let old = self.read(&place)?;
            let step = Word::constant(&if operator.ends_with("increment") { 1 } else { -1 }.into());
            let new = Word::of(&old, false).plus(&step, self.aig()).bits(width);
            self.write(&place, &new, true)?;
            return Ok(if operator.starts_with("Pre") { new } else { old });
        }
        let bits = self.value(node.child("operand"))?;
        let aig = self.aig();
        let parity = |aig: &mut Aig| bits.iter().fold(Lit::FALSE, |parity, &bit| aig.xor(parity, bit));
        let truth = match operator {
            "Plus" => return Ok(bits),
            "Minus" => return Ok(Word::of(&bits, true).negated_if(Lit::TRUE, aig).bits(width)),
            "BitwiseNot" => return Ok(bits.into_iter().map(|bit| !bit).collect()),
            "BitwiseAnd" => aig.all(bits),
            "BitwiseNand" => !aig.all(bits),
            "BitwiseOr" => aig.any(bits),
            "BitwiseNor" | "LogicalNot" => !aig.any(bits),
            "BitwiseXor" => parity(aig),
            "BitwiseXnor" => !parity(aig),
            _ => return unsupported(format!("the operator `{operator}`")),
        };
        Ok(Word::unsigned([truth]).bits(width))
    }

    fn binary(&mut self, node: Node<'t>, width: usize) -> Result<Vec<Lit>> {
        let operator = node.text("op");
        let operands = [node.child("left"), node.child("right")];
        for special in [Self::connective, Self::equality, Self::against_real] {
            if let Some(truth) = special(self, operator, operands)? {
                return Ok(Word::unsigned([truth]).bits(width));
            }
        }
        let a = self.value(operands[0])?;
        let b = self.value(operands[1])?;
        let a_is_signed = self.types.of(operands[0])?.is_signed;
        let b_is_signed = self.types.of(operands[1])?.is_signed;
        let [x, y] = [&a, &b].map(|bits| Word::of(bits, a_is_signed && b_is_signed));
        let gates = &mut self.wiring.gates;
        let aig = &mut gates.aig;
        let mut bitwise =
            |gate: fn(&mut Aig, Lit, Lit) -> Lit| a.iter().zip(&b).map(|(&a, &b)| gate(aig, a, b)).collect();
        let truth = |truth: Lit| Word::unsigned([truth]).bits(width);
        Ok(match operator {
            "BinaryAnd" => bitwise(Aig::and),
            "BinaryOr" => bitwise(Aig::or),
            "BinaryXor" => bitwise(Aig::xor),
            "BinaryXnor" => bitwise(Aig::iff),
            "Add" => x.plus(&y, aig).bits(width),
            "Subtract" => x.minus(&y, aig).bits(width),
            "Multiply" => x.times(&y, aig, gates.budget)?.bits(width),
            "Divide" | "Mod" => gates.divide(&x, &y, operator == "Mod", width)?,
            "Power" => gates.power(&Word::of(&a, a_is_signed), &b, b_is_signed, width)?,
            "LogicalShiftLeft" | "ArithmeticShiftLeft" => Word::of(&a, false).shifted(&b, true, width, aig),
            "LogicalShiftRight" => Word::of(&a, false).shifted(&b, false, width, aig),
            "ArithmeticShiftRight" => Word::of(&a, a_is_signed).shifted(&b, false, width, aig),
            "Equality" => truth(x.equals(&y, aig)),
            "Inequality" => truth(!x.equals(&y, aig)),
            "LessThan" => truth(x.minus(&y, aig).is_negative()),
            "GreaterThanEqual" => truth(!x.minus(&y, aig).is_negative()),
            "GreaterThan" => truth(y.minus(&x, aig).is_negative()),
            "LessThanEqual" => truth(!y.minus(&x, aig).is_negative()),
            _ => return unsupported(format!("the operator `{operator}`")),
        })
    }

    /// The second operand is evaluated only where the first does not decide.
    fn connective(&mut self, operator: &str, [left, right]: [Node<'t>; 2]) -> Result<Option<Lit>> {
        let (negates_first, negates_rest) = match operator {
            "LogicalAnd" => (false, false),
            "LogicalOr" => (true, true),
            "LogicalImplication" => (false, true),
            "LogicalEquivalence" => {
                let first = self.truth(left)?;
                let second = self.truth(right)?;
                return Ok(Some(self.aig().iff(first, second)));
            }
            _ => return Ok(None),
        };
        let goes_on = self.truth(left)?.negate_if(negates_first);
        let second = self.when(goes_on, |this| this.truth(right))?.unwrap_or_default();
        Ok(Some(self.aig().and(goes_on, second.negate_if(negates_rest)).negate_if(negates_rest)))
    }

    /// Runs an assignment within a block, and returns what it assigns.
    pub fn assign(&mut self, node: Node<'t>) -> Result<Vec<Lit>> {
        let is_blocking = !node.flag("isNonBlocking");
        if let Some(control) = node.optional("timingControl") {
            if is_blocking || control.kind() != "Delay" {
                return unsupported("an assignment that waits");
            }
            self.warn_of_delay();
        }
        let left = node.child("left");
        let places = self.targets(left)?;
        let mut implicit = self.process.implicit.clone();
        if node.optional("op").is_some() {
            implicit = places.iter().map(|place| self.read(place)).flatten_ok().try_collect()?;
        }
        let bits = self.with_implicit(implicit, |this| this.value(node.child("right")))?;
        let bits = fitted(bits, left, places.iter().map(|place| place.width).sum())?;
        let mut rest = &bits[..];
        for place in &places {
            self.write(place, &rest[..place.width], is_blocking)?;
            rest = &rest[place.width..];
        }
        Ok(bits)
    }

    pub fn warn_of_delay(&mut self) {
        self.wiring
            .warn("the delays of assignments are taken to be shorter than a step, and are ignored".into());
    }

    /// `$anyseq` and its like, as the [`marks`] have them.
    fn function_of_yosys(&mut self, node: Node<'t>, width: usize) -> Result<Option<Vec<Lit>>> {
        let is = |attribute| node.attribute(attribute).is_some();
        if is(marks::FIRST_STEP) {
            return Ok(Some(Word::unsigned([self.wiring.is_first()]).bits(width)));
        }
        if is(marks::GLOBAL_CLOCK) {
            return unsupported("`$global_clock` as a value");
        }
        if !is(marks::ANY_SEQUENCE) && !is(marks::ANY_CONSTANT) {
            return Ok(None);
        }
        let bits = self.fresh(width)?;
        bits.iter().filter(|_| is(marks::ANY_CONSTANT)).for_each(|&net| self.wiring.hold(net));
        Ok(Some(bits))
    }
}

/// The members or the elements of a type from left to right, each with its key in a pattern.
fn parts(of_type: &Type) -> Vec<(String, &Type)> {
    match &of_type.shape {
        Shape::Bit => Vec::new(),
        Shape::Array(range, element) => {
            indices(*range).map(|index| (index.to_string(), &**element)).collect()
        }
        Shape::Record(fields) => fields.iter().map(|field| (field.name.clone(), &*field.of_type)).collect(),
    }
}

fn slice_size(stream: Node<'_>) -> usize {
    stream.0["sliceSize"].as_u64().unwrap_or(0) as usize
}

/// `{<<{...}}` turns the order of its slices round. For `{>>{...}}` their size is 0.
fn reordered(bits: Vec<Lit>, stream: Node<'_>) -> Vec<Lit> {
    match slice_size(stream) {
        0 => bits,
        size => bits.chunks(size).rev().flatten().copied().collect(),
    }
}

/// The value of the right side of an assignment, in the order of the targets on its `left`.
pub fn fitted(bits: Vec<Lit>, left: Node<'_>, width: usize) -> Result<Vec<Lit>> {
    let size = slice_size(left);
    if bits.len() != width || size > 0 && !width.is_multiple_of(size) {
        return unsupported("an assignment whose sides do not fit evenly");
    }
    Ok(reordered(bits, left))
}
