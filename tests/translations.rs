//! The routes of the FL languages, beyond the programs in `programs/`.

mod common;

use common::program;
use dobos::compare::Plan;
use dobos::{Catalog, Language, Outcome, Program, Result, Route, Settings, Stage, Translated};
use rstest::rstest;

fn bounded() -> Settings {
    let mut settings = Settings::default();
    settings.limits.fuel = Some(100_000);
    settings
}

/// Runs the text that `translate` prints, after `edit` has had it.
#[derive(Clone)]
struct Printed {
    name: &'static str,
    verbatim: bool,
    edit: fn(&str) -> String,
}

impl Route for Printed {
    fn name(&self) -> &str {
        self.name
    }

    fn accepts(&self, language: &Language) -> Result<()> {
        Catalog::default().route("fl")?.accepts(language)
    }

    fn translate(&self, program: &Program, settings: Settings, _: bool) -> Option<Result<Translated>> {
        let translated = Catalog::default().route("fl").ok()?.translate(program, settings, self.verbatim)?;
        Some(translated.map(|it| Translated::new(it.language().clone(), &(self.edit)(it.text()))))
    }
}

#[rstest]
fn all_routes_agree_on_random_programs(#[values("fl", "fl!", "fl-m", "fl-m!")] stack: &str) {
    let mut catalog = Catalog::default();
    catalog.add_route(Printed { name: "printed", verbatim: false, edit: str::to_owned });
    catalog.add_route(Printed { name: "verbatim", verbatim: true, edit: str::to_owned });
    let search = Plan::routes(&catalog, &catalog.language(stack).unwrap()).search(80, 1, bounded(), drop).unwrap();
    assert!(search.disagreement.is_none(), "{:#?}", search.disagreement.map(|it| (it.source.text().to_owned(), it)));
    assert!(search.values > search.programs / 2);
}

#[test]
fn a_lambda_clause_that_forgets_the_store_is_found_and_shrunk() {
    let mut catalog = Catalog::default();
    let edit = |text: &str| text.replace("λv1. λσ.", "λv1. λ_.");
    catalog.add_route(Printed { name: "forgetful", verbatim: false, edit });
    let search = Plan::routes(&catalog, &catalog.language("fl!").unwrap()).search(5000, 0, bounded(), drop).unwrap();
    let found = search.disagreement.expect("a disagreement");
    assert_eq!(found.first_difference().unwrap().1.label, "forgetful");
    assert!(found.source.text().len() < 160, "{}", found.source.text());
}

#[rstest]
#[case::statements(|n| format!("let r = ref 0 in {} !r", "r := !r + 1; ".repeat(n)))]
#[case::lets(|n| format!("let x = 0 in {} x", "let x = x + 1 in ".repeat(n)))]
#[case::left_sums(|n| format!("0 {}", "+ 1 ".repeat(n)))]
#[case::nested_calls(|n| format!("let f x = x + 1 in {} 0 {}", "f (".repeat(n), ")".repeat(n)))]
fn a_translation_grows_in_step_with_its_program(#[case] text: fn(usize) -> String) {
    let catalog = Catalog::default();
    let size = |n| {
        let translated =
            catalog.route("fl").unwrap().translate(&program("fl-m!", &text(n)), Settings::default(), false);
        translated.unwrap().unwrap().text().len()
    };
    assert!(size(1000) < 12 * size(100));
    for route in ["fl", "small-step"] {
        let outcome = catalog.route(route).unwrap().run(&program("fl-m!", &text(300)), Settings::default().into());
        assert_eq!(outcome.to_string(), "300");
    }
}

#[rstest]
#[case("let x = 1 in\n  x + nope", (2, 7))]
#[case("let m = module (a = 1) in\nlet f y = m.b in f 0", (2, 11))]
#[case("let r = 1 in\n  (2; !r)", (2, 7))]
#[case("try 1 / 0 catch _ -> 0;\n  hd []", (2, 3))]
#[case("let f (a, b) = a in\n 1 + error f", (2, 6))]
#[case("let x = 1 in\n  if  x then 1 else 2", (2, 7))]
#[case("let x = ref 1 in\n  if  !x then 1 else 2", (2, 7))]
#[case("let x = 1 in\n let (a, b) = x in a", (2, 6))]
fn an_error_points_into_the_program(
    #[case] text: &str,
    #[case] place: (usize, usize),
    #[values("direct", "fl", "small-step", "pure")] route: &str,
) {
    let error = &common::json(&["run", "--lang", "fl-m!", "--via", route], text)["error"];
    assert_eq!(
        (error["line"].as_u64(), error["column"].as_u64()),
        (Some(place.0 as u64), Some(place.1 as u64)),
        "{error}"
    );
}

/// The kind, the place, the words and the calls of an error.
fn complaint(outcome: Outcome) -> Option<(String, usize)> {
    outcome.result.err().map(|error| (error.to_string(), error.backtrace().len()))
}

#[rstest]
fn an_error_is_in_the_users_terms(
    #[values(
        "!(1, 2)",
        "#1 (ref 1)",
        "let m = 3 in m.x",
        "(1, ref 2) := print 3",
        "#3 (ref 1, module ())",
        "with (ref 1) 2",
        "module (next = 1).nxet",
        "let count = 1 in coutn",
        "let rec a = b and b = 1 in a",
        "(fun (a, (b, c, ())) -> a) (1, (2, 3, ref 4))",
        "let (a, b, c) = ref 1 in a",
        "(1, module ()) = (1, module ())",
        "let f x = 1 + x in 2 + f (ref 1)",
        "(ref 1) 2"
    )]
    text: &str,
    #[values("fl", "small-step", "pure")] route: &str,
) {
    let program = program("fl-m!", text);
    let (direct, other) =
        (program.run(bounded()), Catalog::default().route(route).unwrap().run(&program, bounded().into()));
    let hint = |outcome: &Outcome| outcome.result.as_ref().unwrap_err().hint().map(str::to_owned);
    assert_eq!(hint(&other), hint(&direct));
    assert_eq!(complaint(other), complaint(direct).map(|(words, _)| (words, 0)));
}

#[rstest]
fn the_errors_of_random_programs_are_in_the_users_terms(#[values("fl!", "fl-m", "fl-m!")] stack: &str) {
    let (catalog, mut errors) = (Catalog::default(), 0);
    let language = catalog.language(stack).unwrap();
    for seed in 0..150 {
        let program = program(stack, &language.random_program(seed).unwrap().to_string());
        let Some((words, _)) = complaint(program.run(bounded())) else { continue };
        errors += 1;
        for route in catalog.routes().filter(|route| route.accepts(&language).is_ok()) {
            let found = complaint(route.run(&program, bounded().into()));
            assert_eq!(found, Some((words.clone(), 0)), "{}: {}", route.name(), program.source().text());
        }
    }
    assert!(errors > 4);
}

#[test]
fn each_stage_is_a_program_of_its_language() {
    let program = program("fl-m!", include_str!("../examples/counter.flms"));
    let stages = Catalog::default().route("fl").unwrap().stages(&program, bounded()).unwrap().unwrap();
    assert_eq!(stages.iter().map(|stage| &stage.name).collect::<Vec<_>>(), ["fl-m!", "fl!", "fl"]);
    for Stage { translated, .. } in &stages[1..] {
        assert_eq!(translated.run(program.source(), bounded().into()).to_string(), "(1, 2, 1)");
        let helpers = &translated.text()[translated.helpers()];
        assert!(helpers.contains("untag") && !helpers.contains("counter"), "{helpers}");
    }
}

#[rstest]
#[case("let x = ref 1 in let y = x in let z = (x := 2) in !y", "ref let let assign let deref")]
#[case("(fun x -> if x then 1 else 2) (true && 1 < 2); [1]", "if prim beta if seq")]
#[case("with module (a = 1) a", "module letrec init seq with use")]
#[case("try (try module (a = 1).b catch _ -> 0) catch _ -> 1", "module letrec init seq catch try")]
#[case("module (a = 1).a", "module letrec init seq select use")]
fn the_machine_names_its_rules(#[case] text: &str, #[case] rules: &str) {
    let stepped = common::json(&["step", "--lang", "fl-m!"], text);
    let named: Vec<_> =
        stepped["steps"].as_array().unwrap().iter().map(|step| step["rule"].as_str().unwrap()).collect();
    assert_eq!(named.join(" "), rules);
}

#[test]
fn the_printed_translation_runs_as_plain_fl() {
    let translated = common::text(&["translate", "--to", "fl", "examples/counter.flms"], "");
    assert_eq!(
        common::text(&["run", "--lang", "fl"], translated),
        "(\"tuple\", (\"tuple\", (\"tuple\", (1, 2, 1))))\n"
    );
}

#[test]
fn a_form_that_is_not_covered_is_named() {
    let error = &common::json(&["translate", "--to", "fl", "--lang", "fl!+continuations"], "letcc k in 1")["error"];
    assert!(error["kind"] == "language" && error["message"].as_str().unwrap().contains("`letcc`"), "{error}");
}

#[test]
fn stepping_an_endless_recursion_ends_before_its_fuel() {
    let stepped = common::json(&["step", "--lang", "fl", "--max-memory", "8M"], "let rec f x = 1 + f x in f 0");
    assert!(stepped["error"]["message"].as_str().unwrap().contains("--max-memory"), "{}", stepped["error"]);
}
