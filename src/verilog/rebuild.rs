//! The options that build a recorded circuit again.

use super::options::Verilog;
use crate::trusted::model::synthesis::Synthesis;

/// The record comes from a certificate, so it never chooses the program that is run.
pub fn options_of(record: &Synthesis) -> Verilog {
    Verilog {
        top: Some(record.top.clone()),
        parameters: record.parameters.clone(),
        defines: record.defines.clone(),
        includes: record.includes.iter().map(Into::into).collect(),
        yosys: None,
    }
}
