//! Everything that can be asked for by name.

use crate::{Route, fl, named, osan};
use dobos_kernel::{Error, Language, Layer, NamedLanguage, Registry, Result, Stack};

/// Layers, named languages and routes. The default has all that come with dobos; add your own to it.
#[derive(Clone)]
pub struct Catalog {
    registry: Registry,
    routes: Vec<Box<dyn Route>>,
}

impl Default for Catalog {
    fn default() -> Self {
        let mut catalog = Self { registry: dobos_layers::registry(), routes: Vec::new() };
        named::register(&mut catalog);
        catalog.add_route(fl::ToFl).add_route(fl::SmallStep).add_route(osan::ToLambdaNeed);
        catalog
    }
}

impl Catalog {
    /// Add a layer, in the place of any that has its name.
    pub fn add_layer(&mut self, layer: impl Layer) -> &mut Self {
        self.registry.add_layer(layer);
        self
    }

    /// Add a named language.
    pub fn add_language(&mut self, language: NamedLanguage) -> &mut Self {
        self.registry.add_language(language);
        self
    }

    /// Add a route, in the place of any that has its name.
    pub fn add_route(&mut self, route: impl Route) -> &mut Self {
        self.routes.retain(|old| old.name() != route.name());
        self.routes.push(Box::new(route));
        self
    }

    /// Its layers and named languages.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// The stack that `text` spells, such as `fl!+continuations calls=need`.
    pub fn stack(&self, text: &str) -> Result<Stack> {
        self.registry.stack(text)
    }

    /// The language that `text` spells.
    pub fn language(&self, text: &str) -> Result<Language> {
        self.stack(text)?.build()
    }

    /// The stack for a file whose name ends in `.extension`; the default one if no language claims that.
    pub fn stack_for_extension(&self, extension: &str) -> Result<Stack> {
        let claims =
            |language: &&NamedLanguage| language.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        self.stack(self.registry.languages().rfind(claims).map_or(named::DEFAULT, NamedLanguage::name))
    }

    /// Every route but the direct one.
    pub fn routes(&self) -> impl Iterator<Item = &dyn Route> {
        self.routes.iter().map(|route| &**route)
    }

    /// The route called `name`.
    pub fn route(&self, name: &str) -> Result<&dyn Route> {
        self.routes().find(|route| route.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known: Vec<_> = self.routes().map(Route::name).collect();
            Error::language(format!("there is no route `{name}`; there are {}", known.join(", ")))
                .suggesting(name, known)
        })
    }
}
