//! Excel workbooks.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use wf2powl_log::{ErrorKind, Keep, Setting};

use crate::archives::zip;
use crate::{assert_says, read, read_with, refusal, show, warnings};

/// A log of one case, whose rows have these labels on falling days of January 2025.
fn log_sheet(name: &str, labels: &[&str]) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet
        .set_name(name)
        .unwrap()
        .write_row(0, 0, ["Case", "Activity", "Date"])
        .unwrap();
    let date = Format::new().set_num_format("mm/dd/yy");
    for (row, &label) in (1..).zip(labels) {
        sheet
            .write(row, 0, 7)
            .unwrap()
            .write(row, 1, label)
            .unwrap();
        sheet
            .write_with_format(row, 2, 45_661 - row, &date)
            .unwrap();
    }
    sheet
}

fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets
        .into_iter()
        .for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

#[test]
fn the_sheet_is_the_one_that_looks_like_a_log_or_is_asked_for() {
    let mut notes = Worksheet::new();
    notes
        .set_name("Notes")
        .unwrap()
        .write_row(0, 0, ["Author", "Ann"])
        .unwrap();
    let reading = read(workbook([
        notes,
        Worksheet::new(),
        log_sheet("Events", &["b", "a"]),
    ]));
    assert_eq!(show(&reading.log), "7: a b");
    assert_eq!(
        warnings(&reading),
        [r#"the sheet "Events" is read, and not "Notes""#]
    );

    let two = workbook([log_sheet("May", &["a"]), log_sheet("June", &["b"])]);
    assert_eq!(
        (refusal(&two).kind(), refusal(&two).setting()),
        (ErrorKind::Ambiguous, Some(Setting::Sheet))
    );
    let named = |name: &str| read_with(&two, |o| o.sheet = Some(name.into()));
    assert_eq!(show(&named("june").unwrap().log), "7: b");
    assert_says(named("July").unwrap_err(), r#"only "May", "June""#);
}

#[test]
fn a_typed_date_needs_no_format_and_heeds_the_epoch() {
    let file = workbook([log_sheet("Events", &["a"])]);
    let time = |file: &[u8]| {
        let log = read_with(file, |o| o.time_format = Some("%d.%m.%Y".into()))
            .unwrap()
            .log;
        log.cases()
            .next()
            .unwrap()
            .event(0)
            .end
            .unwrap()
            .to_string()
    };
    assert_eq!(time(&file), "2025-01-03T00:00:00Z");
    assert_eq!(
        time(&zip(&[("export.xlsx", &file), ("notes.txt", b"x")])),
        "2025-01-03T00:00:00Z"
    );

    let mut archive = ::zip::ZipArchive::new(std::io::Cursor::new(&file)).unwrap();
    let parts = Vec::from_iter((0..archive.len()).map(|index| {
        let part = archive.by_index(index).unwrap();
        let name = part.name().unwrap().into_owned();
        (
            name,
            std::io::read_to_string(part)
                .unwrap()
                .replace("<workbookPr ", r#"<workbookPr date1904="1" "#),
        )
    }));
    let from_1904 = zip(&Vec::from_iter(
        parts.iter().map(|(name, xml)| (&**name, xml.as_bytes())),
    ));
    assert_eq!(time(&from_1904), "2029-01-04T00:00:00Z");
}

#[test]
fn damage_by_the_spreadsheet_is_refused_or_announced() {
    let changed = |change: fn(&mut Worksheet)| {
        let mut sheet = log_sheet("Events", &["a", "b"]);
        change(&mut sheet);
        workbook([sheet])
    };
    let failed = changed(|sheet| {
        _ = sheet
            .write(2, 1, Formula::new("=NA()").set_result("#N/A"))
            .unwrap()
    });
    assert_eq!(
        refusal(failed).to_string(),
        "row 3: a formula of this row gives #N/A"
    );
    let half_typed = changed(|sheet| _ = sheet.write(2, 2, "13/01/2025").unwrap());
    assert_says(
        &warnings(&read(half_typed))[0],
        "swapped their days and months",
    );
    let rounded = changed(|sheet| _ = sheet.write(2, 0, 4.500_012_345_678_91e17).unwrap());
    assert_says(warnings(&read(rounded)).concat(), "has rounded");
    let untyped = changed(|sheet| _ = sheet.write(2, 2, 45_000).unwrap());
    assert_says(refusal(untyped), "is a number, but others are dates");
}

#[test]
fn a_workbook_is_held_to_the_limits_and_to_its_end() {
    let file = workbook([log_sheet("Events", &["a", "b"])]);
    assert_eq!(
        read_with(&file, |o| o.max_bytes = 2000)
            .unwrap_err()
            .setting(),
        Some(Setting::MaxBytes)
    );
    assert_eq!(
        read_with(&file, |o| o.max_memory = 2000)
            .unwrap_err()
            .setting(),
        Some(Setting::MaxMemory)
    );
    for length in (4..file.len()).step_by(97) {
        assert_says(refusal(&file[..length]), "cut off");
    }
}

#[test]
fn the_point_of_a_typed_number_is_in_no_doubt() {
    let mut sheet = log_sheet("Events", &["a"]);
    sheet.write_row(0, 3, ["typed", "spelled"]).unwrap();
    sheet
        .write(1, 3, 1.125)
        .unwrap()
        .write(1, 4, "1.125")
        .unwrap();
    let reading = read_with(workbook([sheet]), |o| o.attributes = Keep::All).unwrap();
    assert_eq!(
        warnings(&reading),
        [r#"in "spelled", the point of "1.125" is read as a decimal point"#]
    );
}
