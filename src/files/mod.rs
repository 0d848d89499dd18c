//! The file system: finding and opening inputs, and writing outputs that appear whole or not at all.

mod channel;
mod digest;
mod input;
mod limits;
mod list;
mod output;
mod paths;
mod random;
mod sparse;
pub mod suffix;
#[cfg_attr(unix, path = "system/unix/mod.rs")]
#[cfg_attr(windows, path = "system/windows/mod.rs")]
mod system;
mod temporary;
mod tree;
mod unfinished;
mod walk;

pub use digest::{Digest, Hashed};
pub use input::{InputFile, Origin};
pub use limits::threads_that_fit;
pub use list::{Separator, read_list};
pub use output::{Existing, Output};
pub use paths::{id_at, link_metadata, metadata, names_in, path_from_bytes};
pub use random::RandomAccess;
pub use system::{
    FileId, Metadata, closed_pipes_are_fatal, die_of_closed_pipes, expand_wildcards,
    report_size_limit_as_error, stderr, stdout,
};
pub use tree::OutputTree;
pub use unfinished::abandon_and_exit;
pub use walk::{Folders, walk};
