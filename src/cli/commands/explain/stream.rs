//! The flags of `lzc explain stream`.

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::input;
use crate::cli::flags::FormatArgs;
use crate::cli::{Status, message};
use crate::explain::stream::{self, Ending, Layout, MAX_INPUT, Request};
use crate::format::DecodeOptions;

#[derive(clap::Args)]
pub struct Stream {
    /// A .Z, gzip, GIF, TIFF or PDF file, or a bare stream; none, or -, reads stdin
    file: Option<PathBuf>,
    /// The most items to show, or 0 for all
    #[arg(long, value_name = "N", default_value_t = 1000)]
    limit: usize,
    #[command(flatten)]
    format: FormatArgs,
}

impl Stream {
    pub fn explain(self, layout: Layout) -> Result<Status> {
        let (format, options) = (self.format.format, self.format.stream());
        DecodeOptions { format, stream: options, ..DecodeOptions::default() }.check()?;
        ensure!(self.file.is_some() || !io::stdin().is_terminal(), "name a file, or pipe one in");
        let origin = input::find(&self.file.unwrap_or("-".into()))?;
        let list = || {
            let mut bytes = Vec::new();
            origin.open()?.take(MAX_INPUT as u64 + 1).read_to_end(&mut bytes)?;
            let limit = if self.limit == 0 { usize::MAX } else { self.limit };
            let mut stdout = BufWriter::new(io::stdout().lock());
            let request = Request { bytes: &bytes, format, options, limit };
            let ending = stream::explain(&request, layout, &mut stdout)?;
            stdout.flush().context("cannot write stdout")?;
            anyhow::Ok(ending)
        };
        match list().with_context(|| origin.name())? {
            Ending::Complete | Ending::Limit(_) => Ok(Status::Success),
            Ending::Doubt(doubt) => {
                message::note(format_args!("{}: warning: {doubt}", origin.name()));
                Ok(Status::Warning)
            }
            Ending::Damage(item) => {
                let code = item.code.map_or(String::new(), |code| format!("code {code}: "));
                let (name, bit, cause) = (origin.name(), item.bit, item.meaning);
                bail!("{name}: damaged at bit {bit} (byte {}): {code}{cause}", bit / 8)
            }
        }
    }
}
