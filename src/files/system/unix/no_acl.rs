//! What acl.rs offers, for systems whose ACLs are of another kind and are left alone.

use std::fs::File;
use std::io;
use std::path::Path;

use super::rights::Rights;

pub fn of(_: &File, _: u32) -> io::Result<Option<Rights>> {
    Ok(None)
}

pub fn at(_: &Path, _: u32) -> io::Result<Option<Rights>> {
    Ok(None)
}

pub fn default_in(_: &Path, _: u32) -> io::Result<Option<Rights>> {
    Ok(None)
}

pub fn set(_: &File, _: &Rights) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn remove(_: &File) -> io::Result<()> {
    Ok(())
}
