//! Files appear whole or not at all, compressed as their names say.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use ptp_formats::{OutputFile, decompress};
use tempfile::tempdir;

use crate::{assert_refused, read};

fn started(path: &Path, text: &str) -> OutputFile {
    let mut file = OutputFile::create(path).unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file.flush().unwrap();
    file
}

#[test]
fn the_target_changes_only_on_publishing() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("out");
    let state = || (fs::read_to_string(&path).unwrap(), fs::read_dir(&folder).unwrap().count());
    fs::write(&path, "old").unwrap();
    drop(started(&path, "dropped"));
    drop(started(&path, "finished").finish().unwrap());
    assert_eq!(state(), ("old".into(), 1));
    let finished = started(&path, "new").finish().unwrap();
    assert_eq!(state(), ("old".into(), 2));
    finished.publish().unwrap();
    assert_eq!(state(), ("new".into(), 1));
}

#[test]
fn impossible_paths_fail_at_once() {
    let folder = tempdir().unwrap();
    for name in ["", "missing/out", "missing/"] {
        assert!(OutputFile::create(folder.path().join(name)).is_err(), "{name}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn every_compression_reads_back_and_shows_a_cut() {
    let folder = tempdir().unwrap();
    let text = format!("p cnf 300 300\n{}", String::from_iter((1..=300).map(|var| format!("{var} 0\n"))));
    for (extension, format) in [("gz", "gzip"), ("XZ", "xz"), ("lzma", "lzma"), ("bz2", "bzip2"), ("zst", "zstd")] {
        let path = folder.path().join("out.cnf").with_added_extension(extension);
        started(&path, &text).commit().unwrap();
        let bytes = fs::read(&path).unwrap();
        assert_eq!(read(&bytes).formula.cnf.len(), 300);
        (8..bytes.len()).for_each(|length| assert_refused(&bytes[..length], &format!("the {format} data")));
        if format != "lzma" {
            let members = bytes.repeat(2);
            assert_eq!(io::read_to_string(decompress(&members[..]).unwrap()).unwrap(), text.repeat(2));
        }
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let [link, target, looped] = ["link", "target", "loop"].map(|name| folder.path().join(name));
    symlink("target", &link).unwrap();
    started(&link, "first").commit().unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    started(&link, "second").commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "second");
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    symlink("loop", &looped).unwrap();
    assert!(OutputFile::create(&looped).is_err());
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_directly() {
    let folder = tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| started(&pipe, "through").commit().unwrap());
        assert_eq!(fs::read_to_string(&pipe).unwrap(), "through");
    });
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_continued_and_not_replaced() {
    use std::os::fd::AsRawFd;

    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(b"before ").unwrap();
    started(Path::new(&format!("/dev/fd/{}", file.as_raw_fd())), "after").commit().unwrap();
    assert_eq!(fs::read_to_string(&file).unwrap(), "before after");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_fails_the_commit_even_if_the_write_was_ignored() {
    assert_eq!(
        OutputFile::create("/dev/full")
            .and_then(|mut file| file.write_all(b"short").and(file.commit()))
            .unwrap_err()
            .kind(),
        io::ErrorKind::StorageFull
    );
    let mut file = OutputFile::create("/dev/full").unwrap();
    assert!(file.write_all(&[0; 1 << 20]).is_err());
    assert!(file.commit().is_err());
}
