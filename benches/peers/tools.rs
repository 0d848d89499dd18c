//! The command lines of lzc and of its peers.

/// A program at one setting. A command gets `-c FILE` added, unless it has the words `IN` and `OUT`.
#[derive(Clone)]
pub struct Tool {
    pub name: String,
    /// Compressing, then decompressing.
    pub commands: [String; 2],
}

impl Tool {
    fn new(name: impl Into<String>, commands: [&str; 2]) -> Self {
        Self { name: name.into(), commands: commands.map(String::from) }
    }

    pub fn programs(&self) -> impl Iterator<Item = &str> {
        self.commands.iter().filter_map(|command| command.split(' ').next())
    }
}

/// `method` is a codec or format with its flags, such as `lzw -9`, or `recode`.
pub fn lzc(method: &str, threads: usize) -> Tool {
    let [compress, decompress] = match method.split(' ').next() {
        Some("recode") => ["lzw", "none"].map(|to| format!("recode --compression {to} IN -o OUT")),
        Some(format @ ("z" | "gzip" | "bgzf" | "gif" | "tiff" | "pdf" | "v42bis")) => {
            [format!("compress --format {method}"), format!("decompress --format {format}")]
        }
        _ => [format!("compress --codec {method}"), "decompress".into()],
    };
    let commands = [compress, decompress].map(|command| format!("lzc {command} -T{threads}"));
    Tool { name: method.into(), commands }
}

pub fn release_1() -> Tool {
    Tool::new("lzc 1.0.0", ["release-1 compress -T1", "release-1 decompress -T1"])
}

fn current(name: String, library: &str, level: u8) -> Tool {
    Tool::new(name, [&format!("current {library} -{level}"), &format!("current {library} -d")])
}

pub fn zstd(level: u8) -> Tool {
    current(format!("zstd -{level}"), "zstd", level)
}

pub fn zstd_long() -> Tool {
    current("zstd -3 --long=27".into(), "zstd-long", 3)
}

pub fn libdeflate(level: u8) -> Tool {
    current(format!("libdeflate -{level}"), "libdeflate", level)
}

pub fn openzl() -> Tool {
    current("OpenZL -3".into(), "openzl", 3)
}

pub fn weezl(format: &str) -> Tool {
    current("weezl".into(), format, 0)
}

pub fn igzip() -> Tool {
    Tool::new("libdeflate -6, read by igzip", [&libdeflate(6).commands[0], "igzip -d"])
}

pub fn pigz_huffman() -> Tool {
    Tool::new("pigz -H, read by libdeflate", ["pigz -H -p1 -n", &libdeflate(6).commands[1]])
}

/// On Debian, `uncompress` is a script that runs gzip, so `compress -d` stands for it.
pub fn compress() -> Tool {
    Tool::new("compress", ["compress -f", "compress -d"])
}

pub fn gzip() -> Tool {
    Tool::new("gzip -6", ["gzip -6 -n", "gzip -d"])
}

pub fn xz(level: u8) -> Tool {
    Tool::new(format!("xz -{level}"), [&format!("xz -{level} -T1"), "xz -d -T1"])
}

pub fn pigz(threads: usize) -> Tool {
    Tool::new("pigz", [&format!("pigz -n -p{threads}"), &format!("pigz -d -p{threads}")])
}

pub fn bgzip(threads: usize) -> Tool {
    Tool::new("bgzip", [&format!("bgzip -@{threads}"), &format!("bgzip -d -@{threads}")])
}

pub fn tiffcp() -> Tool {
    Tool::new("tiffcp -c lzw:2", ["tiffcp -c lzw:2 IN OUT", "tiffcp -c none IN OUT"])
}
