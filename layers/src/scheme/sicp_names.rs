//! `sicp-names`: every program has the names of `(sicp)`, with no import.

use crate::scheme::library::shipped::SICP;
use dobos_kernel::{Extension, Layer};

/// The layer `sicp-names`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct SicpNames;

impl Layer for SicpNames {
    fn name(&self) -> &str {
        "sicp-names"
    }

    fn summary(&self) -> &str {
        "true, false, nil, inc, dec, runtime, random and streams, with no import"
    }

    fn needs(&self) -> &[&str] {
        &["course-libraries"]
    }

    fn extend(&self, ext: &mut Extension) {
        ext.prelude(SICP);
    }
}
