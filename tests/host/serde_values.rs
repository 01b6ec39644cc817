//! Conversions by way of `serde`.

use dobos::{Embed, ErrorKind, Serde};
use rstest::rstest;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Empty,
    Circle(f64),
    Line(i8, u128),
    Group { name: Option<String>, shown: Option<bool>, parts: Vec<Shape>, marks: BTreeMap<(u8, char), Vec<u8>> },
    Around(Box<Shape>),
}

#[rstest]
fn a_value_goes_there_and_back(#[values("scheme", "fl")] stack: &str) {
    let parts = vec![Shape::Empty, Shape::Circle(f64::INFINITY), Shape::Line(-1, u128::MAX)];
    let sent = Shape::Group { name: None, shown: Some(false), parts, marks: [((1, 'a'), vec![2])].into() };
    let mut interpreter = dobos::interpreter(stack).unwrap();
    interpreter.set("shape", Serde(&sent)).unwrap();
    assert_eq!(interpreter.eval_as::<Serde<Shape>>("shape").unwrap().0, sent);
}

#[rstest]
fn a_type_that_does_not_say_what_it_wants_gets_the_likeliest(#[values("scheme", "fl")] stack: &str) {
    let json =
        serde_json::json!({ "rows": [[1, 2.5], []], "name": "x", "inner": { "on": true }, "words": [["a", "b"]] });
    let mut interpreter = dobos::interpreter(stack).unwrap();
    interpreter.set("json", Serde(&json)).unwrap();
    assert_eq!(interpreter.eval_as::<Serde<serde_json::Value>>("json").unwrap().0, json);
}

#[rstest]
#[case("'Square")]
#[case("'(Line 1)")]
#[case("'(Group (name . 1))")]
#[case("'#0=(Around . #0#)")]
fn what_does_not_fit_is_a_type_error(#[case] text: &str) {
    let error = dobos::interpreter("scheme").unwrap().eval_as::<Serde<Shape>>(text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Type);
}
