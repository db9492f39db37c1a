//! Files as they are really saved give the results of clean ones.

use encoding_rs::WINDOWS_1252;
use serde_json::{Value, json};

use crate::common::{CHECKER, SOLVER, Scratch};
use crate::{check, design};

const PATH: &str = "Meine Entwürfe (2)/設計 copy.TXT";

fn text_of(name: &str) -> String {
    std::fs::read_to_string(design(name)).unwrap()
}

/// The same text in other encodings and with other line ends.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", WINDOWS_1252.encode(&windows).0.into()),
        ("CRLF", windows.into()),
        ("no final newline", text.trim_end().into()),
    ]
}

/// Those, and the same text with other blanks and quotes. Its comments have accents.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let text = text.replace("design", "café’s design").replace("Questions", "Café").replace("waits", "wäits");
    let mut quotes = ['“', '”'].into_iter().cycle();
    let curly: String = text.chars().map(|c| if c == '"' { quotes.next().unwrap() } else { c }).collect();
    let retyped = [
        ("CR", text.replace('\n', "\r")),
        ("tabs", text.replace(' ', "\t")),
        ("non-breaking spaces", text.replace(' ', "\u{a0}")),
        ("trailing blanks", text.replace('\n', " \n") + "\n\n"),
        ("curly quotes", curly),
    ];
    encodings(&text).into_iter().chain(retyped.map(|(name, text)| (name, text.into()))).collect()
}

/// Runs `arguments`, which mention `PATH`, on the clean file and on each variant of it.
fn assert_read_alike(name: &str, arguments: &[&str]) {
    let (scratch, arguments) = (Scratch::new(), [arguments, &["--optimize", "--json"]].concat());
    let clean = scratch.write(PATH, text_of(name)).solver(&arguments);
    assert_eq!(clean.results().len(), 7, "{}", clean.stderr);
    for (variant, bytes) in variants(&text_of(name)) {
        let run = scratch.write(PATH, bytes).solver(&arguments);
        assert_eq!(
            (run.status, &run.stderr, &run.stdout),
            (clean.status, &clean.stderr, &clean.stdout),
            "{name}: {variant}"
        );
    }
}

#[test]
fn models() {
    for name in ["server.json", "server.hoa", "server.smv", "server.aag"] {
        assert_read_alike(name, &["check", PATH, "-F", &design("server.phs"), "--engine", "automata"]);
    }
}

#[test]
fn formulas() {
    assert_read_alike("server.phs", &["check", &design("server.json"), "-F", PATH, "--engine", "automata"]);
}

#[test]
fn traces() {
    assert_read_alike("server.trace", &["eval", "--trace-file", PATH, "-F", &design("server.phs")]);
}

#[test]
fn certificates_and_the_models_that_they_are_about() {
    let (scratch, model) = (Scratch::new(), text_of("server.smv").replace("design", "café"));
    let certify = format!("--certify={PATH}");
    scratch.write("model", &model).write(PATH, "");
    scratch.solver(&["check", "model", "-f", "G (req -> F{<=u} grant)", &certify]).exits(0);
    let certificate = format!("{:#}\n", serde_json::from_str::<Value>(&scratch.read(PATH)).unwrap());
    for ((_, certificate), (_, model)) in encodings(&certificate).into_iter().zip(encodings(&model)) {
        scratch.piped(CHECKER, &["-"], &certificate).exits(0);
        scratch.write(PATH, certificate).write("model", model).checker(&[PATH, "--model", "model"]).exits(0);
    }
}

#[test]
fn names_in_any_script() {
    for name in ["server.json", "server.hoa", "server.smv", "server.aag"] {
        let model = text_of(name).replace("req", "größe").replace("grant", "許可").replace("idle", "простой");
        let scratch = Scratch::new();
        let arguments = ["check", "-", "-f", "G (größe -> F{<=u} 許可)", "--optimize", "--certify", "--json"];
        let run = scratch.piped(SOLVER, &arguments, model.as_bytes());
        assert_eq!(run.exits(0).result()["valuation"], json!({"u": 2}));
        scratch.checker(&["cert.json", "-f", arguments[3]]).exits(0);
        let result = check(&model, &["-f", "G !許可"]).exits(1).result();
        scratch.solver(&["eval", "--trace", result["trace"].as_str().unwrap(), "-f", "F 許可"]).exits(0);
    }
}

#[test]
fn a_mistake_in_a_json_model_is_named() {
    let mistakes = [
        (r#""fair""#, r#""fiar""#, ["`fiar`", "`fair`"]),
        (r#""next": ["busy"]"#, r#""nxet": ["busy"]"#, ["`nxet`", "`next`"]),
        (r#""name": "wait""#, r#""name": "ask""#, ["`ask`", "model:4:"]),
        (r#"["wait", "busy"]"#, r#"["wait", "bsuy"]"#, ["`bsuy`", "`busy`"]),
    ];
    for (right, wrong, [first, second]) in mistakes {
        check(&text_of("server.json").replace(right, wrong), &["-f", "req"])
            .exits(2)
            .says(first)
            .says(second);
    }
}

#[test]
fn an_error_passes_on_no_control_character_from_a_file() {
    let model = text_of("server.json").replace(r#"["busy"]"#, r#"["\u001b[2Jbusy"]"#);
    let error = phs_sat::Model::parse(&model).err().unwrap().to_string();
    assert!(error.contains("`?[2Jbusy`") && !error.contains('\u{1b}'), "{error}");
}

#[test]
fn an_empty_or_missing_file_is_an_error() {
    let scratch = Scratch::new();
    for name in ["empty", "missing"] {
        scratch.write("empty", "").solver(&["check", name, "-f", "p"]).exits(2).says(name);
        scratch.solver(&["sat", "-F", name]).exits(2).says(name);
        scratch.solver(&["eval", "--trace-file", name, "-f", "p"]).exits(2).says(name);
        scratch.checker(&[name]).exits(2).says(name);
    }
}
