//! What can be wrong with a text or a code. Positions count from 1.

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the symbol at position {position} is not in the dictionary")]
    UnknownSymbol { position: usize },
    #[error(
        "the token at position {position} is impossible: its offset is {offset}, and the window \
         holds {held} symbols"
    )]
    OutsideWindow { position: usize, offset: usize, held: usize },
    #[error(
        "the token at position {position} is impossible: its length is {length}, and a match is \
         {shortest} to {longest} long"
    )]
    MatchLength { position: usize, length: usize, shortest: usize, longest: usize },
    #[error(
        "the token at position {position} is impossible: it names entry {index}, and the \
         dictionary ends at {last}"
    )]
    UnknownEntry { position: usize, index: usize, last: usize },
    #[error("the flag at position {position} needs a count or a second flag after it")]
    BareFlag { position: usize },
    #[error("the count at position {position} is impossible: it is zero, or follows no symbol")]
    EmptyRun { position: usize },
    #[error("no code word matches at position {position}")]
    NoCodeWord { position: usize },
    #[error("the string ends inside the code word that starts at position {position}")]
    CutCodeWord { position: usize },
    #[error("the bits end inside the {width}-bit code that starts at position {position}")]
    CutCode { position: usize, width: usize },
    #[error("the code at position {position} needs a run after it, and no whole one follows")]
    NoRun { position: usize },
    #[error("the escape at position {position} is impossible: no code of that width follows it")]
    IdleEscape { position: usize },
    #[error("the bits at position {position} are impossible: they spell a symbol that is not new")]
    SpelledAgain { position: usize },
    #[error(
        "the symbol at position {position} is too improbable for registers of {digits} digits; \
         use more digits"
    )]
    RegistersTooShort { position: usize, digits: u32 },
    #[error("the decoded text passes the limit of {limit} symbols")]
    TooLong { limit: usize },
}
