//! Reads through `read_verilog`, the older reader of Yosys, where slang is not to be had or refuses.
//!
//! Yosys parses and elaborates the sources, and does nothing more: its optimiser would resolve an `x`
//! as it likes, and its AIGER writer drops the clocks. So we take its word-level `netlist`, and `connect`
//! its `cells`. That reader is made for synthesis, and changes the meaning of some legal designs without a
//! word. We refuse the `pitfalls` that we can see, and every result says that there are others.

mod cells;
mod connect;
mod memory;
mod netlist;
mod pitfalls;

use std::path::Path;

use itertools::{Itertools, chain};

use self::netlist::{Module, Netlist};
use super::circuit::{self, Design};
use super::options::Interest;
use super::sources::wrapper::{self, WRAPPER};
use super::sources::{Edit, File, Sources};
use super::wiring::Failure;
use super::yosys::Yosys;
use crate::support::error::{Error, Result};
use crate::trusted::base::file;

const MOST_WARNINGS: usize = 8;
/// Warnings with these words say nothing about the meaning of the design, or we say it better.
const HARMLESS: [&str; 4] =
    ["Replacing memory", "limited support for tri-state", "translate_off", "System task"];

/// Nothing here may choose a value for an `x`. Named wires are kept, even if nothing reads them.
const ELABORATION: &str = "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; \
    proc -norom -noopt; flatten; setattr -set keep 1 w:* w:$* %d; opt_clean; memory_collect";

/// The design, and what Yosys calls itself.
pub fn read(sources: &mut Sources, yosys: &mut Yosys<'_>, interest: &Interest) -> Result<(Design, String)> {
    pitfalls::refuse_misreadings(sources)?;
    let said = elaborate(sources, yosys)?;
    let unreadable = |error: String| Error::input(format!("cannot read what Yosys wrote: {error}"));
    let Netlist { creator, modules } = serde_json::from_slice(&yosys.scratch.read("netlist.json")?)
        .map_err(|error| unreadable(error.to_string()))?;
    let mut module =
        modules.into_values().find(Module::is_top).ok_or_else(|| unreadable("it has no top".into()))?;
    module.rename_files(|text| sources.restore(text));
    record_files_outside(sources, yosys)?;
    let warnings = warnings(&said, sources)?;
    let built = circuit::build(&sources.options, interest, |memories| {
        let mut wiring = connect::connect(&module, memories, yosys.budget)?;
        pitfalls::hide_flattened_arrays(sources, &mut wiring);
        pitfalls::add_hidden_statements(sources, &mut wiring);
        wiring.warnings.extend_from_slice(&warnings);
        Ok(wiring)
    });
    built
        .map(|design| (design, creator))
        .map_err(|(Failure::Unreadable(error) | Failure::Final(error))| error)
}

/// Has Yosys write the netlist, and returns what it said meanwhile. Files named `.v` that do not parse are
/// tried as SystemVerilog, and parameters have no wires if one of them is real.
fn elaborate(sources: &mut Sources, yosys: &mut Yosys<'_>) -> Result<String> {
    let instance = wrapper::instances(&sources.top, &sources.parameters, &[])?;
    yosys.scratch.write("wrapper.sv", format!("module {WRAPPER}; {instance} endmodule\n").as_bytes())?;
    let mut as_verilog: Option<String> = None;
    let mut parameters = "-pwires";
    loop {
        sources.write(&yosys.scratch, |file| edits(file, sources))?;
        let read = |file: &File| {
            let dialect = if as_verilog.is_some() || file.copy.ends_with(".sv") { "-sv" } else { "" };
            format!("read_verilog -formal -noblackbox -defer {parameters} {dialect} {}", file.copy)
        };
        let script = format!(
            "{}; read_verilog -sv wrapper.sv; hierarchy -check -top {WRAPPER}; delete {WRAPPER}; \
             hierarchy -auto-top; {ELABORATION}; write_json netlist.json",
            sources.roots().map(read).join("; ")
        );
        let said = yosys.run(&["-q", "-E", "read.d", "-p", &script])?;
        if said.succeeded {
            return Ok(said.errors);
        }
        let complaint = chain(said.errors.lines(), said.output.lines()).find(|line| line.contains("ERROR:"));
        let complaint = complaint.map_or_else(
            || format!("it ended with {}\n{}", said.status, said.errors.trim()),
            |line| line.replace("ERROR: ", ""),
        );
        if sources.supply(&complaint, yosys.budget)? {
            continue;
        }
        match &as_verilog {
            _ if !parameters.is_empty() && complaint.contains("with non-constant value") => parameters = "",
            None if sources.roots().any(|file| file.copy.ends_with(".v")) => as_verilog = Some(complaint),
            Some(first) if !first.contains("SystemVerilog") => return Err(in_users_terms(first, sources)),
            _ => return Err(in_users_terms(&complaint, sources)),
        }
    }
}

/// Yosys defines its macros anew for each file, and knows a black box by its attribute.
fn edits(file: &File, sources: &Sources) -> Vec<Edit> {
    let is_root = sources.roots().any(|root| std::ptr::eq(root, file));
    let undefines =
        sources.options.undefines.iter().filter(|_| is_root).map(|name| (0..0, format!("`undef {name} ")));
    let is_blackbox = |&position: &usize| {
        let name = file.word(position + 1).unwrap_or_default();
        file.token(position) == "module" && sources.options.blackboxes.iter().any(|given| given == name)
    };
    let attribute =
        |position: usize| (file.tokens[position].span.clone(), "(* blackbox *) module".to_owned());
    chain(undefines, (0..file.tokens.len()).filter(is_blackbox).map(attribute)).collect()
}

/// Yosys opens a file with an absolute name by itself, and lists it with those that it has read.
fn record_files_outside(sources: &mut Sources, yosys: &Yosys<'_>) -> Result<()> {
    let rule = String::from_utf8_lossy(&yosys.scratch.read("read.d")?).replace("\\ ", "\0");
    for name in rule.split_whitespace().skip(1).map(|name| name.replace('\0', " ")) {
        let path = Path::new(&name);
        if path.is_absolute() && path.is_file() {
            sources.record(path, &file::read(path)?);
        }
    }
    Ok(())
}

fn warnings(said: &str, sources: &Sources) -> Result<Vec<String>> {
    let lines =
        said.lines().filter(|line| line.contains("Warning:") && !HARMLESS.iter().any(|it| line.contains(it)));
    let warnings = lines
        .map(|line| format!("Yosys: {}", sources.restore(line).replace("Warning: ", "")))
        .unique()
        .collect_vec();
    for warning in &warnings {
        let name = warning.split(['`', '\'']).nth(1).unwrap_or_default();
        if warning.contains("Driver-driver conflict") {
            return Err(Error::input(format!("a wire has two drivers\n{warning}")));
        }
        if warning.contains("implicitly declared") && name.contains('.') {
            return Err(Error::input(format!(
                "Yosys's older reader cannot follow a hierarchical name\n{warning}"
            )));
        }
    }
    Ok(warnings.into_iter().take(MOST_WARNINGS).collect())
}

/// Leaves the instance that we added out of what Yosys says.
fn in_users_terms(complaint: &str, sources: &Sources) -> Error {
    let top = &sources.top;
    Error::input(
        if complaint.contains(&format!("referenced in module `\\{WRAPPER}'"))
            && complaint.contains("not part")
        {
            format!("the Verilog has no module `{top}`")
        } else if complaint.contains("for defparam") {
            let name = complaint.split('`').nth(1).unwrap_or_default().trim_end_matches(['!', '\'']);
            format!("a module under or at `{top}` is given the parameter `{name}`, and has none of that name")
        } else {
            format!(
                "Yosys: {}",
                sources.restore(complaint.trim_end()).replace("wrapper.sv:1", "--top and --param")
            )
        },
    )
}
