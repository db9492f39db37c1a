//! The tree that slang prints as JSON, once it has elaborated a design.
//!
//! Parameters have their values there, generate blocks are unrolled, each name is a link to its
//! declaration, and each expression has its type, with every conversion spelled out. A link is an
//! address, a space and a name.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

use crate::support::error::Error;
use crate::trusted::base::deeper;
use crate::verilog::wiring::Failure;

/// Parsing and dropping a tree take this much stack for each level of it, at most.
pub const STACK_PER_LEVEL: usize = 2048;

pub type Result<T> = std::result::Result<T, Failure>;

/// `what` is a noun, such as "a `fork`".
pub fn unsupported<T>(what: impl Into<String>) -> Result<T> {
    Err(Failure::Unreadable(Error::input(what)))
}

/// How deep the tree is, judged by its indentation.
pub fn depth(json: &str) -> usize {
    json.lines().map(|line| line.len() - line.trim_ascii_start().len()).max().unwrap_or(0) / 2
}

pub fn parse(json: &str) -> Result<Value> {
    // Slang writes a byte that is no UTF-8 as half of a surrogate pair.
    let json = json.replace("\\udc", "\\u00");
    let mut parser = serde_json::Deserializer::from_str(&json);
    parser.disable_recursion_limit();
    Value::deserialize(&mut parser).or_else(|error| unsupported(format!("cannot read slang's tree: {error}")))
}

/// A symbol, a statement or an expression. One that is absent has no kind and no fields.
#[derive(Clone, Copy)]
pub struct Node<'t>(pub &'t Value);

impl<'t> Node<'t> {
    pub fn kind(self) -> &'t str {
        self.text("kind")
    }

    pub fn name(self) -> &'t str {
        self.text("name")
    }

    pub fn address(self) -> u64 {
        self.0["addr"].as_u64().unwrap_or(0)
    }

    pub fn text(self, field: &str) -> &'t str {
        self.0[field].as_str().unwrap_or_default()
    }

    pub fn flag(self, field: &str) -> bool {
        self.0[field] == true
    }

    pub fn child(self, field: &str) -> Node<'t> {
        Node(&self.0[field])
    }

    pub fn optional(self, field: &str) -> Option<Node<'t>> {
        self.0.get(field).map(Node)
    }

    pub fn list(self, field: &str) -> Vec<Node<'t>> {
        self.0[field].as_array().map_or(Vec::new(), |items| items.iter().map(Node).collect())
    }

    /// The address and the name of what a field links to.
    pub fn link(self, field: &str) -> Option<(u64, &'t str)> {
        let (address, name) = self.text(field).split_once(' ')?;
        Some((address.parse().ok()?, name))
    }

    /// The value of an attribute, as a constant.
    pub fn attribute(self, name: &str) -> Option<&'t str> {
        let attributes = self.0.get("attributes")?.as_array()?.iter().map(Node);
        attributes.rev().find(|attribute| attribute.name() == name).map(|attribute| attribute.text("value"))
    }

    /// Shows `visit` this node and those below it, parents first. It says whether to look below a node.
    pub fn walk(self, visit: &mut dyn FnMut(Node<'t>) -> bool) {
        match self.0 {
            Value::Array(items) => items.iter().for_each(|item| Node(item).walk(visit)),
            Value::Object(fields) if visit(self) => {
                deeper(|| fields.values().for_each(|field| Node(field).walk(visit)))
            }
            _ => {}
        }
    }
}

/// The symbols of a tree, by their addresses.
pub struct Symbols<'t>(FxHashMap<u64, Node<'t>>);

impl<'t> Symbols<'t> {
    pub fn of(root: Node<'t>) -> Self {
        let mut symbols = Symbols(FxHashMap::default());
        let mut has_type_parameters = false;
        root.walk(&mut |node| {
            if node.address() != 0 {
                symbols.0.entry(node.address()).or_insert(node);
                has_type_parameters |= node.kind() == "TypeParameter";
            }
            true
        });
        if has_type_parameters {
            symbols.find_type_parameters(root, &mut Vec::new());
        }
        symbols
    }

    pub fn get(&self, address: u64) -> Option<Node<'t>> {
        self.0.get(&address).copied()
    }

    pub fn linked(&self, node: Node<'t>, field: &str) -> Result<Node<'t>> {
        let symbol = node.link(field).and_then(|(address, _)| self.get(address));
        symbol.map_or_else(
            || unsupported(format!("a name, `{}`, that slang's tree lacks", node.text(field))),
            Ok,
        )
    }

    /// A type that is a parameter links to an alias which the tree lacks. Such a link is first met inside
    /// the instance that has the parameter, after its declaration. Where a module instantiates itself,
    /// the alias is that of the parameter which lies just before it in memory, or else of the innermost.
    fn find_type_parameters(&mut self, scope: Node<'t>, visible: &mut Vec<Node<'t>>) {
        const ADJACENT: u64 = 256;
        let outer = visible.len();
        scope.walk(&mut |node| {
            if ["InstanceBody", "GenerateBlock", "Package"].contains(&node.kind())
                && !std::ptr::eq(node.0, scope.0)
            {
                self.find_type_parameters(node, visible);
                return false;
            }
            for (address, name) in
                ["type", "target", "baseType", "returnType"].iter().flat_map(|it| links(node.text(it)))
            {
                let last = name.rsplit(['.', ':']).next();
                let mut candidates = visible.iter().filter(|parameter| Some(parameter.name()) == last);
                let adjacent = candidates.clone().find(|it| address.wrapping_sub(it.address()) < ADJACENT);
                if let Some(&parameter) = adjacent.or(candidates.next_back()) {
                    self.0.entry(address).or_insert(parameter);
                }
            }
            if node.kind() == "TypeParameter" {
                visible.push(node);
            }
            true
        });
        visible.truncate(outer);
    }
}

/// The links in the text of a type.
fn links(text: &str) -> impl Iterator<Item = (u64, &str)> {
    text.match_indices(' ').filter_map(|(space, _)| {
        let address = text[..space].rsplit(['{', ';', ' ']).next()?.parse().ok()?;
        Some((address, &text[space + 1..space + 1 + name_length(&text[space + 1..])]))
    })
}

/// The length of the name with which the rest of a type begins, such as `top.lane[0].t` or `p::s$1`.
pub fn name_length(text: &str) -> usize {
    let is_dimension = |rest: &str| {
        rest.strip_prefix('[').and_then(|it| it.split_once(']')).is_some_and(|it| it.0.contains(':'))
    };
    let ends = |&(at, character): &(usize, char)| {
        character == ' ' || text[at..].starts_with("$[") || is_dimension(&text[at..])
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}
