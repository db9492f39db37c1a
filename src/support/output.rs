//! Writes a file so that no reader ever sees half of it.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Writes beside `path` and renames, so that a failure or an interrupt leaves `path` as it was.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // Renaming would replace a device or a pipe instead of writing to it.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return write(&mut File::create(path)?);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut drafts = tempfile::Builder::new();
    drafts.prefix(".phs-draft-");

    // A draft that has no name until it is whole vanishes with the process, whatever signal ends it.
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let descriptors = Path::new("/proc/self/fd");
        if descriptors.is_dir()
            && let Ok(mut file) = open(folder, flags, Mode::from(0o666)).map(File::from)
        {
            write(&mut file)?;
            let nameless = descriptors.join(std::os::fd::AsRawFd::as_raw_fd(&file).to_string());
            let link = |draft: &Path| Ok(linkat(CWD, &nameless, CWD, draft, AtFlags::SYMLINK_FOLLOW)?);
            return Ok(drafts.make_in(folder, link)?.persist(path)?);
        }
    }
    // `create_new` gives the permissions of an ordinary file, not the private ones of a temporary.
    let mut draft = drafts.make_in(folder, |path| File::create_new(path))?;
    write(draft.as_file_mut())?;
    draft.persist(path)?;
    Ok(())
}
