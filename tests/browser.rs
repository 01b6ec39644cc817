//! The pages of `trace` and `compare` in a real browser. These tests need `chromium` on the `PATH`, so they run only
//! when asked: `cargo test --test browser -- --ignored`.
#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

const LOST_WRITE: &str = "\
(let ((b (box 0)))
  (try (begin (set-box! b 10) (error 1))
       (catch _ (unbox b))))";

/// Traces `program`, performs `actions` on its page, and gives what the page showed after each.
fn views(test: &str, stack: &str, program: &str, actions: &[&str]) -> Vec<Value> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser").join(test);
    fs::create_dir_all(&folder).unwrap();
    let (source, page) = (folder.join("program"), folder.join("page.html"));
    fs::write(&source, program).unwrap();
    let mut dobos = Command::new(env!("CARGO_BIN_EXE_dobos"));
    let traced = dobos.args(["trace", "--format", "html", "--lang", stack]).arg(&source).output().unwrap();
    assert!(traced.status.success(), "{}", String::from_utf8_lossy(&traced.stderr));

    let (html, driver) = (String::from_utf8(traced.stdout).unwrap(), include_str!("browser/driver.js"));
    fs::write(&page, format!("{html}<script data-actions='{}'>{driver}</script>", json!(actions))).unwrap();
    let dom = load(&page, &folder.join("profile"));
    let report = dom.split_once("<html lang=\"en\"").and_then(|(_, rest)| rest.split_once('>'));
    let report = report.and_then(|(_, rest)| rest.split_once("</html>")).expect("a page").0;
    serde_json::from_str(report).expect("the driver's report")
}

/// The document at `page` once its scripts have run.
fn load(page: &Path, profile: &Path) -> String {
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--window-size=1400,900"]);
    // We have just made the page, so its owner is the user; as root, Chromium has no sandbox.
    if fs::metadata(page).unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!("--user-data-dir={}", profile.display())).arg("--dump-dom").arg(page);
    let loaded = chromium.output().expect("`chromium` on the PATH");
    assert!(loaded.status.success(), "{}", String::from_utf8_lossy(&loaded.stderr));
    String::from_utf8(loaded.stdout).unwrap()
}

fn at<'a>(views: &'a [Value], op: &str) -> &'a Value {
    views.iter().find(|view| view["op"] == op).unwrap_or_else(|| panic!("no `{op}` among {views:#?}"))
}

fn shows(view: &Value, part: &str, text: &str) -> bool {
    view[part].as_str().is_some_and(|shown| shown.contains(text))
}

fn walk() -> Vec<&'static str> {
    [&["Home"][..], &["ArrowRight"; 12]].concat()
}

#[test]
#[ignore = "needs chromium"]
fn the_arrow_keys_step_through_a_roll_back() {
    let views = views("roll-back", "basic+env+signal+heap", LOST_WRITE, &walk());
    assert_eq!(at(&views, "alloc")["marked"], "(box 0)");
    let write = at(&views, "write");
    assert_eq!(write["marked"], "(set-box! b 10)");
    assert_eq!(write["held"], json!(["10"]));
    assert_eq!(write["variables"], json!(["b"]));
    let rollback = at(&views, "rollback");
    assert_eq!(rollback["held"], json!(["0"]));
    assert_eq!((&rollback["undone"], &rollback["arrows"]), (&json!(1), &json!(1)));
    assert!(shows(rollback, "story", "heap wraps signal"), "{rollback}");
}

#[test]
#[ignore = "needs chromium"]
fn in_the_other_order_the_write_survives() {
    let views = views("survival", "basic+env+heap+signal", LOST_WRITE, &walk());
    let read = at(&views, "read");
    assert_eq!(read["held"], json!(["10"]));
    assert_eq!((&read["undone"], &read["arrows"]), (&json!(0), &json!(0)));
    assert!(shows(at(&views, "catch"), "story", "survive"));
}

#[test]
#[ignore = "needs chromium"]
fn a_hidden_layer_loses_its_lane_and_its_steps() {
    let views = views("hiding", "basic+env+signal+heap", LOST_WRITE, &["toggle env", "Home", "ArrowDown", "ArrowLeft"]);
    assert_eq!(views[0]["lanes"], json!(["signal", "heap"]));
    assert_eq!([&views[1]["op"], &views[2]["op"], &views[3]["op"]], ["alloc", "write", "alloc"]);
}

#[test]
#[ignore = "needs chromium"]
fn markup_in_a_program_stays_text() {
    let markup = "<!--<script></script><img src=x>/*DATA*//*SCRIPT*/&amp;";
    let print = format!("(print \"{markup}\")");
    let program = format!("(begin \"😀\" {print} 1)");
    let view = &views("markup", "basic", &program, &["Home"])[0];
    assert_eq!(view["source"], program);
    assert_eq!(view["marked"], print);
    assert!(shows(view, "story", markup) && shows(view, "result", markup), "{view}");
    assert_eq!(view["injected"], 0);
}

#[test]
#[ignore = "needs chromium"]
fn a_long_trace_keeps_few_nodes() {
    let program = "(let loop ((n 5000))
      (if (zero? n) 0 (begin (try (begin (set-box! (box 0) n) (error n)) (catch _ 0)) (loop (- n 1)))))";
    let views = views("long", "basic+env+functions+signal+heap", program, &["Home", "slide 9999", "End"]);
    for (view, count) in views.iter().zip(["1 / 20000", "10000 / 20000", "20000 / 20000"]) {
        assert_eq!(view["count"], count);
        assert_ne!(view["op"], "", "the current event is in view");
        assert!(shows(view, "notice", "first 20,000 events"));
        assert!(view["nodes"].as_u64().unwrap() < 1000, "{}", view["nodes"]);
    }
}

#[test]
#[ignore = "needs chromium"]
fn pointing_at_an_expression_lights_up_its_translation() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser/compare");
    fs::create_dir_all(&folder).unwrap();
    let arguments = ["compare", "--format", "html", "--lang", "fl!", "-e", r#"let r = ref "😀</script>" in !r"#];
    let html = Command::new(env!("CARGO_BIN_EXE_dobos")).args(arguments).output().unwrap().stdout;
    let pointer = format!("<script data-at='!r'>{}</script>", include_str!("browser/pointer.js"));
    fs::write(folder.join("page.html"), [html, pointer.into()].concat()).unwrap();
    let dom = load(&folder.join("page.html"), &folder.join("profile"));
    assert!(dom.contains(r#"!r became (#2 σ (guard σ (λ_. untag "ref" (lookup ρ "r"))), σ)"#), "{dom}");
}

#[test]
#[ignore = "needs chromium"]
fn the_stages_stand_side_by_side_with_their_helpers_folded() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser/side");
    fs::create_dir_all(&folder).unwrap();
    let arguments = ["compare", "--format", "html", "examples/counter.flms"];
    let html = Command::new(env!("CARGO_BIN_EXE_dobos")).args(arguments).output().unwrap().stdout;
    let report = "<script>document.documentElement.textContent = Array.from(
        document.querySelectorAll('main > section:not([hidden])'),
        (pane) => pane.firstChild.textContent + ' / ' + pane.querySelector('details')?.open).join('; ')</script>";
    fs::write(folder.join("page.html"), [html, report.into()].concat()).unwrap();
    let dom = load(&folder.join("page.html"), &folder.join("profile"));
    assert!(dom.contains("source: fl-m! / undefined; stage 1: fl! / false; translated to fl / false"), "{dom}");
}

#[test]
#[ignore = "needs chromium"]
fn choosing_a_route_shows_its_stages() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("browser/stages");
    fs::create_dir_all(&folder).unwrap();
    let arguments = ["compare", "--format", "html", "--lang", "fl!", "-e", "let r = ref 1 in !r"];
    let html = Command::new(env!("CARGO_BIN_EXE_dobos")).args(arguments).output().unwrap().stdout;
    let choice = "<script>document.querySelectorAll('input')[1].click()</script>";
    let pointer = format!("{choice}<script data-at='!r'>{}</script>", include_str!("browser/pointer.js"));
    fs::write(folder.join("page.html"), [html, pointer.into()].concat()).unwrap();
    let dom = load(&folder.join("page.html"), &folder.join("profile"));
    assert!(dom.contains("!r became (unbox (unit r)) became fetch (heap, r)"), "{dom}");
}
