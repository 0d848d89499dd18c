//! From the paths on a command line to the inputs that a program would take.
//!
//! lzc's own walk passes over links and special files in silence. These programs have a rule for
//! each, and it is the same in a folder as on the command line.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::program::{Operand, Program};
use super::request::Request;
use crate::files::{self, FileId, Origin, suffix};
use crate::text::printable_path;

/// The inputs, with an error in the place of each path that is not taken.
pub fn find(program: &Program, request: &Request) -> Vec<Result<Origin>> {
    if request.files.is_empty() {
        return vec![Ok(Origin::stdin())];
    }
    let mut search = Search { program, request, entered: Vec::new(), found: Vec::new() };
    for path in request.files.iter().flat_map(|path| files::expand_wildcards(path)) {
        if path.as_os_str() == "-" {
            search.found.push(Ok(Origin::stdin()));
        } else {
            search.visit(&search.completed(&path));
        }
    }
    search.found
}

struct Search<'a> {
    program: &'a Program,
    request: &'a Request,
    /// The folders above the path in hand.
    entered: Vec<FileId>,
    found: Vec<Result<Origin>>,
}

impl Search<'_> {
    /// `gunzip notes` finds `notes.gz`.
    fn completed(&self, path: &Path) -> PathBuf {
        let (request, suffixes) = (self.request, &self.program.suffixes);
        let is_missing = |path: &Path| {
            files::link_metadata(path).is_err_and(|error| error.kind() == ErrorKind::NotFound)
        };
        if request.compresses() || suffixes.original(request, path).is_some() || !is_missing(path) {
            return path.into();
        }
        let tried = request.suffix.iter().cloned().chain(suffixes.tried.iter().map(Into::into));
        let found = tried.map(|it| suffix::with(path, &it)).find(|it| !is_missing(it));
        found.unwrap_or_else(|| path.into())
    }

    fn visit(&mut self, path: &Path) {
        if let Err(error) = self.take(path).with_context(|| printable_path(path)) {
            self.found.push(Err(error));
        }
    }

    fn take(&mut self, path: &Path) -> Result<()> {
        let entry = files::link_metadata(path)?;
        let is_link = entry.is_symlink();
        let metadata = if is_link { files::metadata(path) } else { Ok(entry) };
        let operand = Operand {
            path,
            is_link,
            metadata: metadata.as_ref().ok(),
            has_suffix: self.program.suffixes.original(self.request, path).is_some(),
            is_first: self.found.is_empty() && self.entered.is_empty(),
        };
        (self.program.admit)(self.request, &operand)?;
        match metadata? {
            folder if folder.is_dir() => return self.enter(path, FileId::of(path, &folder)),
            file if file.is_file() && !is_link => self.found.push(Ok(Origin::regular(path, &file))),
            other => self.found.push(Ok(Origin::named(path, &other))),
        }
        Ok(())
    }

    fn enter(&mut self, folder: &Path, id: FileId) -> Result<()> {
        ensure!(!self.entered.contains(&id), "this link leads to a folder that holds it");
        let names = files::names_in(folder)?;
        self.entered.push(id);
        names.iter().for_each(|name| self.visit(&folder.join(name)));
        self.entered.pop();
        Ok(())
    }
}
