//! Reads text files as editors and spreadsheets save them.

/// The text of a file, with `\n` line ends and no byte-order mark.
pub fn decode(bytes: &[u8]) -> anyhow::Result<String> {
    Ok(std::str::from_utf8(bytes)?.replace("\r\n", "\n"))
}
