//! Any layer file is refused at a place in it, or else gives a layer whose programs end within their limits.

use dobos::{Catalog, Engine, ErrorKind, Layer, LayerFile, Program, Settings, Source};

pub fn run(text: &str) {
    let mut settings = Settings::default();
    (settings.limits.fuel, settings.limits.memory, settings.limits.nesting) = (Some(5_000), 8 << 20, 1_000);
    let layer = match LayerFile::parse(&Source::new("fuzz.layer", text), &settings.limits) {
        Ok(layer) => layer,
        Err(error) => {
            assert!(
                error.place().is_some() && matches!(error.kind(), ErrorKind::Language | ErrorKind::Limit),
                "{error}"
            );
            return;
        }
    };
    let mut catalog = Catalog::default();
    catalog.add_layer(layer.clone());
    for stack in ["env+functions+data+heap+@+signal", "env+functions+nondet+heap+@", "fl!+@"] {
        let Ok(language) = catalog.language(&stack.replace('@', layer.name())) else { continue };
        let random = (0..2).filter_map(|seed| language.random_program(seed)).map(|program| program.to_string());
        for text in layer.examples().iter().map(|example| example.program.clone()).chain(random) {
            for engine in [Engine::Fast, Engine::Literal] {
                settings.engine = engine;
                Program::new(language.clone(), Source::new("fuzz", &text)).run(settings);
            }
        }
    }
}
