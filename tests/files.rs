//! Programs, language files and layer files, however an editor has saved them.

mod common;

use rstest::rstest;
use serde_json::Value;

const SEXP: &str = "#lang basic+env+functions\n(define (f x)\n  (+ x 1)) ; é\n(print \"é\")\n(f 41)\n";
const INFIX: &str = "#lang fl\nlet f x =\n  x + 1 in // é\nprint \"é\"; f 41\n";
const LANGUAGE: &str =
    "# é\nversion = 1\nstack = \"fl\"\nprelude = \"\"\"\nlet f x = x + 1\n\"\"\"\n[options]\ncalls = \"need\"\n";

const LAYER: &str = "; é\n(layer mine\n  (primitive (f x)\n    (+ x 1))\n  (form (e) (unit \"é\")))\n";

type Save = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

fn run(test: &str, files: &[(&str, &[u8])]) -> Value {
    let folder = common::folder(&format!("{test}-{:?}", std::thread::current().id()));
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
    common::json(&["run", folder.join(files[0].0).to_str().unwrap()], "")
}

#[rstest]
#[case::crlf(|text: &str| text.replace('\n', "\r\n").into())]
#[case::cr(|text: &str| text.replace('\n', "\r").into())]
#[case::mark(|text: &str| format!("\u{feff}{text}").into())]
#[case::utf16le(|text: &str| utf16(text, u16::to_le_bytes))]
#[case::utf16be(|text: &str| utf16(text, u16::to_be_bytes))]
#[case::windows_1252(|text: &str| text.chars().map(|c| c as u8).collect())]
#[case::no_final_newline(|text: &str| text.trim_end().into())]
#[case::tabs(|text: &str| text.replace(' ', "\t").into())]
#[case::no_break_spaces(|text: &str| text.replace(' ', "\u{a0}").into())]
#[case::shebang(|text: &str| format!("#!/usr/bin/env dobos\n\n{text}").into())]
#[case::capitals(|text: &str| text.replace("basic+env", "Basic+ENV").replace("fl", "FL").into())]
fn a_file_means_the_same_however_it_is_saved(#[case] save: Save) {
    let expected = serde_json::json!({ "output": "é\n", "value": "42" });
    assert_eq!(run("sexp", &[("p", &save(SEXP))]), expected);
    assert_eq!(run("infix", &[("p", &save(INFIX))]), expected);
    let program = "#lang mine.TOML\nprint \"é\"; (fun _ -> f 41) nope";
    assert_eq!(run("language", &[("p", program.as_bytes()), ("mine.TOML", &save(LANGUAGE))]), expected);
    let program = "#lang ./Mine.LAYER\n(print (e)) (f 41)";
    assert_eq!(run("layer", &[("p", program.as_bytes()), ("Mine.LAYER", &save(LAYER))]), expected);

    let path = common::folder(&format!("load-{:?}", std::thread::current().id())).join("p");
    std::fs::write(&path, save(INFIX)).unwrap();
    assert_eq!(common::text(&["repl"], format!(":load {}", path.display())), "é\n42\n");
    assert_eq!(common::text(&["repl"], save(&SEXP.replace("#lang", ":lang"))), "é\n\"é\"\n42\n");
}

#[test]
fn a_stray_byte_leaves_the_rest_of_a_file_in_utf_8() {
    assert_eq!(run("stray", &[("p.fl", &["(λx. x) \"".as_bytes(), b"\xe9\""].concat())])["value"], "\"é\"");
}

#[rstest]
fn a_place_far_into_a_text_is_found(#[values(0, 1, 127, 128, 1000)] lines: usize, #[values(0, 127, 300)] width: usize) {
    let text = format!("{}\"{}\"; nope", "(*é*)\n".repeat(lines), "é".repeat(width));
    let error = &common::json(&["run", "--lang", "fl"], text)["error"];
    assert!(error["line"] == lines + 1 && error["column"] == width + 5, "{error}");
}

#[test]
fn an_extension_in_capitals_picks_the_language_and_columns_count_characters() {
    assert_eq!(run("extension", &[("P.FL", "\"éé\"; nope".as_bytes())])["error"]["column"], 7);
}

#[rstest]
#[case("stack = \"fl\"\nprelud = \"\"", 2, "did you mean `prelude`?")]
#[case("name = \"x\"", 1, "needs a `stack`")]
#[case("\nstack = \"fl+haep\"", 2, "did you mean `heap`?")]
#[case("stack = \"fl\"\n[options]\ncalls = \"lazy\"", 3, "value, name, need")]
#[case("version = 2\nnew = 1", 1, "version 1")]
#[case("stack = 1", 1, "must be a string")]
#[case("stack = \"fl\nx", 1, "")]
fn a_faulty_language_file_is_refused_at_its_line(#[case] file: &str, #[case] line: u64, #[case] advice: &str) {
    let error = &run("faulty", &[("p", b"#lang l.toml\n1"), ("l.toml", file.as_bytes())])["error"];
    assert!(error["kind"] == "language" && error["line"] == line && error.to_string().contains(advice), "{error}");
}

#[test]
fn a_language_file_obeys_the_memory_limit() {
    let with_lines =
        |count| run("long", &[("p", b"#lang l.toml\nf 1"), ("l.toml", ("\n".repeat(count) + LANGUAGE).as_bytes())]);
    assert_eq!(with_lines(100_000)["value"], "2");
    assert_eq!(with_lines(9 << 20)["error"]["kind"], "limit");
}

#[test]
fn an_error_in_a_prelude_has_its_line_in_the_file() {
    let file = b"stack = \"env+functions\"\nprelude = \"\"\"\n(define (f) 1)\n(define (g) nope)\n\"\"\"";
    assert_eq!(run("prelude", &[("p", b"#lang l.toml\n(g)"), ("l.toml", file)])["error"]["line"], 4);
}

#[rstest]
#[case(r#""(define (g) nope)""#)]
#[case(r#"'(define (g) "\n" nope)'"#)]
#[case(r#""(define (f) 1)\n\n(define (g)\r\n\t\"\u00e9\U0001F600é\\\\\" nope)""#)]
#[case("\"\"\"\\\n   (define (g) \\  \n\n \\\n  \"\" nope)\"\"\"")]
#[case("'''(define (g)\n  1 nope)'''")]
fn an_error_in_a_prelude_has_its_place_however_the_string_is_spelled(#[case] prelude: &str) {
    let file = format!("stack = \"env+functions\"\nprelude = {prelude}\n");
    let (before, _) = file.split_once("nope").unwrap();
    let (line, column) = (before.lines().count(), before.lines().last().unwrap().chars().count() + 1);
    let error = &run("spelled", &[("p", b"#lang l.toml\n(g)"), ("l.toml", file.as_bytes())])["error"];
    assert!(error["line"] == line && error["column"] == column, "{error}, not {line}:{column}");
}
