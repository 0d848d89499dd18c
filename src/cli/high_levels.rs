//! `-10` and up, which zstd and pigz have taught people to type.
//!
//! A flag parser reads `-11` as `-1 -1`, the opposite of what was meant, and cannot tell the two
//! apart afterwards. So such a number is replaced by 9 before parsing.

use std::ffi::OsString;
use std::ops::Range;

use clap::Command;

use super::message;

/// Replaces each level above 9 in `arguments`, and says so. `define` gives the command that will
/// parse them, and is called only if there may be one.
pub fn lower(arguments: &mut [OsString], define: impl FnOnce() -> Command) {
    let is_suspect = |word: &[u8]| {
        word.starts_with(b"-") && word.windows(2).any(|pair| pair.iter().all(u8::is_ascii_digit))
    };
    if !arguments.iter().any(|argument| is_suspect(argument.as_encoded_bytes())) {
        return;
    }
    let mut command = define();
    command.build();
    let named = arguments.first().and_then(|name| command.find_subcommand(name));
    let command = named.unwrap_or(&command);
    if command.get_arguments().any(|flag| flag.get_id() == "level")
        && let Some(asked) = replace(arguments, command)
    {
        message::note(format_args!("there is no level {asked}; using 9, the highest"));
    }
}

/// Returns the last level that it replaced, unless the flags ask for quiet.
fn replace(arguments: &mut [OsString], command: &Command) -> Option<String> {
    let takes_value = |letter| {
        let mut flags = command.get_arguments();
        flags.any(|flag| flag.get_short() == Some(letter) && flag.get_action().takes_values())
    };
    let (mut asked, mut is_quiet) = (None, false);
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        // No flag takes a value that starts with a hyphen, unless it is joined to the flag.
        let Some(text) = argument.to_str().filter(|text| text.starts_with('-')) else { continue };
        if text.starts_with("--") {
            is_quiet |= text == "--quiet";
            continue;
        }
        let flags = &text[..text.find(takes_value).unwrap_or(text.len())];
        is_quiet |= flags.contains('q');
        if let Some(digits) = high_level(flags) {
            asked = Some(text[digits.clone()].to_owned());
            *argument = format!("{}9{}", &text[..digits.start], &text[digits.end..]).into();
        }
    }
    asked.filter(|_| !is_quiet)
}

/// Where the last number in `flags` stands, if it is 10 or more.
fn high_level(flags: &str) -> Option<Range<usize>> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let end = flags.rfind(is_digit)? + 1;
    let start = flags[..end].trim_end_matches(is_digit).len();
    (end - start > 1 && !flags[start..].starts_with('0')).then_some(start..end)
}
