//! Help, usage errors, the manual page and completions, all made from the clap definitions.

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result};
use clap::builder::StyledStr;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::commands::{Command, EXAMPLES, USAGE};
use super::{Status, bare, message};

/// Both forms of the command line in one. They are parsed apart, or else a mistyped command would
/// pass for the name of a file.
pub fn both_forms() -> clap::Command {
    bare::Args::augment_args(Command::command()).subcommand_required(false)
}

/// For `lzc` alone at a terminal. It fails if stdout is redirected, since data was expected there.
pub fn short() -> Status {
    message::verbatim(&Command::command().render_help().to_string());
    if io::stdout().is_terminal() { Status::Success } else { Status::Error }
}

pub fn full() -> Result<Status> {
    let mut command = both_forms();
    print(&command.render_help(), || command.print_help())
}

/// Styled text is left to clap. It writes through the standard library, which takes a closed stdout
/// for a working one, so plain text is not.
fn print(text: &StyledStr, styled: impl FnOnce() -> io::Result<()>) -> Result<Status> {
    if io::stdout().is_terminal() || std::env::var_os("CLICOLOR_FORCE").is_some() {
        styled().context("cannot write stdout")?;
    } else {
        message::print(text.to_string())?;
    }
    Ok(Status::Success)
}

/// Shows what clap has to say: the help or version that was asked for, or a usage error.
pub fn instead_of_running(outcome: clap::Error) -> Result<Status> {
    if !outcome.use_stderr() {
        return print(&outcome.render(), || outcome.print());
    }
    let text = outcome.render().to_string();
    message::verbatim(
        &text.strip_prefix("error:").map_or(text.clone(), |rest| format!("lzc:{rest}")),
    );
    Ok(Status::Error)
}

pub fn completions(shell: Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut both_forms(), "lzc", &mut script);
    message::print(script)?;
    Ok(Status::Success)
}

/// One page for the whole program, with a section for each command.
pub fn man() -> Result<Status> {
    let mut command = both_forms().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    writeln!(page, ".SH SYNOPSIS")?;
    preformatted(&mut page, &USAGE.replace("       ", ""))?;
    writeln!(page, ".SH DESCRIPTION")?;
    preformatted(&mut page, EXAMPLES)?;
    man.render_options_section(&mut page)?;
    command.get_subcommands().try_for_each(|command| man_section(&mut page, command))?;
    message::print(page)?;
    Ok(Status::Success)
}

fn man_section(page: &mut Vec<u8>, command: &clap::Command) -> io::Result<()> {
    let title = command.get_bin_name().unwrap_or(command.get_name()).to_uppercase();
    writeln!(page, ".SH \"{title}\"")?;
    let man = Man::new(command.clone());
    let mut parts = Vec::new();
    man.render_description_section(&mut parts)?;
    man.render_synopsis_section(&mut parts)?;
    man.render_options_section(&mut parts)?;
    // Each part comes as a section of a page of its own, and here they are one level down.
    let parts = String::from_utf8_lossy(&parts).replace(".SH DESCRIPTION\n", "");
    page.extend(parts.replace("\n.SH ", "\n.SS ").bytes());
    if let Some(examples) = command.get_after_help() {
        preformatted(page, &examples.to_string())?;
    }
    command.get_subcommands().try_for_each(|command| man_section(page, command))
}

fn preformatted(page: &mut Vec<u8>, text: &str) -> io::Result<()> {
    let escaped = text.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
    writeln!(page, ".PP\n.nf\n\\&{}\n.fi", escaped.replace('\n', "\n\\&"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_of_every_form_agree_with_one_another() {
        both_forms().debug_assert();
        bare::Args::command().debug_assert();
        for command in Command::command().get_subcommands_mut() {
            let summary = command.get_about().cloned();
            command.build();
            assert_eq!(command.get_about(), summary.as_ref(), "a group of flags has a doc comment");
        }
    }
}
