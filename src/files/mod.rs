//! The file system: finding and opening inputs, and writing outputs that appear whole or not at all.

mod digest;
mod input;
mod metadata;
mod output;
pub mod suffix;
#[cfg_attr(unix, path = "system/unix.rs")]
#[cfg_attr(not(unix), path = "system/portable.rs")]
mod system;
mod temporary;
mod walk;

pub use digest::{Digest, Hashed};
pub use input::{InputFile, Origin};
pub use output::{Existing, Output};
pub use system::{FileId, report_size_limit_as_error};
pub use walk::{Folders, walk};
