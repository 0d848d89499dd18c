//! No output is open to someone to whom its source was closed.

use std::os::unix::fs::MetadataExt;

use crate::common::assert_exit;
use crate::common::folder::Folder;

/// What a script prints, its lines joined by spaces. It starts with a file `f`, and umask 022.
#[track_caller]
fn printed(script: &str) -> String {
    let output = Folder::new().shell(&format!("umask 022; seq 1000 >f; {script}"));
    assert_exit(&output, 0, "");
    Vec::from_iter(String::from_utf8(output.stdout).unwrap().split_whitespace()).join(" ")
}

fn modes(folder: &Folder, names: &str) -> String {
    let mode = |name| format!("{:o}", folder.path(name).metadata().unwrap().mode() & 0o7777);
    Vec::from_iter(names.split(' ').map(mode)).join(" ")
}

#[test]
fn output_folders_are_as_closed_as_their_sources_in_both_directions() {
    let folder = Folder::with("a/secret/deeper/f", b"data");
    folder.write("a/read-only/f", b"data");
    let script = "umask 022; chmod 750 a; chmod 700 a/secret; chmod 777 a/secret/deeper
        chmod 555 a/read-only; lzc compress -r a --output-dir new/b; chmod u+w a/read-only
        lzc decompress -r new/b/a --output-dir c; (cd a/secret; lzc -r . --output-dir ../../d)";
    assert_exit(&folder.shell(script), 0, "");
    assert_eq!(modes(&folder, "new new/b new/b/a new/b/a/secret"), "755 755 750 700");
    assert_eq!(modes(&folder, "c/a c/a/secret c/a/secret/deeper c/a/read-only"), "750 700 755 755");
    assert_eq!(modes(&folder, "d"), "700");
}

#[test]
fn a_folder_that_is_already_there_and_too_open_gets_private_files() {
    let script = "mkdir -p a/{secret/in,open} b/a/{secret,open}; cp f a/secret/in; cp f a/open
        chmod 700 a/secret; lzc -r a --output-dir b
        stat -c %a b/a/secret b/a/secret/in/f.lzw b/a/open/f.lzw";
    assert_eq!(printed(script), "755 600 644");
}

#[test]
fn a_named_fifo_limits_its_output_and_a_process_substitution_does_not() {
    let script = "mkfifo -m 600 p; cat f >p & lzc compress p -o a; lzc compress <(cat f) -o b
        stat -c %a a b";
    assert_eq!(printed(script), "600 644");
}

#[test]
fn reports_and_drawings_of_a_private_file_are_private() {
    let script = "echo abracadabra | tee g >h; chmod 600 h
        for name in g h; do
            lzc stats --codec huffman f $name --report $name.html >/dev/null
            lzc explain huffman --file $name --svg $name.svg >/dev/null
        done; stat -c %a g.html g.svg h.html h.svg";
    assert_eq!(printed(script), "644 644 600 600");
}

#[test]
#[ignore = "needs setfacl, and a file system with ACLs"]
fn an_acl_carries_over_and_its_mask_is_not_the_groups_right() {
    for (acl, expected) in [
        ("u::rw,u:1:r,g::-,o::-", "user::rw- user:1:r-- group::--- mask::r-- other::---"),
        ("u::rw,g:2:-,g::r,o::r", "user::rw- group::r-- group:2:--- mask::r-- other::r--"),
        ("u::rw,u:1:rw,g::rw,m::r,o::-", "user::rw- user:1:r-- group::r-- mask::r-- other::---"),
    ] {
        let script = format!("setfacl --set {acl} f; lzc --rm f; lzc -d f.lzw; getfacl -cn f");
        assert_eq!(printed(&script), expected);
    }
}

#[test]
#[ignore = "needs setfacl, and a file system with ACLs"]
fn a_default_acl_holds_but_lets_in_nobody_whom_the_source_kept_out() {
    let shared = "mkdir d; setfacl -d --set u::rwx,u:1:rwx,g::-,o::- d";
    for (command, expected) in [
        ("lzc -o d/o <f", "user::rw- user:1:rw- group::--- mask::rw- other::---"),
        ("lzc -o d/o f", "user::rw- user:1:r-- group::--- mask::r-- other::---"),
        ("chmod 640 f; lzc -o d/o f", "user::rw- group::--- other::---"),
        ("chmod 640 f; mv f d; lzc -o d/o d/f", "user::rw- group::r-- other::---"),
        ("mkdir -m 750 o; mv f o; lzc -r o --output-dir d", "user::rwx group::--- other::---"),
    ] {
        assert_eq!(
            printed(&format!("{shared}; {command}; getfacl -acn d/o")),
            expected,
            "{command}"
        );
    }
}

#[test]
#[ignore = "needs setfacl and strace"]
fn where_an_acl_cannot_be_set_the_mode_gives_only_what_everyone_had() {
    for (acl, mode) in [("u::rw,u:1:r,g::-,o::-", "600"), ("u::rw,u:1:r,g::rw,o::rw", "644")] {
        let script = format!(
            "setfacl --set {acl} f
            strace -fo /dev/null -e inject=fsetxattr:error=EOPNOTSUPP lzc f; stat -c %a f.lzw"
        );
        assert_eq!(printed(&script), mode);
    }
}
