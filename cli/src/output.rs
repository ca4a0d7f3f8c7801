//! Where `convert` writes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::report::{self, Failure, Result};

/// Runs `write` on a new file, which takes the place of `path` only if all went well.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let named = |error: io::Error| Failure::from(error).of(&report::name(path));
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        buffered.flush().map_err(named)
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or pipe must not be replaced by a file.
        return fill(&File::create(path).map_err(named)?);
    }
    // Through a link, it is the target that is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(named)?;
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let new = tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), create);
    let new = new.map_err(|error| named(error.kind().into()))?;
    if let Some(existing) = existing {
        new.as_file().set_permissions(existing.permissions()).map_err(named)?;
    }
    fill(new.as_file())?;
    new.as_file().sync_all().map_err(named)?;
    new.persist(target).map(drop).map_err(|failed| named(failed.error))
}
