//! Asking the system about a path, without reaching a serial port by it.
//!
//! Merely opening a port raises its control lines. Windows opens whatever it is asked about, and in any folder it
//! may take `COM1` or `aux.ehl` for a port. So the standard library's questions are asked here, and nowhere else.
#![allow(clippy::disallowed_methods)]

use std::ffi::{OsStr, OsString};
use std::fs::{self, DirEntry, File, Metadata};
use std::path::{Component, Path, PathBuf, Prefix};
use std::{env, io, iter};

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    fs::metadata(no_device(path)?)
}

pub fn is_file(path: &Path) -> bool {
    metadata(path).is_ok_and(|metadata| metadata.is_file())
}

pub fn is_folder(path: &Path) -> bool {
    metadata(path).is_ok_and(|metadata| metadata.is_dir())
}

pub fn exists(path: &Path) -> bool {
    is_device_name(path) || metadata(path).is_ok()
}

/// What can be read of a folder.
pub fn entries(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    no_device(folder).and_then(fs::read_dir).into_iter().flatten().flatten()
}

/// Absolute and without links, and spelt as other programs expect.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = fs::canonicalize(no_device(path)?)?;
    Ok(without_verbatim_prefix(&real).unwrap_or(real))
}

/// The same for every path to one file.
pub fn identity(path: &Path) -> PathBuf {
    real_path(path).unwrap_or_else(|_| path.to_owned())
}

/// One spelling for a file that can be reached by several, relative to the current folder if it is under it.
pub fn plain_path(path: &Path) -> PathBuf {
    let path = identity(path);
    path.strip_prefix(identity(Path::new("."))).unwrap_or(&path).to_owned()
}

/// How a scenario in `folder` names a file: with forward slashes, and relative unless they are on different drives.
pub fn relative(file: &Path, folder: &Path) -> OsString {
    let mut ways = folder.ancestors().enumerate();
    let Some((climbs, down)) =
        ways.find_map(|(climbs, above)| Some((climbs, file.strip_prefix(above).ok()?)))
    else {
        return file.into();
    };
    Vec::from_iter(iter::repeat_n(OsStr::new(".."), climbs).chain(down)).join(OsStr::new("/"))
}

/// Whether two paths lead to one file, perhaps through links.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    first == second || real_path(first).is_ok_and(|real| real_path(second).is_ok_and(|it| it == real))
}

/// Only the user may ask for a pipe or a device, by giving it on the command line. A scenario or an editor may not.
pub(super) fn open(path: &Path) -> io::Result<File> {
    let metadata = metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::other("this is a folder, not a file"));
    }
    if !metadata.is_file() && !is_an_argument(path) {
        return Err(io::Error::other(NOT_REGULAR));
    }
    File::open(path)
}

/// Whether Windows takes this for a device. Which names it reserves differs between versions, so it is asked to
/// spell the path out, which opens nothing.
pub fn is_device_name(path: &Path) -> bool {
    if !cfg!(windows) {
        return false;
    }
    // The kernel's own spelling, which is passed on as it stands.
    path.as_os_str().as_encoded_bytes().starts_with(br"\??\")
        || std::path::absolute(path).is_ok_and(|whole| {
            let Some(Component::Prefix(prefix)) = whole.components().next() else { return false };
            match prefix.kind() {
                Prefix::Disk(_) | Prefix::VerbatimDisk(_) => false,
                Prefix::UNC(_, share) | Prefix::VerbatimUNC(_, share) => share.eq_ignore_ascii_case("pipe"),
                // A disk that has no letter.
                Prefix::Verbatim(name) => !name.as_encoded_bytes().starts_with(b"Volume{"),
                Prefix::DeviceNS(_) => true,
            }
        })
}

/// Whether a path that a file gives leads to a Windows share other than the file's own. Even to look there, Windows
/// would log in to that computer as the user.
pub fn is_on_another_share(written: &str, file: &Path) -> bool {
    let share = |path: &Path| match std::path::absolute(path).ok()?.components().next()? {
        Component::Prefix(prefix) => match prefix.kind() {
            Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
                Some([host, share].map(|name| name.to_ascii_lowercase()))
            }
            _ => None,
        },
        _ => None,
    };
    share(&file.with_file_name("").join(written)).is_some_and(|named| Some(named) != share(file))
}

const NOT_REGULAR: &str = "this is not a regular file";

pub(super) fn no_device(path: &Path) -> io::Result<&Path> {
    match is_device_name(path) {
        true => Err(io::Error::other(format!("{NOT_REGULAR}: Windows keeps the name for a device"))),
        false => Ok(path),
    }
}

fn is_an_argument(path: &Path) -> bool {
    let path = path.as_os_str().as_encoded_bytes();
    env::args_os().skip(1).any(|argument| {
        matches!(argument.as_encoded_bytes().strip_suffix(path), Some([] | [b'-', b'-', .., b'=']))
    })
}

/// Windows gives a real path as `\\?\C:\a` or `\\?\UNC\host\a`. Some names, such as `a.`, need that form.
fn without_verbatim_prefix(path: &Path) -> Option<PathBuf> {
    let rest = path.to_str()?.strip_prefix(r"\\?\")?;
    let plain =
        PathBuf::from(rest.strip_prefix(r"UNC\").map_or(rest.to_owned(), |share| format!(r"\\{share}")));
    (std::path::absolute(&plain).ok()?.as_os_str() == plain.as_os_str()).then_some(plain)
}

#[cfg(all(test, windows))]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_known_by_its_name_alone() {
        for device in [
            "NUL",
            "COM1",
            r"\\.\COM12",
            "//./COM12",
            r"\\?\COM12",
            r"\??\COM12",
            r"\\?\GLOBALROOT\Device\Serial0",
            r"\\.\pipe\a",
        ] {
            assert!(is_device_name(Path::new(device)), "{device}");
        }
        for file in
            ["COM12", "command.ehl", r"C:\", r"\\?\C:\COM1", r"\\?\Volume{1}\a.ehl", r"\\nas\share\a.ehl"]
        {
            assert!(!is_device_name(Path::new(file)), "{file}");
        }
    }

    #[test]
    fn another_share_is_known_by_its_name_alone() {
        let is_another = |written, file| is_on_another_share(written, Path::new(file));
        assert!(is_another("//a.invalid/b/c.ehl", r"C:\d.toml"));
        assert!(is_another(r"\\?\UNC\a.invalid\b\c.ehl", r"\\e.invalid\b\d.toml"));
        assert!(!is_another(r"\\A.invalid\b\c.ehl", r"\\a.invalid\b\d.toml"));
        assert!(!is_another("../c.ehl", r"\\a.invalid\b\e\d.toml"));
        assert!(!is_another(r"N:\c.ehl", r"C:\d.toml"));
    }

    #[test]
    fn the_verbatim_prefix_goes_unless_the_name_needs_it() {
        let plain = |path| without_verbatim_prefix(Path::new(path)).map(|path| path.display().to_string());
        assert_eq!(plain(r"\\?\C:\a b\c.ehl").unwrap(), r"C:\a b\c.ehl");
        assert_eq!(plain(r"\\?\UNC\nas\share\c.ehl").unwrap(), r"\\nas\share\c.ehl");
        assert_eq!([r"\\?\C:\a.", r"\\?\Volume{1}\a"].map(plain), [None, None]);
    }
}
