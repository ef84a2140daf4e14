//! What is known of the file system that a directory is on.

use std::path::Path;

/// Whether every change under `dir` passes through this kernel, as one on NFS or FUSE does not.
#[cfg(target_os = "linux")]
pub fn is_local(dir: &Path) -> bool {
    const LOCAL: [u32; 12] = [
        0xEF53,      // ext2, ext3, ext4
        0x5846_5342, // XFS
        0x9123_683E, // Btrfs
        0x0102_1994, // tmpfs
        0x794C_7630, // overlayfs
        0xF2F5_2010, // F2FS
        0x2FC1_2FC1, // ZFS
        0xCA45_1A4E, // bcachefs
        0x7371_7368, // SquashFS
        0x4D44,      // FAT
        0x2011_BAB0, // exFAT
        0xF15F,      // eCryptfs
    ];
    describe(dir).is_some_and(|it| LOCAL.contains(&(it.f_type as u32)))
}

#[cfg(target_os = "macos")]
pub fn is_local(dir: &Path) -> bool {
    describe(dir).is_some_and(|it| it.f_flags & libc::MNT_LOCAL as u32 != 0)
}

/// On Windows the true name of anything on a share starts with its host.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn is_local(dir: &Path) -> bool {
    !super::fs::name(dir).starts_with(b"//")
}

/// Which file system `dir` is on.  On Windows another one is only reached by a link.
pub fn device(dir: &Path) -> Option<u64> {
    cfg_select! {
        unix => dir.metadata().ok().as_ref().map(std::os::unix::fs::MetadataExt::dev),
        _ => dir.is_absolute().then_some(0),
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn describe(dir: &Path) -> Option<libc::statfs> {
    let dir = std::ffi::CString::new(dir.as_os_str().as_encoded_bytes()).ok()?;
    let mut status = std::mem::MaybeUninit::<libc::statfs>::uninit();
    // SAFETY: `dir` ends in NUL, and `status` is read only after `statfs` has filled it.
    unsafe { (libc::statfs(dir.as_ptr(), status.as_mut_ptr()) == 0).then(|| status.assume_init()) }
}
