//! The targets of `fuzz/`, on their seeds and on everything that fuzzing has found.

#[path = "fuzz/infix_reader.rs"]
mod infix_reader;
#[path = "fuzz/layer_file.rs"]
mod layer_file;
#[path = "fuzz/macro_expander.rs"]
mod macro_expander;
#[path = "fuzz/sexp_reader.rs"]
mod sexp_reader;

use rstest::rstest;

#[rstest]
#[case("sexp_reader", sexp_reader::run)]
#[case("infix_reader", infix_reader::run)]
#[case("macro_expander", macro_expander::run)]
#[case("layer_file", layer_file::run)]
fn holds_for_each_input_and_its_beginnings(#[case] target: &str, #[case] run: fn(&str)) {
    let inputs = std::fs::read_dir(format!("tests/fuzz/{target}")).unwrap();
    for input in inputs.map(|entry| entry.unwrap().path()) {
        println!("{}", input.display());
        let bytes = std::fs::read(input).unwrap();
        (0..=bytes.len()).rev().step_by(7).for_each(|end| run(&String::from_utf8_lossy(&bytes[..end])));
    }
}
