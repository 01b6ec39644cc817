//! Any Scheme program is expanded and run within its limits, and an error in it has a place.

use dobos::{Catalog, ErrorKind, Language, Program, Settings, Source};

thread_local! {
    static SCHEME: Language = Catalog::default().language("scheme").unwrap();
}

pub fn run(text: &str) {
    let mut settings = Settings::default();
    (settings.limits.fuel, settings.limits.memory, settings.limits.nesting) = (Some(5_000), 8 << 20, 1_000);
    let outcome = Program::new(SCHEME.with(Clone::clone), Source::new("fuzz", text)).run(settings);
    if let Err(error) = outcome.result {
        assert!(error.place().is_some() || error.kind() == ErrorKind::Limit, "{error}");
    }
}
