//! Every command in the README and the manual gives the output that is shown with it.

#[test]
fn the_commands_of_the_manual() {
    // `cargo test` builds the examples next to the folder of this program.
    let tests = std::env::current_exe().unwrap();
    let example =
        |name: &str| tests.with_file_name("../examples").join(format!("{name}{}", std::env::consts::EXE_SUFFIX));
    let cases = trycmd::TestCases::new();
    cases.register_bins(["my_dobos", "writer", "unless"].map(|name| (name, example(name))));
    cases.case("README.md").case("docs/**/*.md");
}
