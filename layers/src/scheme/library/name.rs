//! The name of a library.

use crate::number::{is_integer, sign};
use dobos_kernel::{Result, Syntax};
use std::cmp::Ordering;
use std::fmt;
use std::path::{Component, Path, PathBuf};

/// It prints as `(srfi 1)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Name(Vec<String>);

impl Name {
    pub(super) fn parse(syntax: &Syntax) -> Result<Self> {
        let wrong = || syntax.error("the name of a library is a list of names and natural numbers");
        let mut parts = Vec::new();
        for part in syntax.as_list().filter(|parts| !parts.is_empty()).ok_or_else(wrong)? {
            parts.push(match (part.as_name(), part.as_literal()) {
                (Some(name), _) => name.to_owned(),
                (_, Some(n)) if is_integer(n) && sign(n) != Some(Ordering::Less) => n.to_string(),
                _ => return Err(wrong()),
            });
        }
        Ok(Self(parts))
    }

    /// The `base` of `(scheme base)`.
    pub(super) fn within_scheme(&self) -> Option<&str> {
        match &self.0[..] {
            [first, second] if first == "scheme" => Some(second),
            _ => None,
        }
    }

    /// Its file below a folder of libraries; none if a part of it would lead elsewhere.
    pub(super) fn file(&self, extension: &str) -> Option<PathBuf> {
        let is_one_step = |part: &String| matches!(Path::new(part).components().next(), Some(Component::Normal(step)) if step == part.as_str());
        let mut path = self.0.iter().collect::<PathBuf>().into_os_string();
        path.push(extension);
        self.0.iter().all(is_one_step).then(|| path.into())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({:.200})", self.0.join(" "))
    }
}
