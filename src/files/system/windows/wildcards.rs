//! Windows' shells leave `*.txt` to the program. No name can hold `*` or `?`, so they need no
//! quoting; brackets are common in names, and stand for themselves.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, glob_with};

/// What `operand` matches, in order, or else `operand` itself.
pub fn expand_wildcards(operand: &Path) -> Vec<PathBuf> {
    matches(operand).filter(|found| !found.is_empty()).unwrap_or_else(|| vec![operand.into()])
}

fn matches(operand: &Path) -> Option<Vec<PathBuf>> {
    let text = operand.to_str()?;
    if !text.trim_start_matches(r"\\?\").contains(['*', '?']) {
        return None;
    }
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let found = glob_with(&text.replace('[', "[[]"), options).ok()?;
    // A folder that cannot be listed is kept, so that it is reported. A file named `-` is not stdin.
    let paths = found.map(|path| path.unwrap_or_else(|error| error.path().into()));
    Some(paths.map(|it| if it == Path::new("-") { Path::new(".").join(it) } else { it }).collect())
}
