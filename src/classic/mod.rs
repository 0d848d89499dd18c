//! The classic codecs, one file each.
