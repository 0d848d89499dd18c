//! `--files-from` and `--files0-from`: more inputs than a command line holds.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use crate::files::{self, Folders, Origin, Separator};

#[derive(clap::Args, Default)]
pub struct ListArgs {
    /// Also take the files that this one names, one a line; - is stdin
    #[arg(long, value_name = "FILE")]
    files_from: Vec<PathBuf>,
    /// The same, for names that end in NUL, as from find -print0
    #[arg(long, value_name = "FILE")]
    files0_from: Vec<PathBuf>,
}

impl ListArgs {
    pub fn is_given(&self) -> bool {
        self.lists().next().is_some()
    }

    /// The inputs that `named` and then the lists lead to. An empty list does not stand for stdin.
    pub fn walk(&self, named: &[PathBuf], folders: Folders) -> Vec<Result<Origin>> {
        let named = &Vec::from_iter(named.iter().flat_map(|path| files::expand_wildcards(path)));
        if !self.is_given() {
            return files::walk(named, folders);
        }
        let lists_on_stdin = self.lists().filter(|(list, _)| is_stdin(list)).count();
        if lists_on_stdin + usize::from(named.iter().any(|path| is_stdin(path))) > 1 {
            return vec![Err(anyhow!(
                "stdin can be read only once, but - is given more than once"
            ))];
        }
        let walk = |paths: &[PathBuf]| match paths {
            [] => Vec::new(),
            _ => files::walk(paths, folders),
        };
        let listed = self.lists().flat_map(|(list, separator)| {
            files::read_list(list, separator).map_or_else(|error| vec![Err(error)], |it| walk(&it))
        });
        walk(named).into_iter().chain(listed).collect()
    }

    fn lists(&self) -> impl Iterator<Item = (&PathBuf, Separator)> {
        let by_line = self.files_from.iter().map(|list| (list, Separator::LineEnd));
        by_line.chain(self.files0_from.iter().map(|list| (list, Separator::Nul)))
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}
