//! What a `define-library` declares.

use super::{Offer, chosen_clause};
use crate::scheme::sources::include;
use dobos_kernel::{Identifier, Parser, Result, Syntax};
use rustc_hash::FxHashMap;

/// Its declarations, with every file included and every `cond-expand` decided.
#[derive(Default)]
pub(super) struct Declarations {
    pub(super) imports: Vec<Syntax>,
    pub(super) exports: Vec<Export>,
    pub(super) body: Vec<Syntax>,
}

#[derive(Clone)]
pub(super) struct Export {
    pub(super) inside: Identifier,
    pub(super) outside: String,
    pub(super) written: Syntax,
}

impl Declarations {
    pub(super) fn parse(p: &mut Parser<'_>, offer: Offer, declarations: &[Syntax]) -> Result<Self> {
        let mut all = Self::default();
        all.add(p, offer, declarations)?;
        let mut exported = FxHashMap::default();
        for Export { inside, outside, written } in &all.exports {
            if exported.insert(outside, inside).is_some_and(|other| other != inside) {
                return Err(written.error(format!("two things are exported as `{outside}`")));
            }
        }
        Ok(all)
    }

    fn add(&mut self, p: &mut Parser<'_>, offer: Offer, declarations: &[Syntax]) -> Result<()> {
        for declaration in declarations {
            p.nested(declaration, |p| self.add_one(p, offer, declaration))?;
        }
        Ok(())
    }

    fn add_one(&mut self, p: &mut Parser<'_>, offer: Offer, declaration: &Syntax) -> Result<()> {
        let parts = declaration.as_list().and_then(<[_]>::split_first);
        match parts.and_then(|(head, operands)| Some((head.as_name()?, operands))) {
            Some(("import", sets)) => self.imports.extend_from_slice(sets),
            Some(("begin", forms)) => self.body.extend_from_slice(forms),
            Some(("include", files)) => self.body.extend(include(p, files, false)?),
            Some(("include-ci", files)) => self.body.extend(include(p, files, true)?),
            Some(("export", exports)) => {
                for export in exports {
                    self.exports.push(Export::parse(export)?);
                }
            }
            Some(("include-library-declarations", files)) => {
                let declarations = include(p, files, false)?;
                self.add(p, offer, &declarations)?;
            }
            Some(("cond-expand", clauses)) => {
                let declarations = chosen_clause(p, offer, clauses)?;
                self.add(p, offer, declarations)?;
            }
            _ => {
                let hint = "there are export, import, begin, include, include-ci, include-library-declarations and \
                            cond-expand; definitions go inside (begin ...)";
                return Err(declaration.error("this is no declaration of a library").with_hint(hint));
            }
        }
        Ok(())
    }
}

impl Export {
    fn parse(written: &Syntax) -> Result<Self> {
        let (inside, outside) = match written.as_list() {
            None => (written, written),
            Some([how, inside, outside]) if how.as_name() == Some("rename") => (inside, outside),
            Some(_) => return Err(written.error("an export is a name, or (rename inside outside)")),
        };
        let outside = outside.expect_identifier()?.symbol().to_string();
        Ok(Self { inside: inside.expect_identifier()?.clone(), outside, written: written.clone() })
    }
}
