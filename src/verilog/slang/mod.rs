//! Reads through slang, the front end of SystemVerilog that recent builds of Yosys have as `read_slang`.
//!
//! Slang parses, elaborates and types the design, and prints its `tree`. We make the gates ourselves, by
//! running each block once on symbolic values as a simulator would run it. So nothing between the standard
//! and the circuit is made for synthesis, and every name and every statement is still there to be seen.
//!
//! `hierarchy` declares the variables. `connections` hands each block to `processes`, which runs its
//! `statements` and `expressions` against a `store`, and `nets` settles what drives what. All of them extend
//! one `reader`.

mod assertions;
mod calls;
mod connections;
mod constants;
mod effects;
mod expressions;
mod hierarchy;
mod images;
mod marks;
mod matching;
mod names;
mod nets;
mod past;
mod places;
mod processes;
mod properties;
mod reader;
mod statements;
mod store;
mod tree;
mod types;

use itertools::{Itertools, chain};

use self::hierarchy::Instances;
use self::reader::Reader;
use self::tree::{Node, Result, Symbols, unsupported};
use super::circuit::{self, Design};
use super::options::Interest;
use super::scratch::Said;
use super::sources::wrapper::{self, InterfacePort, WRAPPER};
use super::sources::{File, Sources};
use super::yosys::Yosys;

/// We read what stands under `translate_off`, as simulators do. The leniency that `--compat` buys is that
/// of the common tools, but for three mistakes that would change the design.
const COMMAND: &str = "read_slang -j 1 --single-unit --compat vcs --no-synthesis-define \
    --no-default-translate-off-format -Wnone -Werror=undefined-param-override -Werror=redefinition \
    -Werror=range-select-reversed -Wno-misplaced-trailing-separator --max-constexpr-steps 100000000 \
    --error-limit 0 --dump-ast --ast-compilation-only";
const MOST_ERRORS: usize = 5;
/// The standard forbids these uses of a sequence, in 16.12.22. Its annex F gives them a meaning all the same, and
/// slang's tree is whole.
const EMPTY_MATCHES: [&str; 2] =
    ["sequence must not admit an empty match", "sequence admits only empty matches"];

/// The design and what Yosys calls itself, or nothing if no Yosys has slang.
pub fn read(
    sources: &mut Sources,
    yosys: &mut Yosys<'_>,
    interest: &Interest,
) -> Result<Option<(Design, String)>> {
    let Some(said) = compile(sources, yosys)? else { return Ok(None) };
    (yosys.progress)("making gates of the design");
    let version =
        said.output.lines().map(str::trim).find(|line| line.starts_with("Yosys ")).unwrap_or("Yosys");
    let options = sources.options.clone();
    let mut design = with_tree(&said, |root| {
        let Some(instances) = Instances::find(root, &sources.top) else {
            return unsupported(format!("the Verilog has no module `{}`", sources.top));
        };
        let symbols = Symbols::of(root);
        circuit::build(&options, interest, |memories| {
            let mut reader = Reader::new(&symbols, sources, yosys.budget);
            let agenda = hierarchy::declare(&mut reader, &instances, memories)?;
            reader.drive_design(&agenda, &instances.interfaces)?;
            reader.add_enumerators();
            Ok(reader.wiring)
        })
    })?;
    if !said.succeeded {
        design.warnings.extend(errors(&said).iter().take(MOST_ERRORS).map(|error| {
            format!(
                "{}; other tools may refuse it, and here it means what annex F of the standard says",
                sources.restore(error)
            )
        }));
    }
    Ok(Some((design, version.to_owned())))
}

/// Runs slang until it accepts the sources, or has nothing left to try. A file that only a macro names is
/// supplied, the interface ports of the top module get instances, and `.v` files are tried as plain Verilog.
fn compile(sources: &mut Sources, yosys: &mut Yosys<'_>) -> Result<Option<Said>> {
    let mut as_system_verilog: Option<Vec<String>> = None;
    loop {
        let is_plain =
            |file: &File| as_system_verilog.is_some() && sources.roots().any(|root| root.copy == file.copy);
        sources.write(&yosys.scratch, |file| {
            let keywords =
                (is_plain(file) && file.copy.ends_with(".v")).then(|| marks::as_plain_verilog(file));
            chain(keywords.into_iter().flatten(), marks::edits(file)).collect()
        })?;
        let instances = wrapper::instances(&sources.top, &sources.parameters, &sources.interfaces)?;
        let wrapper = format!("`resetall\nmodule {WRAPPER}; {instances} endmodule\n");
        yosys.scratch.write("wrapper.sv", wrapper.as_bytes())?;
        let files = sources.roots().map(|file| &file.copy).join(" ");
        let script = format!("{COMMAND} --top {WRAPPER} {files} wrapper.sv");
        let Some(said) = yosys.run_with_slang(&script)? else { return Ok(None) };
        if said.succeeded || has_only_empty_matches(&said) {
            return Ok(Some(said));
        }
        let mut errors = errors(&said);
        errors.sort_by_key(|error| is_empty_match(error));
        errors.truncate(MOST_ERRORS);
        if sources.supply(&errors[0], yosys.budget)? {
            continue;
        }
        if sources.interfaces.is_empty() && errors.iter().any(|error| error.contains("interface port")) {
            sources.interfaces =
                with_tree(&said, |root| Ok(interface_ports(root, sources))).unwrap_or_default();
            if !sources.interfaces.is_empty() {
                continue;
            }
        }
        match as_system_verilog {
            None if sources.roots().any(|file| file.copy.ends_with(".v")) => {
                as_system_verilog = Some(errors);
            }
            first => return unsupported(in_users_terms(&first.unwrap_or(errors), sources)),
        }
    }
}

fn is_empty_match(error: &str) -> bool {
    EMPTY_MATCHES.iter().any(|message| error.ends_with(message))
}

/// Whether those are all the errors, by slang's own count.
fn has_only_empty_matches(said: &Said) -> bool {
    let lines = || chain(split(said).1.lines(), said.errors.lines());
    let count = lines().filter(|line| is_empty_match(line)).count();
    count > 0 && lines().any(|line| line.starts_with(&format!("Build failed: {count} error")))
}

/// The JSON of the tree, and what follows it.
fn split(said: &Said) -> (&str, &str) {
    let start = said.output.find("\n{\n").unwrap_or(0);
    let end = said.output.rfind("\n}\n").map_or(start, |end| end + "\n}".len()).max(start);
    (&said.output[start..end], &said.output[end..])
}

fn with_tree<R>(said: &Said, work: impl FnOnce(Node<'_>) -> Result<R>) -> Result<R> {
    let (json, _) = split(said);
    stacker::grow((1 << 20) + tree::depth(json) * tree::STACK_PER_LEVEL, || work(Node(&tree::parse(json)?)))
}

/// At least one. Some versions print them as slang does, and others as Yosys does.
fn errors(said: &Said) -> Vec<String> {
    let lines = chain(split(said).1.lines(), said.errors.lines());
    let errors = lines.filter_map(|line| line.split_once(": error: ").or(line.split_once(": ERROR: ")));
    let errors = errors.map(|(place, message)| {
        // Our marks have moved the columns.
        let line = place.splitn(3, ':').take(2).join(":");
        format!("{line}: {}", message.split(" [-W").next().unwrap_or(message))
    });
    let errors = errors.unique().collect_vec();
    if errors.is_empty() {
        vec![
            format!("slang ended with {}\n{}", said.status, [&said.errors, split(said).1].join(""))
                .trim()
                .to_owned(),
        ]
    } else {
        errors
    }
}

fn in_users_terms(errors: &[String], sources: &Sources) -> String {
    let of_wrapper = |error: &String| match error.strip_prefix("wrapper.sv:2: ") {
        Some(message) if message.starts_with("unknown module") => {
            format!("the Verilog has no module `{}`", sources.top)
        }
        Some(message) => format!("--top and --param: {message}"),
        None => sources.restore(error),
    };
    errors.iter().map(of_wrapper).join("\n")
}

fn interface_ports(root: Node<'_>, sources: &Sources) -> Vec<InterfacePort> {
    let members =
        Instances::find(root, &sources.top).map_or(Vec::new(), |it| it.top.child("body").list("members"));
    let ports = members.iter().filter(|member| member.kind() == "InterfacePort" && !member.flag("isGeneric"));
    let parameters = members
        .iter()
        .filter(|member| member.kind() == "Parameter")
        .map(|it| (it.name(), it.text("value")))
        .collect_vec();
    let port = |port: &Node<'_>| InterfacePort {
        name: port.name().to_owned(),
        interface: port.text("interfaceDef").to_owned(),
        dimensions: dimensions(port.name(), &parameters, sources).unwrap_or_default(),
    };
    ports.map(port).collect()
}

/// The tree does not have the dimensions of an interface port. They are taken from its declaration, with
/// the values of the module's `parameters` put in.
fn dimensions(port: &str, parameters: &[(&str, &str)], sources: &Sources) -> Option<String> {
    let outline = sources.outline();
    let unit = outline.units.iter().find(|unit| unit.name == sources.top)?;
    let file = unit.file;
    let first = unit.tokens.clone().find(|&position| file.word(position) == Some(port))? + 1;
    let mut end = first;
    while file.token(end) == "[" {
        end = file.closing(end)? + 1;
    }
    let mut text = String::new();
    for position in first..end {
        match parameters.iter().find(|(name, _)| file.word(position) == Some(name)) {
            Some((_, value)) => text += &format!("({value})"),
            None => text += file.token(position),
        }
    }
    Some(text)
}
