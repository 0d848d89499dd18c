//! What the standard library does not offer on every system, for Unix. windows/ is its twin.

mod access;
#[cfg_attr(not(target_os = "linux"), path = "no_acl.rs")]
mod acl;
mod descriptors;
mod disk;
mod pipes;
mod reach;
mod rights;
mod signals;

pub use std::fs::{Metadata, metadata, symlink_metadata as link_metadata};

pub use access::{Access, open_up_file, open_up_folder};
pub use descriptors::{
    inherited, overwrites, spare_files, stderr, stdin_file, stdout, stdout_file,
};
pub use disk::{
    FileId, close, create_private, create_private_folder, expand_wildcards, holds_data,
    metadata_of, open_without_following, read_at, reads_back, remove_file, remove_folder,
    rename_unless_taken, same_change_time, sync_name, sync_new_folder,
};
pub use pipes::{wait_to_read, wait_to_write, widen_pipe};
pub use reach::Reach;
pub use signals::{
    closed_pipes_are_fatal, die_of, die_of_closed_pipes, exit_at_once, on_fatal_signals,
    report_size_limit_as_error,
};
