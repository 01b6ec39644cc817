//! WebAssembly has no clock, so the browser's takes the place of the library's.

use crate::host;
use dobos::{Extension, Layer, Primitive, layers};

#[derive(Clone)]
pub struct BrowserClock;

impl Layer for BrowserClock {
    fn name(&self) -> &str {
        layers::Clock.name()
    }

    fn summary(&self) -> &str {
        layers::Clock.summary()
    }

    fn extend(&self, ext: &mut Extension) {
        let seconds = || host::milliseconds_since_1970() / 1000.0;
        let microseconds = || (host::milliseconds_since_start() * 1000.0) as i64;
        ext.primitive(Primitive::new("(current-second)", 0, move |_, _| Ok(seconds().into())));
        ext.primitive(Primitive::new("(current-jiffy)", 0, move |_, _| Ok(microseconds().into())));
        ext.primitive(Primitive::new("(jiffies-per-second)", 0, |_, _| Ok(1_000_000.into())));
    }
}
