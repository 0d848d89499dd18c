//! One way of compressing: a codec in the container, or another format.

use crate::catalog::Entry;
use crate::format::{self, DecodeOptions, EncodeOptions, Format};

/// Both directions run on one thread, so a speed is that of one core.
#[derive(Clone, Debug)]
pub struct Method {
    pub name: &'static str,
    pub encode: EncodeOptions,
    pub decode: DecodeOptions,
}

impl Method {
    pub fn codec(codec: &'static Entry) -> Self {
        let mut method = Self { name: codec.name, ..Self::format(format::LZC) };
        method.encode.codec = Some(codec);
        method
    }

    pub fn format(format: &'static Format) -> Self {
        let decode = DecodeOptions::for_own(format);
        Self { name: format.name, encode: EncodeOptions::new(format), decode }
    }
}
