//! Reads what a call prints. `cc` tells in no other way which libraries it has cargo link.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

/// Runs `work`, and returns its result and its standard output, which is then printed as usual.
pub fn output_of<T>(work: impl FnOnce() -> T) -> io::Result<(T, String)> {
    // The lock keeps other threads from printing meanwhile, but not this one.
    let mut output = io::stdout().lock();
    let mut file = tempfile::tempfile()?;
    output.flush()?;
    let usual = duplicate_output()?;
    redirect_output(&file)?;
    let result = work();
    output.flush().and(redirect_output(&usual))?;
    // On Windows the standard output is now this very handle.
    if cfg!(windows) {
        std::mem::forget(usual);
    }
    let mut printed = String::new();
    file.rewind()?;
    file.read_to_string(&mut printed)?;
    output.write_all(printed.as_bytes())?;
    Ok((result, printed))
}

#[cfg(unix)]
fn duplicate_output() -> io::Result<File> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(File::from)
}

#[cfg(unix)]
fn redirect_output(file: &File) -> io::Result<()> {
    // SAFETY: both descriptors are open, and stay so.
    let status = unsafe { libc::dup2(std::os::fd::AsRawFd::as_raw_fd(file), libc::STDOUT_FILENO) };
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

#[cfg(windows)]
fn duplicate_output() -> io::Result<File> {
    std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn redirect_output(file: &File) -> io::Result<()> {
    use std::os::windows::io::{AsRawHandle, RawHandle};

    const STD_OUTPUT_HANDLE: i32 = -11;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetStdHandle(which: i32, handle: RawHandle) -> i32;
    }
    // SAFETY: the handle stays open for as long as it is the standard output.
    let status = unsafe { SetStdHandle(STD_OUTPUT_HANDLE, file.as_raw_handle()) };
    if status == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
