//! The file of `convert -o`, which is whole or untouched, and otherwise treated as `cp` would.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

pub use self::system::HeldSignals;
use self::system::{has_other_names, keep_access, own_stream};
use crate::report::{self, Failure, Result};

/// Runs `write`, and puts what it wrote into `path` if all went well.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let named = |error: io::Error| Failure::from(error).of(&report::name(path));
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        buffered.flush().map_err(named)
    };
    let existing = match fs::metadata(path) {
        Ok(existing) if is_descriptor(path) => {
            // The shell has opened it, and has already decided whether to keep what it held.
            let open = || File::options().append(true).open(path);
            return fill(&own_stream(&existing).map_or_else(open, Ok).map_err(named)?);
        }
        // A device or pipe must not be replaced by a file.
        Ok(existing) if !existing.is_file() => return fill(&File::create(path).map_err(named)?),
        // Opening it changes nothing, and asks the system whether we may write.
        Ok(_) => Some(File::options().write(true).open(path).map_err(named)?),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(named(error)),
        Err(_) if path.is_symlink() => {
            return Err(named(io::Error::other("it is a link to a file that does not exist")));
        }
        Err(_) if names_a_folder(path) => {
            return Err(named(io::Error::other("it names a folder that does not exist")));
        }
        Err(_) => None,
    };
    // Through a link, it is the target that is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(named)?;
    let folder = target.parent().unwrap_or(&target);
    // This file has no name, so nothing is left of it however the process ends.
    let mut draft = match tempfile::tempfile_in(folder) {
        Err(_) if existing.is_some() => tempfile::tempfile(),
        draft => draft,
    }
    .map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => named(io::Error::other("its folder does not exist")),
        kind => named(kind.into()),
    })?;
    fill(&draft)?;
    let _held = HeldSignals::new();
    publish(&mut draft, existing, folder, &target).map_err(named)
}

/// Whether `path` ends with a slash or a dot after one, which `Path` itself overlooks.
fn names_a_folder(path: &Path) -> bool {
    let spelled = path.as_os_str().as_encoded_bytes();
    path.file_name().is_none_or(|name| !spelled.ends_with(name.as_encoded_bytes()))
}

/// Whether `path` leads to an open descriptor, as `/dev/stdout` does.
fn is_descriptor(path: &Path) -> bool {
    let next = |path: &std::path::PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(std::path::absolute(path).ok(), next).take(40).any(|path| {
        let folder = path.parent().and_then(|folder| fs::canonicalize(folder).ok());
        folder.is_some_and(|folder| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        })
    })
}

/// Renames a copy of `draft` into place, which even a crash cannot leave half done. Where that
/// would lose the file's owner, attributes or other names, or the folder forbids it, it writes in
/// place.
fn publish(draft: &mut File, old: Option<File>, folder: &Path, target: &Path) -> io::Result<()> {
    let data = old.as_ref().map(File::metadata).transpose()?;
    let mut rename = || {
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let mut new = tempfile::Builder::new().make_in(folder, create)?;
        if let Some((old, data)) = old.as_ref().zip(data.as_ref()) {
            keep_access(new.as_file(), old, data)?;
            new.as_file().set_permissions(data.permissions())?;
        }
        draft.rewind()?;
        io::copy(draft, new.as_file_mut())?;
        new.as_file().sync_all()?;
        new.persist(target).map(drop).map_err(|failed| failed.error)
    };
    match old.as_ref().zip(data.as_ref()) {
        None => rename(),
        Some((_, data)) if !has_other_names(data) && rename().is_ok() => Ok(()),
        Some((old, data)) => overwrite(draft, old, data),
    }
}

fn overwrite(draft: &mut File, mut old: &File, data: &Metadata) -> io::Result<()> {
    // The part that needs new room goes first, since that can be undone if the disk is full.
    let end = SeekFrom::Start(data.len());
    draft.seek(end).and(old.seek(end))?;
    if let Err(error) = io::copy(draft, &mut old) {
        return old.set_len(data.len()).and(Err(error));
    }
    draft.rewind().and(old.rewind())?;
    io::copy(&mut Read::take(&*draft, data.len()), &mut old)?;
    old.set_len(draft.metadata()?.len())?;
    old.sync_all()
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    use nix::sys::signal::{SigSet, SigmaskHow, Signal};
    use xattr::FileExt;

    /// While this lives, Ctrl-C and its like wait, unless another thread takes them.
    pub struct HeldSignals(Option<SigSet>);

    impl HeldSignals {
        pub fn new() -> Self {
            use Signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
            let held = SigSet::from_iter([SIGHUP, SIGINT, SIGQUIT, SIGTERM]);
            Self(held.thread_swap_mask(SigmaskHow::SIG_BLOCK).ok())
        }
    }

    impl Drop for HeldSignals {
        fn drop(&mut self) {
            self.0.map(|before| before.thread_set_mask());
        }
    }

    /// Standard output or error, if that is this file. It shares its position with the shell's.
    pub fn own_stream(file: &Metadata) -> Option<File> {
        let streams =
            [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
        streams.into_iter().flatten().map(File::from).find(|stream| {
            stream.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
        })
    }

    pub fn has_other_names(file: &Metadata) -> bool {
        file.nlink() > 1
    }

    /// Gives `new` the owner and the extended attributes of `old`. On Linux those hold its ACL.
    pub fn keep_access(new: &File, old: &File, data: &Metadata) -> io::Result<()> {
        fchown(new, Some(data.uid()), Some(data.gid()))?;
        let names = |file: &File| match file.list_xattr() {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
            names => names.map(Vec::from_iter),
        };
        // The new file may have inherited an ACL from its folder.
        for name in [names(new)?, names(old)?].concat() {
            match old.get_xattr(&name)? {
                value if value == new.get_xattr(&name)? => {}
                Some(value) => new.set_xattr(&name, &value)?,
                None => new.remove_xattr(&name)?,
            }
        }
        Ok(())
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata};

    pub struct HeldSignals;

    impl HeldSignals {
        pub fn new() -> Self {
            Self
        }
    }

    pub fn own_stream(_: &Metadata) -> Option<File> {
        None
    }

    pub fn has_other_names(_: &Metadata) -> bool {
        false
    }

    pub fn keep_access(_: &File, _: &File, _: &Metadata) -> std::io::Result<()> {
        Ok(())
    }
}
