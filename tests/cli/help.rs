//! Help, the manual page and completions.

use crate::common::folder::Folder;
use crate::common::{assert_exit, codecs, filter, lzc, stderr};

const COMMANDS: [&str; 7] =
    ["compress", "decompress", "test", "list", "stats", "entropy", "explain"];

fn printed(arguments: &str) -> String {
    String::from_utf8(filter(&mut lzc(arguments), b"")).unwrap()
}

#[test]
fn help_lists_every_command_and_each_has_examples() {
    let help = printed("--help");
    assert!(help.contains("--decompress") && help.contains("Exit status"));
    for command in COMMANDS {
        assert!(help.contains(&format!("\n  {command} ")), "{command}");
        assert!(printed(&format!("{command} --help")).contains(&format!("  lzc {command} ")));
    }
}

#[test]
fn a_commands_help_opens_with_its_line_in_the_overview() {
    let overview = printed("help");
    for command in COMMANDS {
        let own = printed(&format!("{command} -h"));
        let line = overview.lines().find(|line| line.starts_with(&format!("  {command} ")));
        assert!(line.unwrap().ends_with(own.lines().next().unwrap()), "{command}");
    }
}

#[test]
fn the_version_is_the_crates() {
    assert_eq!(printed("--version"), concat!("lzc ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn the_manual_page_covers_every_command_and_codec() {
    let page = printed("man").replace(r"\-", "-");
    assert_eq!(page.matches(".TH ").count(), 1);
    for command in COMMANDS {
        assert!(page.contains(&format!(".SH \"LZC {}\"", command.to_uppercase())), "{command}");
    }
    assert!(codecs().iter().all(|codec| page.contains(codec)) && page.contains("--salvage"));
}

#[test]
#[ignore = "needs groff"]
fn groff_finds_no_fault_in_the_manual_page() {
    let output = Folder::new().shell("lzc man | groff -k -man -ww -Tutf8 -P-cbou");
    assert_eq!((output.status.code(), &*stderr(&output)), (Some(0), ""));
    assert!(String::from_utf8_lossy(&output.stdout).contains("lzc compress notes.txt"));
}

#[test]
fn every_shell_gets_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = printed(&format!("completions {shell}"));
        assert!(COMMANDS.iter().chain(&["salvage"]).all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn bash_completes_a_codec() {
    let script = "lzc completions bash >lzc.bash; source ./lzc.bash
        COMP_WORDS=(lzc compress --codec hu) COMP_CWORD=3
        _lzc lzc hu --codec; echo \"${COMPREPLY[*]}\"";
    let output = Folder::new().shell(script);
    assert_exit(&output, 0, "");
    assert_eq!(output.stdout, b"huffman\n");
}
