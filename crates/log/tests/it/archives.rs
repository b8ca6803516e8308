//! gzip and zip, progress, and stopping.

use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use flate2::{Compression, write::GzEncoder};
use wf2powl_log::{ErrorKind, ReadOptions, Setting, read_path, read_path_with};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::xml::XES;
use crate::{assert_says, read, read_with, refusal, show};

const CSV: &str = "case,activity,time\n1,a,2024-01-01\n1,b,2024-01-02\n";

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_packed_log_reads_as_the_plain_one_from_a_stream_and_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("any name");
    for plain in [XES, CSV].map(str::as_bytes) {
        let (front, back) = plain.split_at(30);
        let packed = [
            gzip(plain),
            [gzip(front), gzip(back)].concat(),
            [gzip(front), vec![0; 3], gzip(back), vec![0; 100_000]].concat(),
            zip(&[("log", plain), ("__MACOSX/._log", b"x")]),
            zip(&[("README.txt", b"x"), ("data/log.XES.gz", &gzip(plain))]),
        ];
        for file in packed {
            assert_eq!(show(&read(&file).log), show(&read(plain).log));
            std::fs::write(&path, file).unwrap();
            let opened = read_path(&path, &ReadOptions::default()).unwrap();
            assert_eq!(show(&opened.log), show(&read(plain).log));
        }
    }
}

#[test]
fn a_cut_or_damaged_archive_is_refused() {
    for plain in [XES, CSV] {
        for file in [gzip(plain), zip(&[("log", plain.as_bytes())])] {
            for length in 4..file.len() {
                assert_says(refusal(&file[..length]), "cut off");
            }
        }
        let mut file = gzip(plain);
        let checksum = file.len() - 8;
        file[checksum] ^= 1;
        assert_says(refusal(file), "damaged");
        assert_says(
            refusal([&gzip(plain)[..], b"\0\0and some more text"].concat()),
            "damaged",
        );
    }
}

#[test]
fn an_archive_must_hold_one_log_within_the_limits() {
    let two = zip(&[("a.csv", CSV.as_bytes()), ("b.csv", CSV.as_bytes())]);
    assert_says(refusal(two), r#""a.csv", "b.csv""#);
    assert_says(
        refusal(zip(&[("[Content_Types].xml", b"")])),
        "save it as CSV",
    );
    assert_eq!(
        refusal(gzip(gzip(gzip(gzip(CSV))))).kind(),
        ErrorKind::Limit
    );
    let swollen = gzip(format!("<log>{}</log>", " ".repeat(1 << 20)));
    let error = read_with(swollen, |o| o.max_bytes = 1 << 19).unwrap_err();
    assert_eq!(error.setting(), Some(Setting::MaxBytes));
}

#[test]
fn a_watcher_sees_the_progress_and_can_stop_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = format!("<log>{}</log>", "<trace/>".repeat(100_000));
    std::fs::write(&file, &text).unwrap();
    let (options, size) = (ReadOptions::default(), text.len() as u64);

    let mut seen = Vec::new();
    read_path_with(&file, &options, |progress| {
        assert_eq!(progress.total, Some(size));
        seen.push(progress.done);
        ControlFlow::Continue(())
    })
    .unwrap();
    assert!(seen.len() > 5 && seen.is_sorted() && seen.last() == Some(&size));

    let stopped = read_path_with(&file, &options, |progress| {
        if progress.done > size / 2 {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    });
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}
