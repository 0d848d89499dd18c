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
pub fn decompress(
    source: &mut Source,
    sink: &mut Sink,
    options: &DecodeOptions,
) -> Result<(), Error> {
    Err(Error::Unwritten)
}
