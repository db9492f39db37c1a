//! The sections of an AIGER file, in the file's own numbering.
//!
//! The binary form leaves out the literals that it defines, since they count up from 2. They are
//! filled in here, so both forms give the same sections. Lists grow as their lines are read, so a
//! header with false counts cannot exhaust the memory.

use rustc_hash::FxHashMap;

use super::scanner::{Number, Scanner};
use crate::support::budget::Budget;
use crate::support::error::Result;

/// How many more inputs a binary file may have than bytes. Unused inputs take up no room in it.
const SPARE_INPUTS: usize = 1 << 16;

#[derive(Default)]
pub struct Sections {
    pub inputs: Vec<Number>,
    pub latches: Vec<LatchLine>,
    pub outputs: Vec<Number>,
    pub bad: Vec<Number>,
    pub constraints: Vec<Number>,
    pub justice: Vec<Vec<Number>>,
    pub fairness: Vec<Number>,
    /// The literal of each gate, and its two operands.
    pub gates: Vec<[Number; 3]>,
    /// The symbol table, by the section's letter and the position in it.
    pub symbols: FxHashMap<(char, usize), String>,
    pub comments: String,
}

pub struct LatchLine {
    pub value: Number,
    pub next: Number,
    pub reset: Option<bool>,
    /// The signal whose first value it starts with, if it has a reset function.
    pub reset_to: Option<Number>,
}

impl Sections {
    pub fn read(bytes: &[u8], budget: &Budget) -> Result<Self> {
        let mut reader = Reader { scanner: Scanner::new(bytes, budget)?, variables: 0, defined: 0 };
        let [inputs, latches, outputs, gates, bad, constraints, justice, fairness] =
            reader.header(bytes.len())?;
        let mut sections = Sections {
            inputs: reader.repeat(inputs, Reader::input)?,
            latches: reader.repeat(latches, Reader::latch)?,
            outputs: reader.literals(outputs, "an output")?,
            bad: reader.literals(bad, "a bad state")?,
            constraints: reader.literals(constraints, "a constraint")?,
            justice: reader.justice(justice)?,
            fairness: reader.literals(fairness, "a fairness constraint")?,
            gates: reader.repeat(gates, Reader::gate)?,
            symbols: FxHashMap::default(),
            comments: String::new(),
        };
        sections.read_symbols(&mut reader.scanner)?;
        sections.comments = String::from_utf8_lossy(reader.scanner.rest()).into_owned();
        Ok(sections)
    }

    /// Reads up to the comments, which start with a `c` that no position follows.
    fn read_symbols(&mut self, scanner: &mut Scanner) -> Result<()> {
        const WANTED: &str = "a symbol or the comments, as the header counts no more lines";
        loop {
            while !scanner.rest().is_empty() && scanner.eat_line_end() {}
            let letter = match *scanner.rest() {
                [letter, b'0'..=b'9', ..] => char::from(letter),
                [] | [b'c', ..] => return Ok(()),
                _ => return Err(scanner.expected(WANTED)),
            };
            let count = match letter {
                'i' => self.inputs.len(),
                'l' => self.latches.len(),
                'o' => self.outputs.len(),
                'b' => self.bad.len(),
                'c' => self.constraints.len(),
                'j' => self.justice.len(),
                'f' => self.fairness.len(),
                _ => return Err(scanner.expected(WANTED)),
            };
            scanner.eat(&letter.to_string());
            let Number { value: position, span } = scanner.number("a position")?;
            if position as usize >= count {
                let message =
                    format!("there is no `{letter}{position}` to name, as the header counts {count}");
                return Err(scanner.error(span, message).into());
            }
            if self.symbols.insert((letter, position as usize), scanner.name()).is_some() {
                return Err(scanner.error(span, format!("`{letter}{position}` is named twice")).into());
            }
            scanner.end_line()?;
        }
    }
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    /// The highest variable allowed.
    variables: u32,
    /// The number of variables that a binary file has defined so far.
    defined: u32,
}

impl Reader<'_> {
    /// Reads `M I L O A B C J F`, and returns the counts after `M`. The last four may be left out.
    fn header(&mut self, file_size: usize) -> Result<[u32; 8]> {
        let Number { value: variables, span } = self.scanner.number("the highest variable, `M`")?;
        let mut counts = [0; 8];
        for (index, letter) in "ILOABCJF".chars().enumerate() {
            if index < 4 || self.scanner.at_number() {
                counts[index] = self.scanner.number(&format!("the count `{letter}`"))?.value;
            }
        }
        self.scanner.end_line()?;
        let [inputs, latches, _, gates, ..] = counts.map(u64::from);
        let (defined, is_binary) = (inputs + latches + gates, self.scanner.is_binary);
        let message = if variables >= 1 << 31 {
            "2^31 variables or more are not supported".to_owned()
        } else if defined > u64::from(variables) || is_binary && defined != u64::from(variables) {
            format!("the header has M = {variables}, but {defined} inputs, latches and gates")
        } else if is_binary && inputs as usize > file_size + SPARE_INPUTS {
            format!("the header claims {inputs} inputs, far more than the file can use")
        } else {
            self.variables = variables;
            return Ok(counts);
        };
        Err(self.scanner.error(span, message).into())
    }

    fn repeat<T>(&mut self, count: u32, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn literal(&mut self, wanted: &str) -> Result<Number> {
        let literal = self.scanner.number(wanted)?;
        if literal.value / 2 > self.variables {
            let message = format!("the literal {} is out of range, as M = {}", literal.value, self.variables);
            return Err(self.scanner.error(literal.span, message).into());
        }
        Ok(literal)
    }

    /// The literal that an input, a latch or a gate defines.
    fn definition(&mut self, wanted: &str) -> Result<Number> {
        if self.scanner.is_binary {
            self.defined += 1;
            return Ok(Number { value: 2 * self.defined, span: 0..0 });
        }
        let literal = self.literal(wanted)?;
        if literal.value == 0 || literal.value % 2 == 1 {
            let message = format!("{wanted} needs an even literal above 0, but has {}", literal.value);
            return Err(self.scanner.error(literal.span, message).into());
        }
        Ok(literal)
    }

    /// Returns `item`, once its line has ended.
    fn line<T>(&mut self, item: T) -> Result<T> {
        self.scanner.end_line().map(|()| item)
    }

    fn literals(&mut self, count: u32, wanted: &str) -> Result<Vec<Number>> {
        self.repeat(count, |reader| reader.literal(wanted).and_then(|literal| reader.line(literal)))
    }

    fn input(&mut self) -> Result<Number> {
        let input = self.definition("an input")?;
        if self.scanner.is_binary { Ok(input) } else { self.line(input) }
    }

    fn latch(&mut self) -> Result<LatchLine> {
        let (value, next) = (self.definition("a latch")?, self.literal("a latch's next value")?);
        let (reset, reset_to) = match self.scanner.at_number().then(|| self.literal("a reset")).transpose()? {
            None | Some(Number { value: 0, .. }) => (Some(false), None),
            Some(Number { value: 1, .. }) => (Some(true), None),
            Some(reset) => (None, Some(reset).filter(|reset| reset.value != value.value)),
        };
        self.line(LatchLine { value, next, reset, reset_to })
    }

    /// The sizes of all the justice properties come first, and then their literals.
    fn justice(&mut self, count: u32) -> Result<Vec<Vec<Number>>> {
        let sizes = self.repeat(count, |reader| {
            let size = reader.scanner.number("the size of a justice property")?;
            reader.line(size.value)
        })?;
        sizes.into_iter().map(|size| self.literals(size, "a literal of a justice property")).collect()
    }

    fn gate(&mut self) -> Result<[Number; 3]> {
        let gate = self.definition("a gate")?;
        if !self.scanner.is_binary {
            let line = [gate, self.literal("a gate's operand")?, self.literal("a gate's operand")?];
            return self.line(line);
        }
        // Each operand is given by how far it lies below the literal before it.
        let (first, second) = (self.scanner.packed_number()?, self.scanner.packed_number()?);
        if first.value == 0 || first.value.saturating_add(second.value) > gate.value {
            let message = format!("the operands of gate {} do not lie between 0 and it", gate.value);
            return Err(self.scanner.error(first.span, message).into());
        }
        let first = Number { value: gate.value - first.value, ..first };
        let second = Number { value: first.value - second.value, ..second };
        Ok([gate, first, second])
    }
}
