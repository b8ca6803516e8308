//! XES and MXML.

use wf2powl_log::{ErrorKind, Format, Lifecycle, Setting};

use crate::{assert_says, read, read_with, refusal, show, warnings};

pub(crate) const XES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<log xes.version="1.0" xmlns="http://www.xes-standard.org/">
  <global scope="event"><string key="concept:name" value="none"/><string key="cost centre" value="x"/></global>
  <classifier name="Full" keys="concept:name lifecycle:transition"/>
  <classifier name="Centre" keys="cost centre concept:name"/>
  <string key="concept:name" value="the log"/>
  <trace>
    <event>
      <string key="concept:name" value="R&amp;D"><string key="concept:name" value="nested"/></string>
      <string key="lifecycle:transition" value="start"/>
      <string key="cost centre" value="north"/>
      <date key="time:timestamp" value="2024-01-02T00:00:00+01:00"/>
    </event>
    <!-- <event/> -->
    <event>
      <list key="items"><values><string key="concept:name" value="listed"/></values></list>
      <string value='R&#38;D' key='concept:name'></string>
      <string key="lifecycle:transition" value="complete"/>
      <string key="cost centre" value="south"/>
      <date key="time:timestamp" value="2024-01-01T00:00:00Z"/>
    </event>
    <string key="concept:name" value="007"/>
  </trace>
  <trace/>
</log>"#;

pub(crate) const MXML: &str = r#"<WorkflowLog><Source program="x"/>
<Process id="p"><ProcessInstance id="007"><Data><Attribute name="a">1</Attribute></Data>
  <AuditTrailEntry>
    <Data><Attribute name="centre">north</Attribute></Data>
    <WorkflowModelElement> R&amp;D </WorkflowModelElement><EventType>start</EventType>
    <Timestamp>2024-01-02T00:00:00.000+01:00</Timestamp>
  </AuditTrailEntry>
  <AuditTrailEntry>
    <WorkflowModelElement><![CDATA[R&D]]></WorkflowModelElement><EventType>complete</EventType>
  </AuditTrailEntry>
</ProcessInstance><ProcessInstance/></Process></WorkflowLog>"#;

fn with_event(attributes: &str) -> String {
    format!("<log>\n<trace>\n<event>{attributes}</event>\n</trace>\n</log>")
}

#[test]
fn both_formats_keep_their_order_and_their_empty_cases() {
    for (file, format) in [(XES, Format::Xes), (MXML, Format::Mxml)] {
        let reading = read(file);
        assert_eq!(show(&reading.log), "007: R&D R&D; 2: ");
        assert_eq!(reading.format, Some(format));
        let first = reading.log.cases().next().unwrap().event(0);
        assert_eq!(first.end.unwrap().to_string(), "2024-01-01T23:00:00Z");
        assert_eq!(reading.warnings[0].setting(), Some(Setting::Lifecycle));

        let complete = read_with(file, |o| o.lifecycle = Lifecycle::Complete).unwrap();
        assert_eq!(show(&complete.log), "007: R&D; 2: ");
        assert_eq!(
            complete.log.cases().next().unwrap().event(0).start,
            first.end
        );
    }
}

#[test]
fn a_classifier_is_declared_or_spelled_out() {
    let by = |file, name: &str| read_with(file, |o| o.classifier = Some(name.into()));
    let phases = "007: R&D+start R&D+complete; 2: ";
    assert_eq!(show(&by(XES, "full").unwrap().log), phases);
    assert_eq!(
        show(&by(XES, "concept:name+lifecycle:transition").unwrap().log),
        phases
    );
    assert_eq!(
        show(&by(MXML, "MXML Legacy Classifier").unwrap().log),
        phases
    );
    assert_eq!(
        show(&by(XES, "Centre").unwrap().log),
        "007: north+R&D south+R&D; 2: "
    );
    assert_says(
        by(XES, "Other").unwrap_err(),
        r#"classifiers are "Full", "Centre""#,
    );
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused_with_a_line() {
    for file in [XES, MXML] {
        for length in 1..file.len() {
            let error = refusal(&file[..length]);
            let last_line = file[..length].matches('\n').count() as u64 + 1;
            assert_eq!(error.line(), Some(last_line), "{length}: {error}");
        }
    }
}

#[test]
fn no_event_is_passed_over() {
    let files = [
        "<log><event/></log>",
        "<log><Trace><event/></Trace></log>",
        "<log><traces><trace/></traces></log>",
        "<log><trace><events><event/></events></trace></log>",
        "<log><trace><event><event/></event></trace></log>",
        "<log><trace><event><event key=\"a\"/></event></trace></log>",
        "<log><global><event/></global></log>",
        "<log><trace>event></trace></log>",
        "<log><trace/></log><log><trace/></log>",
        "<WorkflowLog><ProcessInstance/></WorkflowLog>",
        "<WorkflowLog><Process><AuditTrailEntry/></Process></WorkflowLog>",
    ];
    for file in files {
        assert_eq!(refusal(file).line(), Some(1), "{file}");
    }
    let nameless = read(with_event(""));
    assert_eq!(show(&nameless.log), "1: (unnamed)");
    assert_says(
        &warnings(&nameless)[0],
        "line 3: the event names no activity",
    );
}

#[test]
fn a_bad_event_is_refused_with_its_line_and_cause() {
    let name = |value| format!(r#"<string key="concept:name" value="{value}"/>"#);
    let faults = [
        (name("a") + &name("b"), "two values"),
        (name("a &b; c"), "no known entity"),
        (
            r#"<date key="time:timestamp" value="noon"/>"#.into(),
            "not a date",
        ),
        ("<string></int>".into(), "not well-formed"),
        ("<a>".repeat(2000), "nested more than"),
    ];
    for (attributes, cause) in faults {
        let error = refusal(with_event(&attributes));
        assert_eq!(error.line(), Some(3), "{error}");
        assert_says(error, cause);
    }
}

#[test]
fn labels_are_read_as_their_writer_meant_them() {
    let named =
        |value: &str| with_event(&format!(r#"<string key="concept:name" value="{value}"/>"#));
    assert_eq!(
        show(&read(named("&#55357;&#56832;&#x1F600;")).log),
        "1: 😀😀"
    );
    assert_eq!(show(&read(named("a\r\nb&#10;c")).log), "1: a b\nc");
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", named("é"));
    let latin: Vec<u8> = declared.chars().map(|c| c as u8).collect();
    assert_eq!(show(&read(latin).log), "1: é");
    let saved_again = read(declared);
    assert_eq!(show(&saved_again.log), "1: é");
    assert_says(&warnings(&saved_again)[0], "holds UTF-8");
}

#[test]
fn only_a_global_value_that_means_something_is_a_default() {
    let with_default = |value: &str| {
        let global = format!(
            r#"<log><global scope="event"><string key="lifecycle:transition" value="{value}"/><string key="concept:name" value="name"/></global>"#
        );
        read(with_event("").replace("<log>", &global))
    };
    assert_eq!(with_default("start").lifecycles, [("start".to_owned(), 1)]);
    assert_eq!(with_default("__INVALID__").lifecycles, []);
    assert_eq!(show(&with_default("start").log), "1: (unnamed)");
}

#[test]
fn an_attribute_that_is_nowhere_is_refused() {
    let activity = read_with(XES, |o| o.activity = Some("task".into())).unwrap_err();
    assert_eq!(
        (activity.kind(), activity.setting()),
        (ErrorKind::Option, Some(Setting::Activity))
    );
    let case = read_with(XES, |o| o.case = Some("id".into())).unwrap_err();
    assert_eq!(case.setting(), Some(Setting::Case));
}
