//! The formats in which the tools write.

/// How a tool writes what it finds. A trace can be written in any of these, and each is written as the events come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a person. A trace has a line for each event, indented by call depth.
    #[default]
    Text,
    /// For a program. A trace is JSON Lines: a header, the events and the result.
    Json,
    /// The Trace Event format that Perfetto opens.
    Chrome,
    /// One page that needs no network.
    Html,
}
