//! Finding inputs, and writing outputs so that no byte is lost.
