//! What the targets of the log readers share.

use wf2powl_log::{
    Filter, Format, Keep, Lifecycle, ReadOptions, Reading, WriteOptions, read, write,
};

/// The length of the input picks the options, so that any log can seed a target.
pub fn options(bytes: &[u8]) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.max_bytes = 1 << 20;
    match bytes.len() % 8 {
        0 => options.lifecycle = Lifecycle::Complete,
        1 => options.classifier = Some("concept:name+lifecycle:transition".into()),
        2 => options.classifier = Some("Activity".into()),
        3 => options.time_format = Some("%d.%m.%Y %H:%M:%S.%f%z".into()),
        4 => options.attributes = Keep::Only(vec!["org:resource".into()]),
        5 | 6 => options.attributes = Keep::All,
        _ => {}
    }
    options
}

/// Reads a log, and checks that its counts agree and that no message can upset a terminal.
pub fn read_checked(bytes: &[u8]) -> Option<Reading> {
    let reading = read(bytes, &options(bytes))
        .inspect_err(|error| assert!(!error.to_string().contains(char::is_control)))
        .ok()?;
    let log = &reading.log;
    let events: usize = log.cases().map(|case| case.events().count()).sum();
    let cases: usize = log.variants().map(|variant| variant.case_count()).sum();
    assert_eq!((cases, events), (log.case_count(), log.event_count()));
    for warning in &reading.warnings {
        assert!(!warning.to_string().contains(char::is_control));
    }
    if !log.attributes().is_empty() {
        check_slice(&reading);
    }
    Some(reading)
}

/// A filter on an attribute loses no case without counting it, and the log reads back from XES.
fn check_slice(reading: &Reading) {
    let log = &reading.log;
    let mut filter = Filter::default();
    let condition = format!("{}>=1", log.attributes()[0].key());
    filter.conditions.extend(condition.parse());
    if let Ok(kept) = filter.apply(reading) {
        assert_eq!(
            kept.log.case_count() + kept.filtered_cases,
            log.case_count()
        );
    }
    // CSV is refused if two cases share a name.
    let _ = write(reading, WriteOptions::new(Format::Csv), std::io::sink());
    let mut xes = Vec::new();
    write(reading, WriteOptions::new(Format::Xes), &mut xes).unwrap();
    let mut untimed = ReadOptions::default();
    untimed.time = Some("none".into());
    let again = read(&xes[..], &untimed).unwrap().log;
    assert_eq!(
        (again.case_count(), again.event_count()),
        (log.case_count(), log.event_count())
    );
}

/// No event is lost: unless markup or the encoding can hide it, every such tag is one.
pub fn check_no_loss(bytes: &[u8], reading: &Reading, tag: &str) {
    let Ok(text) = str::from_utf8(bytes) else {
        return;
    };
    let pieces = || text.split('<').skip(1);
    let is_whole = |piece: &str| {
        let (inside, _) = piece.split_once('>').unwrap_or((piece, ""));
        piece.contains('>') && inside.matches('"').count() % 2 == 0 && !inside.contains('\'')
    };
    let is_plain = pieces().all(is_whole) && !["<!", "<?", "\0"].iter().any(|s| text.contains(s));
    if is_plain {
        let tags = pieces().filter(|piece| piece.starts_with(tag)).count();
        assert!(reading.log.event_count() + reading.left_out >= tags);
    }
}
