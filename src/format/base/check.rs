//! Holding the user's options against what a format says that it takes.

use std::ops::RangeInclusive;

use super::description::{DecodeOptions, DeflateOptions, EncodeOptions, Format, StreamOptions};
use super::error::{Error, Result};
use crate::catalog;
use crate::codec::MAX_LONG_BLOCK_SIZE;
use crate::deflate::Blocks;

/// An option's flag, and its value if it was given.
type Given = (&'static str, Option<u64>);

impl StreamOptions {
    fn given(&self) -> [Given; 3] {
        [
            ("--early-change", self.early_change.map(u64::from)),
            ("--codewords", self.codewords.map(u64::from)),
            ("--max-string", self.max_string.map(u64::from)),
        ]
    }
}

impl DeflateOptions {
    fn given(&self) -> [Given; 4] {
        [
            ("--blocksize", self.piece_size.map(|size| size as u64)),
            ("--independent", self.independent.then_some(1)),
            ("--rsyncable", self.rsyncable.then_some(1)),
            ("--huffman or -0", (self.blocks != Blocks::Any).then_some(1)),
        ]
    }
}

impl EncodeOptions {
    /// Refuses a value out of range, and a codec or option that the format cannot carry.
    pub fn check(&self) -> Result<()> {
        let format = self.format;
        format.write.ok_or(Error::OnlyRead { format: format.name })?;
        let mut target = Target::format(Some(format));
        if let Some(codec) = self.codec.filter(|it| format.codec.is_some_and(|own| own != it.name))
        {
            return Err(target.refuse(&format!("--codec {}", codec.name)));
        }
        if self.settings.long {
            target.widen("--block-size", MAX_LONG_BLOCK_SIZE as u64);
        }
        target.check([
            ("--block-size", self.block_size.map(|size| size as u64)),
            ("--flush-timeout", self.flush_timeout.map(|timeout| timeout.as_millis() as u64)),
            ("--symbol-bits", self.symbol_bits.map(u64::from)),
        ])?;
        target.check(self.stream.given())?;
        target.check(self.deflate.given())?;
        if format.codec.is_none() {
            target = Target::codec(self.codec.unwrap_or_else(catalog::default_codec));
        }
        target.check([
            ("--bits", self.settings.code_bits.map(u64::from)),
            ("--plain", self.settings.plain.then_some(1)),
            ("--words", self.settings.words.as_ref().map(|_| 1)),
            ("--long", self.settings.long.then_some(1)),
            ("--filter", self.settings.filter.map(|_| 1)),
        ])
    }
}

impl DecodeOptions {
    /// Refuses a value out of range, and an option that the format does not take.
    pub fn check(&self) -> Result<()> {
        let target = Target::format(self.format);
        if self.size.is_some() && !self.format.is_some_and(Format::is_bare) {
            return Err(target.refuse("--size"));
        }
        target.check(self.stream.given())
    }
}

/// The format or codec that options are checked against.
struct Target {
    name: String,
    takes: Vec<(&'static str, RangeInclusive<u64>)>,
}

impl Target {
    fn format(format: Option<&Format>) -> Self {
        let unnamed = "lzc, .Z or gzip files; name a bare stream's format with --format";
        let name = format.map_or(unnamed.into(), |format| format!("the {} format", format.name));
        Self { name, takes: format.map_or(Vec::new(), |format| format.takes.into()) }
    }

    fn codec(codec: &catalog::Entry) -> Self {
        let bits = codec.code_bits.clone().map(RangeInclusive::into_inner);
        let bits = bits.map(|(min, max)| ("--bits", min.into()..=max.into()));
        let takes = codec.takes.iter().map(|&flag| (flag, 1..=1)).chain(bits).collect();
        Self { name: format!("the {} codec", codec.name), takes }
    }

    /// Lets `option` go up to `max`, if it is taken at all.
    fn widen(&mut self, option: &str, max: u64) {
        for (_, range) in self.takes.iter_mut().filter(|(flag, _)| *flag == option) {
            *range = *range.start()..=max;
        }
    }

    fn refuse(&self, option: &str) -> Error {
        Error::Inapplicable { option: option.into(), target: self.name.clone() }
    }

    fn check(&self, given: impl IntoIterator<Item = Given>) -> Result<()> {
        for (option, value) in given {
            let Some(value) = value else { continue };
            let taken = self.takes.iter().find(|(flag, _)| *flag == option);
            let (min, max) = taken.ok_or_else(|| self.refuse(option))?.1.clone().into_inner();
            if !(min..=max).contains(&value) {
                return Err(Error::OptionOutOfRange { option, value, min, max });
            }
        }
        Ok(())
    }
}
