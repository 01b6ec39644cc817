//! What the page asks.

use dobos::{Engine, Settings};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub tool: Tool,
    pub stack: String,
    pub program: String,
    pub files: Vec<File>,
    limits: Limits,
    #[serde(default)]
    literal: bool,
}

#[derive(Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Tool {
    Describe,
    Run { via: Option<String> },
    Trace,
    Orders,
    Compare { vary: Option<String> },
    Steps,
    Laws { file: String },
}

#[derive(Clone, Deserialize, PartialEq)]
pub struct File {
    pub name: String,
    pub text: String,
}

#[derive(Deserialize)]
struct Limits {
    fuel: u64,
    memory: usize,
    nesting: usize,
    source: usize,
}

impl Request {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.engine = if self.literal { Engine::Literal } else { Engine::Fast };
        settings.limits.fuel = Some(self.limits.fuel);
        settings.limits.memory = self.limits.memory;
        settings.limits.nesting = self.limits.nesting;
        settings.limits.source = self.limits.source;
        settings
    }
}
