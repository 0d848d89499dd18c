//! Scaffolding.
#![allow(unused)]
use super::*;
pub fn compress(
    source: &mut Source,
    sink: &mut Sink,
    options: &EncodeOptions,
) -> Result<(), Error> {
    Err(Error::Unwritten)
}
pub fn decompress_member(source: &mut Source, sink: &mut Sink) -> Result<(), Error> {
    Err(Error::Unwritten)
}
