//! Who may use an output: never anyone to whom its source was closed.
//!
//! An output is private while it is made. Its rights are then worked out in full, by narrowing, and
//! set in one go.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::LazyLock;

use rustix::fs::Mode;

use super::acl;
use super::rights::{ALL, Rights};

const SET_USER: u32 = 0o4000;
const SET_GROUP: u32 = 0o2000;
const STICKY: u32 = 0o1000;

/// Who owns a source, and who may use it.
#[derive(Clone, Debug)]
pub struct Access {
    owner_id: u32,
    special_bits: u32,
    rights: Rights,
}

impl Access {
    /// Open to its owner alone.
    pub fn private() -> Self {
        Self { owner_id: 0, special_bits: 0, rights: Rights::from_mode(0o700, 0) }
    }

    pub fn of(file: &File, metadata: &Metadata) -> Self {
        Self::new(metadata, acl::of(file, metadata.gid()))
    }

    pub fn at(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        Ok(Self::new(&metadata, acl::at(path, metadata.gid())))
    }

    fn new(metadata: &Metadata, acl: io::Result<Option<Rights>>) -> Self {
        let (mode, group_id) = (metadata.mode(), metadata.gid());
        let rights = match acl {
            Ok(acl) => acl.unwrap_or_else(|| Rights::from_mode(mode, group_id)),
            // An ACL that cannot be read may shut out anyone.
            Err(_) => Rights::from_mode(mode & 0o700, group_id),
        };
        Self { owner_id: metadata.uid(), special_bits: mode & 0o7000, rights }
    }

    /// Leaves only the rights that `other` gives too.
    pub fn narrow(&mut self, other: &Self) {
        self.rights = self.rights.within(&other.rights);
    }

    pub fn clear_special_bits(&mut self) {
        self.special_bits = 0;
    }

    /// Whether this folder lets in someone whom the folder `other` keeps out.
    pub fn admits_more_than(&self, other: &Self) -> bool {
        let entering = self.rights.limited_to(0o111);
        entering.within(&other.rights) != entering.within(&entering)
    }

    /// Gives `file` the owner and group where that is allowed, and the rights as far as is safe
    /// without them. If the file is going to another `folder`, that one's default ACL holds too.
    pub fn copy_to(&self, file: &File, folder: Option<&Path>) -> io::Result<()> {
        let (mut rights, mut special_bits) = (self.rights.clone(), self.special_bits);
        if fchown(file, None, Some(rights.group_id)).is_err() {
            special_bits &= !SET_GROUP;
            rights = Rights { group_id: file.metadata()?.gid(), ..rights }.within(&self.rights);
        }
        if fchown(file, Some(self.owner_id), None).is_err() {
            special_bits &= !SET_USER;
        }
        if let Some(folder) = folder
            && let Some(default) = acl::default_in(folder, rights.group_id)?
        {
            rights = rights.with_names_of(&default).within(&default);
        }
        set(file, &rights, special_bits)
    }
}

/// Gives a private file in `folder` what a shell's `>` would have, as far as all `sources` allow.
pub fn open_up_file(file: &File, folder: &Path, sources: &[Access]) -> io::Result<()> {
    let usual = usual_rights(folder, file.metadata()?.gid())?.limited_to(0o666);
    set(file, &sources.iter().fold(usual, |rights, source| rights.within(&source.rights)), 0)
}

/// Gives a private folder in `parent` what `mkdir` would have, as far as `source` allows, and the
/// owner and group of `source` where that is allowed. Its owner can always write in it.
pub fn open_up_folder(path: &Path, parent: &Path, source: &Access) -> io::Result<()> {
    let folder = super::disk::open_without_following(path)?;
    _ = fchown(&folder, None, Some(source.rights.group_id));
    _ = fchown(&folder, Some(source.owner_id), None);
    let metadata = folder.metadata()?;
    let rights = usual_rights(parent, metadata.gid())?.within(&source.rights);
    let special_bits = metadata.mode() & SET_GROUP | source.special_bits & STICKY;
    set(&folder, &Rights { owner: ALL, ..rights }, special_bits)
}

/// The most that something new in `folder` gets. A default ACL takes the place of the umask.
fn usual_rights(folder: &Path, group_id: u32) -> io::Result<Rights> {
    /// Setting it is the only way to read it. For that moment it errs on the private side.
    static UMASK: LazyLock<Mode> = LazyLock::new(|| {
        let umask = rustix::process::umask(Mode::RWXG | Mode::RWXO);
        rustix::process::umask(umask);
        umask
    });
    let by_umask = || Rights::from_mode(!UMASK.bits() as _, group_id);
    Ok(acl::default_in(folder, group_id)?.unwrap_or_else(by_umask))
}

fn set(file: &File, rights: &Rights, special_bits: u32) -> io::Result<()> {
    // Linux does not look at an ACL whose mask is empty, not even at the entries that shut out.
    let has_acl = !rights.named.is_empty() && rights.mask() != 0 && acl::set(file, rights).is_ok();
    let mode = if has_acl {
        rights.mode()
    } else {
        acl::remove(file)?;
        rights.without_names().mode()
    };
    file.set_permissions(Permissions::from_mode(mode | special_bits))
}
