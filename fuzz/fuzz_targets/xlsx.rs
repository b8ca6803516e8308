//! A workbook is refused, or read with no more events than it has cells.
//!
//! A change to a packed file hardly ever gets past its checksum. So an input that is no zip archive
//! is taken as the XML of the parts, with a zero byte between them, and is packed here.
#![no_main]

#[allow(dead_code, reason = "the rest is for XES and MXML")]
#[path = "../src/logs.rs"]
mod logs;

use std::io::{Cursor, Write};

use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

/// Each part, and what it holds if the input ends before it.
const PARTS: [(&str, &str); 6] = [
    ("xl/worksheets/sheet1.xml", ""),
    (
        "xl/sharedStrings.xml",
        "<sst><si><t>Case</t></si><si><t>Activity</t></si><si><t>Time</t></si></sst>",
    ),
    (
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#,
    ),
    (
        "xl/workbook.xml",
        r#"<workbook><sheets><sheet name="Log" sheetId="1" r:id="rId1"/></sheets></workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/></Relationships>"#,
    ),
    (
        "_rels/.rels",
        r#"<Relationships><Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
    ),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"PK") {
        logs::read_checked(bytes);
        return;
    }
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut given = bytes.split(|&byte| byte == 0);
    for (name, usual) in PARTS {
        archive.start_file(name, stored).unwrap();
        archive
            .write_all(given.next().unwrap_or(usual.as_bytes()))
            .unwrap();
    }
    if let Some(reading) = logs::read_checked(archive.finish().unwrap().get_ref()) {
        let tags = bytes.iter().filter(|&&byte| byte == b'<').count();
        assert!(reading.log.event_count() <= tags);
    }
});
