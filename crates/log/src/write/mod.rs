//! Writing a log with its attributes, under the keys that XES and pm4py know.

#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "csv")]
pub(crate) mod formulas;
#[cfg(feature = "xml")]
mod xes;

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::fmt::{self, Display, Formatter};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use chrono::{DateTime, SecondsFormat};

use crate::id::RowId;
use crate::read::error::{Error, ErrorKind, Warning};
use crate::read::keys::{CASE_PREFIX, LIFECYCLE, NAME, START, TIME};
use crate::read::reading::{Format, Reading};
use crate::{Attribute, Scope, Timestamp, Value};

/// How a log is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// [`Format::Xes`] or [`Format::Csv`].
    pub format: Format,
    /// Whether the file is packed with gzip.
    pub gzip: bool,
}

impl WriteOptions {
    /// That format, not packed.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            gzip: false,
        }
    }

    /// By the ending of a name: `.xes` or `.csv`, with or without `.gz` after it.
    ///
    /// # Errors
    /// The name has another ending.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().to_string_lossy().to_ascii_lowercase();
        let inner = name.strip_suffix(".gz");
        let format = match inner.unwrap_or(&name).rsplit_once('.') {
            Some((_, "xes")) => Format::Xes,
            Some((_, "csv")) => Format::Csv,
            _ => {
                let message = "the name of a log must end in .xes, .csv, .xes.gz or .csv.gz";
                return Err(Error::new(ErrorKind::Option, message));
            }
        };
        Ok(Self {
            format,
            gzip: inner.is_some(),
        })
    }
}

/// Writes a log with the attributes that it has, and returns what the format could not hold.
/// Times are in UTC. A [`Log`](crate::Log) becomes a [`Reading`] by `into`.
///
/// # Errors
/// The writer fails, the format cannot be written, or it is CSV and two cases share a name.
pub fn write(
    reading: &Reading,
    options: WriteOptions,
    mut out: impl Write,
) -> Result<Vec<Warning>, Error> {
    if !options.gzip {
        return write_plain(reading, options.format, &mut out);
    }
    #[cfg(feature = "archives")]
    {
        let mut packed = flate2::write::GzEncoder::new(out, flate2::Compression::default());
        let warnings = write_plain(reading, options.format, &mut packed)?;
        packed
            .finish()
            .and_then(|mut out| out.flush())
            .map_err(|error| Error::of_system(&error))?;
        Ok(warnings)
    }
    #[cfg(not(feature = "archives"))]
    Err(Error::new(
        ErrorKind::Option,
        "this program was built without support for gzip",
    ))
}

type Out<'a> = BufWriter<&'a mut dyn Write>;

fn write_plain(
    reading: &Reading,
    format: Format,
    out: &mut dyn Write,
) -> Result<Vec<Warning>, Error> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let written: io::Result<Vec<Warning>> = match format {
        #[cfg(feature = "xml")]
        Format::Xes => xes::write(reading, &mut out),
        #[cfg(feature = "csv")]
        Format::Csv => {
            csv::check_names(&reading.log)?;
            csv::write(reading, &mut out)
        }
        other => {
            let message = format!("a log cannot be written as {}", other.name());
            return Err(Error::new(ErrorKind::Option, message));
        }
    };
    let flushed = written.and_then(|warnings| out.flush().map(|()| warnings));
    flushed.map_err(|error| Error::of_system(&error))
}

/// The attributes of one scope, each with the key that it is written under, and their values row
/// by row. A heap of the next row of each keeps that fast where most rows lack most attributes.
struct Columns<'a> {
    attributes: Vec<(String, &'a Attribute)>,
    /// A row, the position of an attribute that has a value in it, and that of the value.
    next: BinaryHeap<Reverse<(RowId, usize, usize)>>,
}

impl<'a> Columns<'a> {
    fn new(reading: &'a Reading, scope: Scope) -> Self {
        let lifecycle = reading
            .columns
            .as_ref()
            .and_then(|columns| columns.lifecycle.as_deref());
        let case_name = format!("{CASE_PREFIX}{NAME}");
        let mut taken = BTreeSet::from([NAME, TIME, START, &case_name].map(str::to_owned));
        let mut attributes = Vec::new();
        for attribute in reading
            .log
            .attributes()
            .iter()
            .filter(|attribute| attribute.scope == scope)
        {
            let is_lifecycle = scope == Scope::Event && Some(attribute.key()) == lifecycle;
            let mut key = if is_lifecycle {
                LIFECYCLE
            } else {
                attribute.key()
            }
            .to_owned();
            // The source's own `concept:name` is an attribute if the label came from elsewhere.
            while !taken.insert(key.clone()) {
                key.insert_str(0, "source:");
            }
            attributes.push((key, attribute));
        }
        let firsts = attributes.iter().enumerate();
        let firsts = firsts.filter_map(|(position, (_, attribute))| {
            Some(Reverse((attribute.rows.get(0)?, position, 0)))
        });
        Self {
            next: firsts.collect(),
            attributes,
        }
    }

    /// The next value of a row, with the position of its attribute. Rows are asked in rising order.
    fn next_in(&mut self, row: usize) -> Option<(usize, Value<'a>)> {
        while let Some(&Reverse((own, position, entry))) =
            self.next.peek().filter(|next| next.0.0.index() <= row)
        {
            self.next.pop();
            let attribute = self.attributes[position].1;
            self.next.extend(
                attribute
                    .rows
                    .get(entry + 1)
                    .map(|row| Reverse((row, position, entry + 1))),
            );
            if own.index() == row {
                return Some((position, attribute.values.get(entry)));
            }
        }
        None
    }
}

/// A time as in RFC 3339. pandas wants all of a column spelled alike, so the digits are given.
struct Spelled(Timestamp, SecondsFormat);

impl Spelled {
    /// The fewest digits that all these times fit.
    fn digits_for(mut times: impl Iterator<Item = Timestamp>) -> SecondsFormat {
        if times.any(|time| time.micros() % 1000 != 0) {
            SecondsFormat::Micros
        } else {
            SecondsFormat::Millis
        }
    }
}

impl Display for Spelled {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match DateTime::from_timestamp_micros(self.0.micros()) {
            Some(time) => f.write_str(&time.to_rfc3339_opts(self.1, false)),
            None => self.0.fmt(f),
        }
    }
}
