//! Parses modules and their sections.

use super::Parser;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::model::read::smv::lexer::{Class, SECTIONS};
use crate::trusted::model::read::smv::syntax::{
    Constraint, Declaration, Element, Expr, Form, Item, Module, Moment, Storage,
};

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Result<Module> {
        self.expect("MODULE")?;
        let (name, parameters) = (self.name()?, self.arguments(Self::name)?);
        let mut items = Vec::new();
        while !matches!(self.peek().text, "MODULE" | "") {
            items.extend(self.section()?);
        }
        Ok(Module { name, parameters, items })
    }

    fn section(&mut self) -> Result<Vec<Item>> {
        match self.peek().text {
            "VAR" => self.entries(|parser| parser.declaration(Storage::State)),
            "IVAR" => self.entries(|parser| parser.declaration(Storage::Input)),
            "FROZENVAR" => self.entries(|parser| parser.declaration(Storage::Frozen)),
            "DEFINE" | "MDEFINE" => self.entries(Self::definition),
            "ASSIGN" => self.entries(Self::assignment),
            "INIT" => self.constraint(Constraint::Init),
            "INVAR" => self.constraint(Constraint::Invar),
            "TRANS" => self.constraint(Constraint::Trans),
            "FAIRNESS" | "JUSTICE" => self.constraint(Constraint::Fairness),
            "LTLSPEC" | "INVARSPEC" | "SPEC" | "CTLSPEC" | "PSLSPEC" | "COMPUTE" => {
                Ok(vec![Item::Specify(self.specification()?)])
            }
            "CONSTANTS" => {
                self.advance();
                let names = if self.accept(";") { Vec::new() } else { self.list(";", Self::name)? };
                Ok(names.into_iter().map(|name| Item::Constant(name.text)).collect())
            }
            "ISA" => {
                self.advance();
                Ok(vec![Item::Isa(self.name()?)])
            }
            "COMPASSION" => {
                self.advance();
                self.expect("(")?;
                let request = self.expression()?;
                self.expect(",")?;
                let response = self.expression()?;
                self.expect(")")?;
                self.accept(";");
                Ok(vec![Item::Compassion(request, response)])
            }
            "FUN" => Err(self.unsupported("`FUN`", "use a `FROZENVAR` array as a table of the function")),
            _ => Err(self.expected("a section such as `VAR` or `ASSIGN`")),
        }
    }

    pub(super) fn at_section(&self) -> bool {
        self.peek().class == Class::End || SECTIONS.contains(&self.peek().text)
    }

    /// A keyword, and then entries that each end in a semicolon.
    fn entries(&mut self, entry: impl Fn(&mut Self) -> Result<Item>) -> Result<Vec<Item>> {
        self.advance();
        let mut items = Vec::new();
        while !self.at_section() {
            items.push(entry(self)?);
            self.expect(";")?;
        }
        Ok(items)
    }

    fn declaration(&mut self, storage: Storage) -> Result<Item> {
        let target = self.reference()?;
        self.expect(":")?;
        let mut dimensions = Vec::new();
        while self.accept("array") {
            dimensions.push(self.bounds()?);
            self.expect("of")?;
        }
        Ok(Item::Declare(Declaration { target, storage, dimensions, element: self.element(storage)? }))
    }

    fn element(&mut self, storage: Storage) -> Result<Element> {
        let is_instance = self.peek().class == Class::Name && matches!(self.peek_second(), "(" | ";" | "");
        if self.accept("boolean") {
            Ok(Element::Boolean)
        } else if self.accept("{") {
            Ok(Element::Enumeration(self.list("}", Self::expression)?))
        } else if matches!(self.peek().text, "integer" | "real") && self.peek_second() == ";" {
            Err(self.needs_finite_type())
        } else if self.at_word_type() {
            let is_signed = self.peek().text == "signed";
            self.position += 1 + usize::from(self.peek_second() != "[");
            self.expect("[")?;
            let width = self.expression()?;
            self.expect("]")?;
            Ok(Element::Word { width, is_signed })
        } else if storage == Storage::State && (is_instance || self.peek().text == "process") {
            let is_process = self.accept("process");
            Ok(Element::Instance {
                module: self.name()?,
                arguments: self.arguments(Self::expression)?,
                is_process,
            })
        } else {
            self.bounds().map(|(low, high)| Element::Range(low, high))
        }
    }

    fn at_word_type(&self) -> bool {
        let words = (self.peek().text, self.peek_second());
        matches!(words, ("word" | "Word", "[") | ("signed" | "unsigned", "word" | "Word"))
    }

    fn bounds(&mut self) -> Result<(Expr, Expr)> {
        if self.at_word_type() {
            return Err(self.unsupported("an array with words as indices", "give a range such as `0..255`"));
        }
        let range = self.expression()?;
        let node = &self.nodes[range.0];
        match node.form {
            Form::Range(low, high) => Ok((low, high)),
            _ => Err(Diagnostic::new("expected a type")
                .at(node.span.clone(), "not a type")
                .help("types look like `boolean`, `0..7`, `{idle, busy}` and `array 0..3 of boolean`")
                .into()),
        }
    }

    fn definition(&mut self) -> Result<Item> {
        let target = self.reference()?;
        self.expect(":=")?;
        Ok(Item::Define(target, self.expression()?))
    }

    fn assignment(&mut self) -> Result<Item> {
        let moment = match self.peek().text {
            "init" => Moment::Init,
            "next" => Moment::Next,
            _ => Moment::Always,
        };
        let target = if moment == Moment::Always {
            self.reference()?
        } else {
            self.advance();
            self.parenthesised(Self::reference)?
        };
        self.expect(":=")?;
        Ok(Item::Assign(moment, target, self.expression()?))
    }

    fn constraint(&mut self, constraint: Constraint) -> Result<Vec<Item>> {
        self.advance();
        let expr = self.expression()?;
        self.accept(";");
        Ok(vec![Item::Constrain(constraint, expr)])
    }
}
