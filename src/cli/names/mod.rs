//! lzc under the names of gzip, pigz and compress.
//!
//! A name is a translation, not a second program. `arguments` reads the other program's command
//! line into a `Request`, `operands` finds the files that it would take, and `work` hands them to
//! the batch and conversion that lzc's own commands use. All that sets one program apart is in the
//! module of its name, as a `Program`.

mod arguments;
mod common;
mod compress;
mod gzip;
mod operands;
mod pigz;
mod program;
mod request;
mod work;

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, anyhow};
use program::Program;
use request::Page;

use super::{Status, message};

pub struct Name {
    name: &'static str,
    program: &'static Program,
    /// The flags that it stands for.
    implies: &'static [&'static str],
}

static NAMES: [Name; 7] = [
    Name { name: "gzip", program: &gzip::GZIP, implies: &[] },
    Name { name: "gunzip", program: &gzip::GZIP, implies: &["-d"] },
    Name { name: "zcat", program: &gzip::GZIP, implies: &["-dc"] },
    Name { name: "pigz", program: &pigz::PIGZ, implies: &[] },
    Name { name: "unpigz", program: &pigz::PIGZ, implies: &["-d"] },
    Name { name: "compress", program: &compress::COMPRESS, implies: &[] },
    Name { name: "uncompress", program: &compress::COMPRESS, implies: &["-d"] },
];

impl Name {
    /// The name that lzc was called by, if it is another program's.
    pub fn of(called_as: &OsString) -> Option<&'static Self> {
        let path = Path::new(called_as);
        let has_exe = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("exe"));
        let word = if has_exe { path.file_stem() } else { path.file_name() }?;
        NAMES.iter().find(|known| word.eq_ignore_ascii_case(known.name))
    }

    pub fn run(&self, arguments: &[OsString]) -> Result<Status> {
        message::speak_as(self.name);
        let implied = self.implies.iter().map(OsString::from);
        let request = match arguments::read(self.program, implied.chain(arguments.to_vec())) {
            Ok(request) => request,
            Err(error) => {
                message::note(format_args!("{error:#}"));
                return Ok(self.program.usage_status);
            }
        };
        match request.page {
            Some(page) => self.show(page),
            None => work::run(self.program, &request),
        }
    }

    fn show(&self, page: Page) -> Result<Status> {
        let (name, Program { version, title, .. }) = (self.name, self.program);
        let banner = format!("{name} {version} (lzc {})\n", env!("CARGO_PKG_VERSION"));
        let text = match page {
            Page::Version => banner,
            Page::Licence => banner + "\n" + include_str!("../../../LICENSE"),
            Page::Help => {
                let meaning = match self.implies {
                    [] => String::new(),
                    flags => format!(" with {}", flags.join(" ")),
                };
                format!(
                    "Usage: {name} [OPTION]... [FILE]...\n\n\
                     This is lzc, standing in for {title}{meaning}.\n\
                     With no FILE, it reads stdin and writes stdout.\n\n{}",
                    arguments::help(self.program)
                )
            }
        };
        // As text, since a closed pipe is an error here too.
        message::print(text).map_err(|error| anyhow!("{error:#}"))?;
        Ok(Status::Success)
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn only_the_last_part_of_the_path_names_the_program() {
        let name = |path: &str| Name::of(&path.into()).map(|found| found.name);
        assert_eq!(name("/usr/local/bin/gunzip"), Some("gunzip"));
        assert_eq!(name("bin/GZIP.EXE"), Some("gzip"));
        for other in ["gzip/lzc", "gzip.old", "mygzip", ""] {
            assert_eq!(name(other), None, "{other}");
        }
    }
}
