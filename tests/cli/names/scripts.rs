//! Other people's programs, which call `gzip` and get lzc.

use super::Links;
use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, shared};

/// Runs a script in a folder that holds the numbers to 100,000 as `a`.
#[track_caller]
fn succeeds(script: &str) {
    let script = format!("gzip --version | grep lzc; seq 100000 >a; {script}");
    assert_exit(&feed(&mut Links::to_lzc().script(&Folder::new(), &script), b""), 0, "");
}

#[test]
#[ignore = "needs GNU gzip's scripts"]
fn zgrep_and_zdiff_work_through_the_link() {
    succeeds(
        r#"
        gzip -k a; sed 77d a | gzip >b.gz; compress -c a >c.Z
        test "$(zgrep -x 77 a a.gz b.gz c.Z)" = $'a:77\na.gz:77\nc.Z:77'
        zgrep -q 1 a.gz
        zdiff a.gz; zcmp a.gz c.Z
        test "$(zdiff a.gz b.gz)" = $'77d76\n< 77'
        head -c 999 a.gz >cut.gz
        test "$(zgrep -c x cut.gz >/dev/null; echo $?)" = 2
        "#,
    );
}

#[test]
#[ignore = "needs GNU gzip's scripts"]
fn znew_zforce_and_gzexe_work_through_the_link() {
    succeeds(
        r#"
        compress -c a >b.Z; znew -t b.Z; test ! -e b.Z; zcat b.gz | cmp - a
        compress -c a >c.Z; znew -P c.Z; zcat c.gz | cmp - a
        mv c.gz d; zforce d a; test -e d.gz -a -e a
        printf '#!/bin/sh\necho hello\n' >run; chmod +x run; gzexe run; test "$(./run)" = hello
        "#,
    );
}

#[test]
#[ignore = "needs GNU tar and gzip"]
fn tar_works_through_the_link() {
    succeeds(
        r#"
        tar -czf a.tgz a; tar -cZf a.taz a; tar -I 'pigz -p2' -cf b.tgz a
        for archive in a.tgz a.taz b.tgz; do
            tar -xOf $archive | cmp - a
            command -p gzip -dc $archive | tar -xO | cmp - a
        done
        "#,
    );
}

#[test]
#[ignore = "needs logrotate and gzip"]
fn logrotate_works_through_the_link() {
    succeeds(
        r#"
        printf '%s\n' "$PWD/log {" 'rotate 2' compress "compresscmd $(type -P gzip)" } >conf
        chmod 644 conf; chmod 755 .
        for round in 1 2; do cp a log; PATH=$PATH:/usr/sbin logrotate -f -s state conf; done
        test ! -e log.1
        command -p gzip -dc log.1.gz log.2.gz | cmp - <(cat a a)
        "#,
    );
}

#[test]
#[ignore = "needs ../shared, gzip, pigz, ncompress, tabix and zip"]
fn the_hard_cases_of_gzip_pass() {
    let output =
        Folder::new().shell(&format!("'{}' gzip >&2", shared("tools/hard-cases").display()));
    assert_exit(&output, 0, "ok   gzip_");
}
