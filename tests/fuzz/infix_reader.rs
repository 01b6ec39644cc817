//! Any text is read and parsed, or refused with a place, in an infix language that its length picks.

use dobos::{Catalog, Language, Notation, Program, Settings, Source};

fn languages() -> Vec<Language> {
    let catalog = Catalog::default();
    let named = catalog.registry().languages().map(|language| language.name());
    let all = named.chain(["fl-m!+store+nondet+continuations"]).map(|stack| catalog.language(stack).unwrap());
    all.filter(|language| language.notation() == Notation::Infix).collect()
}

thread_local! {
    static LANGUAGES: Vec<Language> = languages();
}

pub fn run(text: &str) {
    let language = LANGUAGES.with(|all| all[text.len() % all.len()].clone());
    if let Err(error) = Program::new(language, Source::new("fuzz", text)).checked(Settings::default()) {
        assert!(error.place().is_some_and(|place| place.start() <= place.end()), "{error}");
    }
}
