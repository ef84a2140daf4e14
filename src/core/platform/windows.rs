//! What `unix.rs` offers, on Windows, and what only Windows needs.

use std::ffi::CStr;
use std::fs::{File, OpenOptions};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{io, ptr};

use windows_sys::Win32::Storage::FileSystem as files;
use windows_sys::Win32::System::Diagnostics::Debug as image;
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::System::SystemServices::IMAGE_IMPORT_DESCRIPTOR;
use windows_sys::Win32::System::Threading as threads;

/// Windows counts time from 1601.
const EPOCH: Duration = Duration::from_secs(11_644_473_600);

pub fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    start()
}

/// Gives a child no window, and the priority of this thread.
pub fn detach(command: &mut Command) {
    let priority = if has_low_priority() { threads::IDLE_PRIORITY_CLASS } else { 0 };
    command.creation_flags(threads::CREATE_NO_WINDOW | priority);
}

pub fn lower_priority() {
    // SAFETY: the handle stands for this thread.
    unsafe {
        threads::SetThreadPriority(threads::GetCurrentThread(), threads::THREAD_PRIORITY_LOWEST)
    };
}

pub fn has_low_priority() -> bool {
    // SAFETY: the handle stands for this thread.
    let priority = unsafe { threads::GetThreadPriority(threads::GetCurrentThread()) };
    priority == threads::THREAD_PRIORITY_LOWEST
}

pub fn release_memory() {}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Opens a file or a directory so that it can only be asked about, which hinders nobody.
pub fn inspect(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options
        .access_mode(files::FILE_READ_ATTRIBUTES)
        .custom_flags(files::FILE_FLAG_BACKUP_SEMANTICS);
    options.open(path)
}

/// The number of `file` on its volume, and when it was last changed or renamed.
pub fn inode(file: &File) -> Option<(u64, Duration)> {
    let mut about = files::BY_HANDLE_FILE_INFORMATION::default();
    let mut times = files::FILE_BASIC_INFO::default();
    let (handle, size) = (file.as_raw_handle(), size_of_val(&times) as u32);
    // SAFETY: the handle is open, and each call fills the structure that it is given.
    let is_known = unsafe {
        let times = (&raw mut times).cast();
        files::GetFileInformationByHandle(handle, &mut about) != 0
            && files::GetFileInformationByHandleEx(handle, files::FileBasicInfo, times, size) != 0
    };
    // FAT has no time of change.
    let ticks = if times.ChangeTime > 0 { times.ChangeTime } else { times.LastWriteTime } as u64;
    let changed = Duration::new(ticks / 10_000_000, (ticks % 10_000_000) as u32 * 100);
    let number = u64::from(about.nFileIndexHigh) << 32 | u64::from(about.nFileIndexLow);
    is_known.then_some((number, changed.saturating_sub(EPOCH)))
}

/// Whether this library and the program that loaded it number their open files alike.
///
/// MSVCRT and UCRT each have a table of descriptors, and UCRT aborts at one that it lacks.
pub fn shares_runtime() -> bool {
    unsafe extern "C" {
        /// The linker's name for the start of this library.
        static __ImageBase: u8;
    }
    // SAFETY: both are images that stay loaded.
    unsafe {
        imports_msvcrt(GetModuleHandleW(ptr::null()).cast())
            == imports_msvcrt(&raw const __ImageBase)
    }
}

/// # Safety
///
/// `base` must be the start of a loaded image.
unsafe fn imports_msvcrt(base: *const u8) -> bool {
    // SAFETY: the loader has checked the table, which ends in an entry without a name.
    unsafe {
        let imports = image::IMAGE_DIRECTORY_ENTRY_IMPORT;
        let table = image::ImageDirectoryEntryToData(base.cast(), true, imports, &mut 0);
        let table = table.cast::<IMAGE_IMPORT_DESCRIPTOR>();
        let names = (0..).map(|at| table.add(at).read_unaligned().Name).take_while(|it| *it != 0);
        let mut names = names.map(|at| CStr::from_ptr(base.add(at as usize).cast()).to_bytes());
        !table.is_null() && names.any(|name| name.eq_ignore_ascii_case(b"msvcrt.dll"))
    }
}
