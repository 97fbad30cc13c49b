//! Compiled objects, kept between builds.
//!
//! An entry is a folder named after a hash of the compiler, its flags and the source. It holds the
//! object, what the compiler printed, and the files it read with one hash over them all. An entry is
//! filled under another name and then renamed, so it is either whole or absent.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use moot_compiler::collections::Map;

use super::{Object, depfile};

/// The file in a draft entry to which the compiler writes the list of what it reads.
pub const DEPFILE: &str = "inputs.d";
/// The folder of the generated units.
pub const UNITS: &str = "moot-units";
const MESSAGES: &str = "messages";
const SEAL: &str = "seal";
/// How many entries are kept beyond twice those of the latest build, for edits that get undone.
const SPARE_ENTRIES: usize = 8;

pub struct Cache {
    folder: PathBuf,
    /// Units mostly read the same headers.
    fingerprints: Mutex<Map<PathBuf, Option<u64>>>,
}

impl Cache {
    pub fn open(folder: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, fingerprints: Mutex::default() })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The object `name` in the entry `key`, if nothing that it was made from has changed.
    pub fn find(&self, key: u64, name: &str) -> Option<Object> {
        let entry = self.entry(key);
        let object = read_entry(&entry, name).ok()?;
        let seal = seal(&object, &mut |path| {
            let mut known = self.fingerprints.lock().unwrap_or_else(PoisonError::into_inner);
            *known.entry(path.to_owned()).or_insert_with(|| fingerprint(path))
        })?;
        (fs::read_to_string(entry.join(SEAL)).ok()? == seal).then_some(object)
    }

    /// Makes the folder `draft`, in which a compiler that started at `started` has left the object
    /// `name` and its [`DEPFILE`], the entry `key`.
    pub fn insert(
        &self,
        key: u64,
        name: &str,
        draft: &Path,
        messages: &str,
        started: SystemTime,
    ) -> io::Result<Object> {
        fs::write(draft.join(MESSAGES), messages)?;
        let object = read_entry(draft, name)?;
        let seal = seal(&object, &mut fingerprint);
        // Nobody knows which version of a file that was saved meanwhile the compiler saw.
        let during = started..=SystemTime::now();
        let raced = object.inputs.iter().filter_map(|path| modified(path)).any(|time| during.contains(&time));
        if let (Some(seal), false) = (seal, raced) {
            fs::write(draft.join(SEAL), seal)?;
        }
        let entry = self.entry(key);
        if entry.exists() {
            fs::remove_dir_all(&entry)?;
        }
        fs::rename(draft, &entry)?;
        Ok(Object { path: entry.join(name), ..object })
    }

    /// Removes what interrupted builds left, and the entries longest out of use. Failing costs only space.
    pub fn prune(&self, used: &[Object]) {
        for entry in used.iter().filter_map(|object| object.path.parent()) {
            let messages = File::options().append(true).open(entry.join(MESSAGES));
            let _ = messages.and_then(|file| file.set_modified(SystemTime::now()));
        }
        let Ok(entries) = fs::read_dir(&self.folder) else { return };
        let mut unused: Vec<_> = entries
            .filter_map(|entry| Some(entry.ok()?.path()))
            .filter(|entry| !used.iter().any(|object| object.path.starts_with(entry)))
            .map(|entry| (modified(&entry.join(MESSAGES)), entry))
            .collect();
        unused.sort();
        for (age, (last_used, entry)) in unused.into_iter().rev().enumerate() {
            if last_used.is_none() || age >= used.len() + SPARE_ENTRIES {
                let _ = fs::remove_dir_all(entry);
            }
        }
    }

    fn entry(&self, key: u64) -> PathBuf {
        self.folder.join(format!("{key:016x}"))
    }
}

/// Whether the system's package manager owns the file. Such a header is not edited in place.
pub fn is_system_header(path: &Path) -> bool {
    path.starts_with("/usr") && !path.starts_with("/usr/local") && !path.starts_with("/usr/src")
}

pub fn hash(parts: &[&[u8]]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for part in parts {
        hasher.write_usize(part.len());
        hasher.write(part);
    }
    hasher.finish()
}

/// The object's size is part of it, which catches a file cut short by a power failure.
fn seal(object: &Object, fingerprint: &mut dyn FnMut(&Path) -> Option<u64>) -> Option<String> {
    if object.inputs.is_empty() {
        return None;
    }
    let mut hasher = DefaultHasher::new();
    hasher.write_u64(fs::metadata(&object.path).ok()?.len());
    // The key covers all that matters of a generated unit.
    for input in
        object.inputs.iter().filter(|path| !path.parent().is_some_and(|folder| folder.ends_with(UNITS)))
    {
        hasher.write_u64(fingerprint(input)?);
    }
    Some(format!("{:016x}\n", hasher.finish()))
}

fn read_entry(entry: &Path, name: &str) -> io::Result<Object> {
    Ok(Object {
        path: entry.join(name),
        messages: fs::read_to_string(entry.join(MESSAGES))?,
        inputs: depfile::parse(&fs::read(entry.join(DEPFILE)).unwrap_or_default()),
    })
}

/// System headers are many and large, so their size and date stand for their text.
pub fn fingerprint(path: &Path) -> Option<u64> {
    if is_system_header(path) {
        let metadata = fs::metadata(path).ok()?;
        let age = metadata.modified().ok()?.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        Some(hash(&[&metadata.len().to_le_bytes(), &age.as_nanos().to_le_bytes()]))
    } else {
        Some(hash(&[&fs::read(path).ok()?]))
    }
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}
