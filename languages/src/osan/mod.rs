//! The translation from Osan to λ{}. It copies the program's text, and rewrites only the forms of `lazy-modules`.

mod clauses;
mod encoding;
mod lambda;
mod sites;
mod target;
mod witness;
mod writer;

use crate::{Program, Route, Translated};
use dobos_kernel::{Error, Language, Result, Settings};
use dobos_layers::NeedRecords;

const SOURCE_LAYER: &str = "lazy-modules";
/// Their values can stand before a `.`, which the translation takes to select from a structure.
const LAYERS_WITH_MEMBERS: [&str; 4] = ["modules", "forms", "mixins", "need-records"];

/// The route `lambda-need`.
#[derive(Clone)]
pub(crate) struct ToLambdaNeed;

impl Route for ToLambdaNeed {
    fn name(&self) -> &str {
        "lambda-need"
    }

    fn summary(&self) -> &str {
        "turns lazy modules into records and bindings by need"
    }

    fn accepts(&self, language: &Language) -> Result<()> {
        let stack = language.stack();
        let problem = match LAYERS_WITH_MEMBERS.iter().find(|layer| stack.position(layer).is_some()) {
            _ if stack.position(SOURCE_LAYER).is_none() => format!("needs the layer `{SOURCE_LAYER}`, as in `osan`"),
            Some(layer) => format!("cannot tell structures from the values of `{layer}`; leave that layer out"),
            None if stack.has_prelude() => "cannot translate a language's prelude".into(),
            None => return Ok(()),
        };
        Err(Error::language(format!("the translation to `lambda-need` {problem}")))
    }

    fn translate(&self, program: &Program, settings: Settings, _: bool) -> Option<Result<Translated>> {
        Some(translate(program, settings))
    }
}

fn translate(program: &Program, settings: Settings) -> Result<Translated> {
    let sites = sites::Sites::of(program, settings)?;
    let target = program.language().stack().clone().replacing(SOURCE_LAYER, NeedRecords).build()?;
    let (text, origins) = writer::write(program, &sites, lang_line(&target));
    let mut translated = Translated::new(target, &text);
    for (bytes, origin) in origins {
        translated.add_origin(bytes, origin);
    }
    Ok(translated)
}

/// It names `lambda-need` if that is the stack, and sets the options that then differ.
fn lang_line(target: &Language) -> String {
    let layers = target.stack().to_string();
    let named =
        crate::Catalog::default().language("lambda-need").ok().filter(|named| named.stack().to_string() == layers);
    let (options, defaults) = (target.options(), named.as_ref().map(Language::options));
    let mut line = format!("#lang {}", if named.is_some() { "lambda-need" } else { &layers });
    for (index, (layer, choice, value)) in options.iter().enumerate() {
        if *value != defaults.as_ref().map_or(&*choice.values()[0], |defaults| defaults[index].2) {
            let is_ambiguous = options.iter().filter(|other| other.1.key() == choice.key()).count() > 1;
            line +=
                &format!(" {}{}={value}", if is_ambiguous { format!("{layer}.") } else { String::new() }, choice.key());
        }
    }
    line + "\n"
}
