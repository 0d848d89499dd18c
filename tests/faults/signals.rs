//! Whatever signal ends lzc, it leaves nothing behind and dies of that signal.
#![cfg(target_os = "linux")]

use std::os::unix::process::ExitStatusExt;

use crate::common::folder::{Folder, start, wait_for};

#[test]
fn every_fatal_signal_that_can_be_caught_removes_the_file_and_its_new_folders() {
    use libc::*;
    let harmless = [SIGCHLD, SIGCONT, SIGURG, SIGWINCH, SIGPIPE, SIGXFSZ];
    let others = [SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU];
    let fatal = (1..32).filter(|it| !harmless.contains(it) && !others.contains(it));
    // Under `nohup` or `&` the child would inherit an ignored signal. A handled one is reset.
    for signal in [SIGINT, SIGQUIT, SIGHUP] {
        signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into()))
            .unwrap();
    }
    for signal in fatal.chain(SIGRTMIN()..=SIGRTMAX()) {
        let folder = Folder::new();
        let mut child =
            start(&mut folder.script("ulimit -c 0; exec lzc /dev/stdin --output-dir a/b"));
        let _open = child.stdin.take();
        wait_for(|| folder.names().contains(".lzc-").then_some(()));
        assert!(folder.shell(&format!("kill -{signal} {}", child.id())).status.success());
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(!folder.path("a").exists(), "signal {signal}");
    }
}
