//! For the build script: turns the pages of `docs` into those of the module `manual`.

use std::path::Path;
use std::{fs, io};

/// Writes each page to `directory`, with its links to other pages as links to their modules.
pub fn write(directory: &Path) -> io::Result<()> {
    println!("cargo::rerun-if-changed=docs");
    // A copy of the crate without its manual must still build.
    for entry in fs::read_dir("docs").into_iter().flatten() {
        let path = entry?.path();
        if let Some(name) =
            path.file_name().filter(|_| path.extension().is_some_and(|it| it == "md"))
        {
            fs::write(directory.join(name), for_rustdoc(&fs::read_to_string(&path)?))?;
        }
    }
    Ok(())
}

fn for_rustdoc(page: &str) -> String {
    // Rustdoc has no place for a picture's file.
    let lines = page.lines().filter(|line| !line.starts_with("!["));
    let page = Vec::from_iter(lines).join("\n");
    let mut pieces = page.split("](");
    let mut linked = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece
            .split_once(".md")
            .filter(|(name, _)| name.bytes().all(|b| b.is_ascii_lowercase()))
        {
            Some((name, rest)) => linked += &format!("](crate::manual::{name}{rest}"),
            None => linked += &format!("]({piece}"),
        }
    }
    linked
}
