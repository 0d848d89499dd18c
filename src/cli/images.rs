//! What the commands share about whole TIFF and GIF files.

use std::path::Path;

use anyhow::{Result, ensure};

use super::batch::Task;
use crate::files::{InputFile, RandomAccess};
use crate::format::{self, DecodeOptions, Format, Summary};
use crate::image::{Kind, Options, Report, Stored};

/// Enough to see any envelope's magic.
const MAGIC_LENGTH: usize = 6;

const RECODE: &str = "`lzc recode`";

/// A kind of file that holds bare streams.
struct WholeFile {
    format: &'static Format,
    suffixes: &'static [&'static str],
    tool: &'static str,
}

static WHOLE_FILES: [WholeFile; 3] = [
    WholeFile { format: format::TIFF, suffixes: &["tif", "tiff", "btf", "tf8"], tool: RECODE },
    WholeFile { format: format::GIF, suffixes: &["gif"], tool: RECODE },
    WholeFile { format: format::PDF, suffixes: &["pdf"], tool: "`qpdf --stream-data=uncompress`" },
];

impl WholeFile {
    fn names(&self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.suffixes.iter().any(|suffix| extension.eq_ignore_ascii_case(suffix))
    }
}

pub struct Image {
    pub kind: &'static Kind,
    pub file: RandomAccess,
}

impl Image {
    /// `None` for any other input, of which nothing is then used up.
    pub fn open(input: &mut InputFile) -> Result<Option<Self>> {
        let Some(kind) = Kind::of(input.peek(MAGIC_LENGTH)?) else { return Ok(None) };
        Ok(Some(Self { kind, file: input.random_access()? }))
    }

    /// As [`Self::open`], unless `--format` says that the input is something else.
    pub fn open_unless_named(
        input: &mut InputFile,
        options: &DecodeOptions,
    ) -> Result<Option<Self>> {
        if options.format.is_some() { Ok(None) } else { Self::open(input) }
    }

    pub fn list(&self) -> Result<Summary> {
        let Report { codecs, size, .. } = self.kind.list(&self.file)?;
        let (formats, compressed_size) = (vec![self.kind.format], self.file.length());
        Ok(Summary { formats, codecs, size, compressed_size, ..Summary::default() })
    }

    pub fn test(&self, task: &Task, options: &DecodeOptions) -> Result<Report> {
        ensure!(
            options.range.is_none() && !options.salvage,
            "--range and --salvage do not apply to a whole image"
        );
        if let Some(limit) = options.max_output
            && self.kind.list(&self.file)?.size > limit
        {
            return Err(format::Error::OutputLimit { limit }.into());
        }
        let progress = &|bytes| task.progress.advance(bytes);
        Ok(self
            .kind
            .test(&self.file, &Options { threads: task.threads, progress, ..Options::default() })?)
    }
}

pub fn is_named_as_image(path: &Path) -> bool {
    WHOLE_FILES.iter().any(|file| file.format != format::PDF && file.names(path))
}

/// What takes the whole files that hold streams of the format with this name.
pub fn tool_for(format: &str) -> &'static str {
    WHOLE_FILES.iter().find(|file| file.format.name == format).map_or(RECODE, |file| file.tool)
}

/// Why an input that is no image is not recoded.
pub fn refusal(input: &mut InputFile) -> Result<String> {
    Ok(match format::envelope(input.peek(MAGIC_LENGTH)?) {
        Some((format, file)) => {
            format!(
                "this is a {} file, not a TIFF or GIF; use {}",
                file.kind,
                tool_for(format.name)
            )
        }
        None => "not a TIFF or GIF file; `lzc compress` takes any file".into(),
    })
}

/// The notice for someone who compresses to a bare stream, but seems to want a whole file.
pub fn bare_stream_notice(
    format: &Format,
    input: &mut InputFile,
    target: Option<&Path>,
) -> Result<Option<String>> {
    if !WHOLE_FILES.iter().any(|file| file.format == format) {
        return Ok(None);
    }
    let by_name = WHOLE_FILES.iter().find(|file| target.is_some_and(|path| file.names(path)));
    let by_content = format::envelope(input.peek(MAGIC_LENGTH)?).map(|(format, _)| format);
    Ok(by_content.or(by_name.map(|file| file.format)).map(|meant| {
        let (name, tool) = (format.name, tool_for(meant.name));
        format!("--format {name} writes a bare LZW stream, which no viewer opens; for a whole file, use {tool}")
    }))
}
