//! Guest programs with their expected results, on both engines. A new test is a new case in `programs/`:
//!
//! ```text
//! === a name
//! #lang STACK [key=value ...]
//! the program
//! --- args          optional; in the place of `run`
//! --- output        optional; what it prints
//! --- value         its printed value on the next lines, or instead
//! --- error KIND [CODE]
//! ```

mod common;

use rstest::rstest;
use std::collections::HashMap;
use std::path::PathBuf;

struct Case {
    name: String,
    program: String,
    sections: HashMap<String, String>,
}

fn cases(path: &PathBuf) -> Vec<Case> {
    let case = |block: &str| {
        let (name, rest) = block.split_once('\n').unwrap();
        let mut parts = rest.split("\n--- ");
        let program = format!("{}\n", parts.next().unwrap());
        let sections = parts.map(|part| part.split_once([' ', '\n']).unwrap_or((part, "")));
        Case {
            name: name.into(),
            program,
            sections: sections.map(|(key, text)| (key.into(), text.trim_matches('\n').into())).collect(),
        }
    };
    format!("\n{}", std::fs::read_to_string(path).unwrap()).split("\n=== ").skip(1).map(case).collect()
}

impl Case {
    fn section(&self, key: &str) -> Option<&str> {
        self.sections.get(key).map(String::as_str)
    }

    fn arguments(&self) -> Vec<&str> {
        self.section("args").unwrap_or("run").split_whitespace().collect()
    }

    fn fault(&self, result: &serde_json::Value) -> Option<String> {
        let ends_well = match self.section("error") {
            Some(error) => {
                error.splitn(2, ' ').zip(["kind", "code"]).all(|(wanted, field)| result["error"][field] == wanted)
            }
            None => result["value"] == self.section("value").expect("a value or an error"),
        };
        let output = result["output"].as_str().unwrap_or_default().trim_matches('\n');
        (!ends_well || output != self.section("output").unwrap_or_default())
            .then(|| format!("{}: got {result}", self.name))
    }

    /// The literal engine takes minutes over these in a debug build; `.ci/run` tests an optimised one too.
    fn is_long(&self) -> bool {
        cfg!(debug_assertions) && self.program.contains("0000")
    }
}

#[rstest]
fn gives_its_expected_result(
    #[files("tests/programs/*.cases")] path: PathBuf,
    #[values("fast", "literal")] engine: &str,
) {
    let cases = cases(&path);
    assert!(!cases.is_empty());
    let run = |case: &Case| {
        case.fault(&common::json(&[&case.arguments()[..], &["--engine", engine]].concat(), &case.program))
    };
    let faults: Vec<_> = cases.iter().filter(|case| engine == "fast" || !case.is_long()).filter_map(run).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[rstest]
fn tracing_leaves_the_result_as_it_is(#[files("tests/programs/*.cases")] path: PathBuf) {
    let traced = |case: &Case| {
        let arguments = [&["trace", "--format", "json", "--max-events", "5000"], &case.arguments()[1..]].concat();
        let lines = String::from_utf8(common::dobos(&arguments, &case.program).stdout).unwrap();
        case.fault(&serde_json::from_str(lines.lines().last().expect(&case.name)).unwrap())
    };
    let is_direct = |case: &&Case| case.arguments()[0] == "run" && !case.arguments().contains(&"--via");
    let faults: Vec<_> =
        cases(&path).iter().filter(is_direct).filter(|case| !case.is_long()).filter_map(traced).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[rstest]
fn the_route_pure_gives_it_too(#[values("order", "effects", "delimited", "tower", "fl", "corners")] name: &str) {
    let (mut faults, mut covered) = (Vec::new(), 0);
    let cases = cases(&format!("tests/programs/{name}.cases").into());
    let is_direct = |case: &&Case| case.arguments()[0] == "run" && !case.arguments().contains(&"--via");
    for case in cases.iter().filter(is_direct).filter(|case| !case.is_long()) {
        let result = common::json(&[&case.arguments()[..], &["--via", "pure"]].concat(), &case.program);
        let message = result["error"]["message"].as_str().unwrap_or_default();
        let causes = ["`calls=need`", "`scope=dynamic`", "the layer `"];
        if !causes.iter().any(|cause| message.contains(&format!("does not cover {cause}"))) {
            covered += 1;
            faults.extend(case.fault(&result));
        }
    }
    assert!(faults.is_empty() && covered > 0, "{}", faults.join("\n"));
}
