//! Bit readers and writers.
