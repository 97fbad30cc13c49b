//! A client of the jobserver of cargo and Make: a pipe that holds one byte for each job that may start.
//!
//! The `jobserver` crate would do, but with `libc` it adds a fifteenth to every user's first build.
//! Windows has a semaphore instead of the pipe, so there only the number of jobs limits a build.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::Duration;

/// How long to wait before asking again, where Make has set the pipe not to block.
const PAUSE: Duration = Duration::from_millis(10);

pub struct Jobserver {
    read: File,
    write: File,
}

/// The right to run one more job. Dropping it gives it back.
pub struct Token(u8, Arc<Jobserver>);

impl Jobserver {
    /// The one that this process was started under.
    pub fn inherited() -> Option<Self> {
        let names = ["CARGO_MAKEFLAGS", "MAKEFLAGS", "MFLAGS"];
        Self::open(address(&names.iter().find_map(|name| std::env::var(name).ok())?)?)
    }

    /// Make names the descriptors also to the commands that it does not pass them to, so they must be checked.
    #[cfg(unix)]
    fn open(address: &str) -> Option<Self> {
        use std::os::fd::BorrowedFd;
        use std::os::unix::fs::FileTypeExt;
        let open = |end: &str| {
            let file = match address.strip_prefix("fifo:") {
                Some(path) => File::options().read(true).write(true).open(path).ok()?,
                // SAFETY: it is not negative, and is only duplicated, which fails if it is not open.
                None => unsafe { BorrowedFd::borrow_raw(end.parse::<u16>().ok()?.into()) }
                    .try_clone_to_owned()
                    .ok()?
                    .into(),
            };
            file.metadata().ok()?.file_type().is_fifo().then_some(file)
        };
        let (read, write) = address.split_once(',').unwrap_or_default();
        Some(Self { read: open(read)?, write: open(write)? })
    }

    #[cfg(not(unix))]
    fn open(_address: &str) -> Option<Self> {
        None
    }

    /// Waits for a token, perhaps long after `is_wanted` has turned false.
    pub fn acquire(self: &Arc<Self>, is_wanted: &dyn Fn() -> bool) -> Option<Token> {
        let mut byte = [0];
        while is_wanted() {
            match (&self.read).read(&mut byte) {
                Ok(1) => return Some(Token(byte[0], Arc::clone(self))),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(PAUSE),
                _ => break,
            }
        }
        None
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        // It can only fail once the jobserver has gone.
        let _ = (&self.1.write).write_all(&[self.0]);
    }
}

/// `READ,WRITE` or `fifo:PATH`. The last one counts, and the second spelling is that of Make before 4.2.
fn address(flags: &str) -> Option<&str> {
    let (_, rest) = flags.rsplit_once("--jobserver-auth=").or(flags.rsplit_once("--jobserver-fds="))?;
    rest.split(' ').next()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::fd::AsRawFd;

    #[test]
    fn the_last_address_counts() {
        assert_eq!(address("-j --jobserver-auth=3,4 --jobserver-auth=fifo:/a -k"), Some("fifo:/a"));
        assert_eq!(address("--jobserver-fds=5,6 -j"), Some("5,6"));
        assert_eq!(address("-j4"), None);
    }

    #[test]
    fn the_same_byte_goes_back() {
        let (read, mut write) = std::io::pipe().unwrap();
        write.write_all(b"x").unwrap();
        let server =
            Arc::new(Jobserver::open(&format!("{},{}", read.as_raw_fd(), write.as_raw_fd())).unwrap());
        drop(server.acquire(&|| true));
        assert!(server.acquire(&|| false).is_none());
        assert_eq!(server.acquire(&|| true).unwrap().0, b'x');
    }

    #[test]
    fn a_named_pipe_serves_too() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a,b");
        assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
        let server = Arc::new(Jobserver::open(&format!("fifo:{}", path.display())).unwrap());
        std::fs::write(&path, "y").unwrap();
        assert_eq!(server.acquire(&|| true).unwrap().0, b'y');
    }

    #[test]
    fn what_is_no_pipe_is_left_alone() {
        let file = tempfile::tempfile().unwrap();
        for address in [&format!("{0},{0}", file.as_raw_fd()), "-2,-2", "60000,60001", "fifo:/dev/null", ""] {
            assert!(Jobserver::open(address).is_none(), "{address}");
        }
    }
}
