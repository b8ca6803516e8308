//! XES, as IEEE 1849 has it.

use std::io::{self, Write};

use super::{Columns, Out, Spelled};
use crate::read::error::Warning;
use crate::read::keys::{NAME, START, TIME};
use crate::read::reading::Reading;
use crate::{Scope, Value};

const EXTENSIONS: [(&str, &str); 4] = [
    ("Concept", "concept"),
    ("Time", "time"),
    ("Lifecycle", "lifecycle"),
    ("Organizational", "org"),
];

pub(super) fn write(reading: &Reading, out: &mut Out<'_>) -> io::Result<Vec<Warning>> {
    let log = &reading.log;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<log xes.version="1849-2016" xes.features="" xmlns="http://www.xes-standard.org/">"#
    )?;
    for (name, prefix) in EXTENSIONS {
        let uri = format!("http://www.xes-standard.org/{prefix}.xesext");
        writeln!(
            out,
            "\t<extension name=\"{name}\" prefix=\"{prefix}\" uri=\"{uri}\"/>"
        )?;
    }
    let mut of_cases = Columns::new(reading, Scope::Case);
    let mut of_events = Columns::new(reading, Scope::Event);
    let mut xml = Xml { out, replaced: 0 };
    for case in log.cases() {
        xml.out.write_all(b"\t<trace>\n")?;
        xml.attribute("\t\t", NAME, Value::Text(case.name()))?;
        xml.attributes("\t\t", &mut of_cases, case.id().index())?;
        for (row, event) in case.event_rows().zip(case.events()) {
            xml.out.write_all(b"\t\t<event>\n")?;
            xml.attribute("\t\t\t", NAME, Value::Text(log.label(event.activity)))?;
            for (key, time) in [(TIME, event.end), (START, event.start)] {
                if let Some(time) = time {
                    xml.attribute("\t\t\t", key, Value::Time(time))?;
                }
            }
            xml.attributes("\t\t\t", &mut of_events, row)?;
            xml.out.write_all(b"\t\t</event>\n")?;
        }
        xml.out.write_all(b"\t</trace>\n")?;
    }
    xml.out.write_all(b"</log>\n")?;
    let message = format!(
        "XML cannot hold control characters, so U+FFFD stands in place of {}",
        xml.replaced
    );
    Ok(Vec::from_iter(
        (xml.replaced > 0).then(|| Warning::new(message)),
    ))
}

struct Xml<'o, 'a> {
    out: &'o mut Out<'a>,
    /// How many characters could not be written.
    replaced: usize,
}

impl Xml<'_, '_> {
    fn attributes(
        &mut self,
        indent: &str,
        columns: &mut Columns<'_>,
        row: usize,
    ) -> io::Result<()> {
        while let Some((position, value)) = columns.next_in(row) {
            self.attribute(indent, &columns.attributes[position].0, value)?;
        }
        Ok(())
    }

    fn attribute(&mut self, indent: &str, key: &str, value: Value<'_>) -> io::Result<()> {
        let element = match value {
            Value::Text(_) => "string",
            Value::Int(_) => "int",
            Value::Float(_) => "float",
            Value::Bool(_) => "boolean",
            Value::Time(_) => "date",
        };
        write!(self.out, "{indent}<{element} key=\"")?;
        self.text(key)?;
        self.out.write_all(b"\" value=\"")?;
        match value {
            Value::Text(text) => self.text(text)?,
            Value::Time(time) => write!(
                self.out,
                "{}",
                Spelled(time, Spelled::digits_for([time].into_iter()))
            )?,
            other => write!(self.out, "{other}")?,
        }
        self.out.write_all(b"\"/>\n")
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        let mut written = 0;
        for (at, c) in text.char_indices() {
            let escape = match c {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                // In an attribute, XML would read these as spaces.
                '\t' => "&#9;",
                '\n' => "&#10;",
                '\r' => "&#13;",
                '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
                    self.replaced += 1;
                    "\u{fffd}"
                }
                _ => continue,
            };
            write!(self.out, "{}{escape}", &text[written..at])?;
            written = at + c.len_utf8();
        }
        self.out.write_all(&text.as_bytes()[written..])
    }
}
