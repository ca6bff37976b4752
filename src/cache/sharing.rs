//! The permissions that `core.sharedRepository` asks for.

use std::io;
use std::path::Path;

/// Who else may use the files that we make.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix has these bits"))]
pub enum Sharing {
    #[default]
    ByUmask,
    /// These bits of a file's mode, besides what the umask leaves.
    AtLeast(u32),
    Exactly(u32),
}

impl Sharing {
    #[cfg(unix)]
    pub(super) fn apply(self, path: &Path) -> io::Result<()> {
        use std::os::unix::fs::PermissionsExt;
        const KEEPS_GROUP: u32 = 0o2000;

        let (bits, kept) = match self {
            Self::ByUmask => return Ok(()),
            Self::AtLeast(bits) => (bits, 0o777),
            Self::Exactly(bits) => (bits, 0),
        };
        let now = path.metadata()?;
        let mode = now.permissions().mode() & kept | bits;
        let searchable = mode | (mode & 0o444) >> 2 | if mode & 0o060 == 0 { 0 } else { KEEPS_GROUP };
        std::fs::set_permissions(
            path,
            PermissionsExt::from_mode(if now.is_dir() { searchable } else { mode }),
        )
    }

    #[cfg(not(unix))]
    pub(super) fn apply(self, _: &Path) -> io::Result<()> {
        Ok(())
    }
}
