//! What the suite measures.

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Measure {
    /// The whole file
    Size,
    /// The heap that a mapped dictionary holds after answering queries; all of a hash map
    Heap,
    /// From sorted terms in memory to the file's bytes in memory
    Build,
    /// From a path to the first answer: mapping the file with no checks, one lookup, and closing
    Open,
    /// The same, with the library's checksum or validation
    OpenChecked,
    /// Term to ID, for uniformly random terms of the list
    Id,
    /// Term to ID, for absent terms one character away from a term
    Miss,
    /// ID to term, for uniformly random IDs
    Term,
    /// Term to ID, in one batch
    BatchId,
    /// ID to term, in one batch
    BatchTerm,
    /// Reading every term
    Scan,
}

impl Measure {
    /// The name on the command line and in the output.
    pub fn name(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self);
        value.expect("no measure is hidden").get_name().into()
    }

    pub fn unit(self) -> &'static str {
        match self {
            Measure::Size | Measure::Heap => "B",
            Measure::Open | Measure::OpenChecked => "µs",
            _ => "ns",
        }
    }
}
