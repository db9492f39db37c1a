//! Reading inputs, and writing outputs so that no reader ever sees half of one.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::error::{Error, Result};

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome = if path == Path::new("-") {
        io::stdin().lock().read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    outcome.map_err(|error| Error::input(format!("cannot read {}: {error}", path.display())))?;
    Ok(bytes)
}

/// Writes beside `path` and renames, so that a failure or an interrupt leaves `path` as it was.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // Renaming would replace a device or a pipe instead of writing to it.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return write(&mut File::create(path)?);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // `create_new` gives the permissions of an ordinary file, not the private ones of a temporary.
    let mut draft =
        tempfile::Builder::new().prefix(".phs-draft-").make_in(folder, |path| File::create_new(path))?;
    write(draft.as_file_mut())?;
    draft.persist(path)?;
    Ok(())
}
