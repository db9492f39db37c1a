//! Messages that speak of options. A user of the programs gives flags, and a caller of the library does not.

/// What messages to a caller of the library call the text of an assumption.
pub const ASSUMPTION: &str = "<assume>";

/// The flags that [`Wording::of_flags`] knows, and their fields.
const FIELDS: [(&str, &str); 10] = [
    ("--assume", "assume"),
    ("--blackbox", "blackboxes"),
    ("--cross-check", "cross_check"),
    ("--cut", "cuts"),
    ("--deadlock", "deadlock"),
    ("--multiclock", "multiclock"),
    ("--top", "top"),
    ("--yosys", "yosys"),
    ("-U", "undefines"),
    ("-y", "libraries"),
];

/// Who reads a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Library,
    Program,
}

impl Audience {
    pub fn either<T>(self, library: T, program: T) -> T {
        if self == Audience::Library { library } else { program }
    }

    /// An option, by the name that its flag and its field share.
    pub fn option(self, name: &str) -> String {
        self.either(format!("the option `{name}`"), format!("`--{name}`"))
    }

    /// The same with a value.
    pub fn setting(self, name: &str, value: &str) -> String {
        self.either(format!("the option `{name}` at `{value}`"), format!("`--{name} {value}`"))
    }

    /// The way to give a parameter a value.
    pub fn set(self, parameter: &str) -> String {
        self.either(self.option("set"), format!("`--set {parameter}=N`"))
    }

    /// The name of a text that a message quotes.
    pub(super) fn source(self, name: &str) -> &str {
        if name == ASSUMPTION { self.either(name, "--assume") } else { name }
    }
}

/// A text, as each audience gets it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wording {
    library: String,
    /// Nothing if it is the same.
    program: Option<String>,
}

impl Wording {
    pub fn new(text: impl Fn(Audience) -> String) -> Wording {
        Wording { library: text(Audience::Library), program: Some(text(Audience::Program)) }
    }

    /// A text that names options as their flags, each in backticks and perhaps with a value.
    pub fn of_flags(text: &str) -> Wording {
        let as_field = |quoted: &str| {
            let flag = quoted.split(' ').next()?;
            Some(format!("the option `{}`", FIELDS.iter().find(|(known, _)| *known == flag)?.1))
        };
        let mut library = text.to_owned();
        for quoted in text.split('`').skip(1).step_by(2) {
            library = as_field(quoted)
                .map_or(library.clone(), |field| library.replace(&format!("`{quoted}`"), &field));
        }
        Wording { library, program: Some(text.to_owned()) }
    }

    pub fn to(&self, audience: Audience) -> &str {
        audience.either(&self.library, self.program.as_ref().unwrap_or(&self.library))
    }
}

impl<T: Into<String>> From<T> for Wording {
    fn from(text: T) -> Wording {
        Wording { library: text.into(), program: None }
    }
}
