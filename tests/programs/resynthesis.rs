//! `phs-verify --resynthesise` ties the circuit of a certificate to its Verilog. The hashes alone do not.

use serde_json::Value;

use crate::common::{Scratch, is_installed};

const DESIGN: &str = "module m #(parameter ON = 0) (input clk, output reg q = 0);
  always @(posedge clk) q <= ON & `BIT;
endmodule\n";

#[test]
fn another_circuit_beside_the_right_hashes_is_found_out() {
    let scratch = Scratch::new();
    if !is_installed("yosys", "-V") {
        return;
    }
    let certify = |name: &str, parameter: &str, formula: &str| -> Value {
        let options = ["--param", parameter, "--define", "BIT=1", "-f", formula];
        scratch.solver(&[&["check", "m.v", &format!("--certify={name}")], &options[..]].concat()).exits(0);
        serde_json::from_str(&scratch.read(name)).unwrap()
    };
    scratch.write("m.v", DESIGN);
    let honest = certify("honest.json", "ON=1", "F q");
    let mut forged = certify("forged.json", "ON=0", "G !q");
    forged["claim"]["model"]["synthesis"] = honest["claim"]["model"]["synthesis"].clone();
    scratch.write("forged.json", forged.to_string());

    let by_hashes = scratch.checker(&["forged.json", "--model", "m.v"]);
    assert!(by_hashes.exits(0).stdout.contains("the certificate's author is trusted"));
    let rebuilt = scratch.checker(&["forged.json", "--model", "m.v", "--resynthesise"]);
    assert!(rebuilt.exits(1).stdout.contains("another circuit"));
    let rebuilt = scratch.checker(&["honest.json", "--model", "m.v", "--resynthesise"]);
    assert!(rebuilt.exits(0).stdout.contains("built again") && !rebuilt.stdout.contains("is trusted"));

    // A check that could not be made says nothing about the claim.
    scratch
        .checker(&["honest.json", "--model", "m.v", "--resynthesise", "--yosys", "no-such-program"])
        .exits(3);
    scratch.write("m.aag", "aag 0 0 0 0 0\n");
    scratch.checker(&["honest.json", "--model", "m.aag", "--resynthesise"]).exits(2);
}
