//! Import sets: `only`, `except`, `prefix` and `rename`.

use dobos_kernel::{Identifier, Result, Syntax};
use rustc_hash::{FxHashMap, FxHashSet};

/// No name that anyone types is longer, and a longer prefix would be copied for each of hundreds.
pub(super) const LONGEST_NAME: usize = 256;

#[derive(Clone)]
pub(super) struct Import {
    /// As it is imported.
    pub(super) name: String,
    pub(super) original: Identifier,
    /// Whether a program's own definition of the name wins over it.
    pub(super) yields: bool,
}

/// The set inside `set`, unless that is the name of a library.
pub(super) fn inner(set: &Syntax) -> Option<&Syntax> {
    set.as_list()?.get(1).filter(|inner| inner.as_list().is_some())
}

/// What `set` makes of `all` that its [inner] set imports.
pub(super) fn apply(set: &Syntax, mut all: Vec<Import>) -> Result<Vec<Import>> {
    let wrong = || set.error("an import is a library, or one inside only, except, prefix or rename");
    let [how, _, operands @ ..] = set.expect_list()? else { return Err(wrong()) };
    let places: FxHashMap<_, _> = all.iter().enumerate().map(|(place, import)| (&*import.name, place)).collect();
    let find = |name: &Syntax| {
        let place = name.as_name().and_then(|name| places.get(name).copied());
        place.ok_or_else(|| name.error(format!("there is no `{name:?}` in what this imports from")))
    };
    let spelling = |name: &Syntax| name.expect_identifier().map(|name| name.symbol().to_string());
    match (how.as_name(), operands) {
        (Some(how @ ("only" | "except")), names) => {
            let mut named = FxHashSet::default();
            for name in names {
                named.insert(all[find(name)?].name.clone());
            }
            all.retain(|import| named.contains(&import.name) == (how == "only"));
        }
        (Some("prefix"), [prefix]) => {
            let text = spelling(prefix)?;
            if all.iter().any(|import| text.len() + import.name.len() > LONGEST_NAME) {
                return Err(prefix.error("this prefix makes the names too long"));
            }
            for import in &mut all {
                import.name.insert_str(0, &text);
            }
        }
        (Some("rename"), pairs) => {
            let change = |pair: &Syntax| pair.expect_items().and_then(|[old, new]| Ok((find(old)?, spelling(new)?)));
            for (place, new) in pairs.iter().map(change).collect::<Result<Vec<_>>>()? {
                all[place].name = new;
            }
        }
        _ => return Err(wrong()),
    }
    Ok(all)
}
