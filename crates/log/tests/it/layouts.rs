//! A random log, written by plain code in a random layout with its rows shuffled, reads back as
//! the same log.

use fastrand::Rng;
use rust_xlsxwriter::{Format, Workbook};
use wf2powl_log::{Keep, Log};

use crate::archives::gzip;
use crate::read_with;

/// The first of October 2025, in days from 1970 and as Excel counts.
const FIRST_DAY: i64 = 20_362;
const FIRST_EXCEL_DAY: i64 = 45_931;
const DAY: i64 = 86_400;

/// Times are seconds from the start of October 2025, and stay within that month.
#[derive(Clone, Debug, PartialEq)]
struct Event {
    label: String,
    start: Option<i64>,
    end: i64,
    amount: Option<String>,
}

/// What tells the order of events that end together, of which there are none otherwise.
#[derive(Clone, Copy, PartialEq)]
enum Ties {
    None,
    ByStart,
    BySortingColumn,
}

fn random_log(rng: &mut Rng, ties: Ties) -> Vec<Vec<Event>> {
    let cases = rng.usize(1..12);
    let case = |number: usize| {
        // The first case has a day past the twelfth, which tells the day from the month.
        let mut end = if number == 0 {
            13 * DAY
        } else {
            rng.i64(DAY..20 * DAY)
        };
        let mut start = end - DAY / 2;
        let events = (0..rng.usize(2..7)).map(|position| {
            if ties == Ties::None || position == 1 || rng.bool() {
                end += rng.i64(1..DAY);
            }
            start += rng.i64(1..1000);
            Event {
                label: rng
                    .choice(["a", "b; c", "größe", "\"q\""])
                    .unwrap()
                    .to_owned(),
                start: (ties == Ties::ByStart).then_some(start),
                end,
                amount: rng.bool().then(|| rng.i32(-5..500).to_string()),
            }
        });
        events.collect()
    };
    (0..cases).map(case).collect()
}

enum Cell {
    Text(String),
    /// Seconds from Excel's epoch, and their number format.
    Typed(i64, &'static str),
}

#[derive(Clone, Copy)]
struct Spelling {
    date: usize,
    clock: usize,
    is_split: bool,
    has_midnight: bool,
    is_typed: bool,
}

impl Spelling {
    fn date(self, time: i64) -> String {
        let day = 1 + time / DAY;
        match self.date {
            0 => format!("2025-10-{day:02}"),
            1 => format!("{day:02}.10.2025"),
            2 => format!("10/{day}/2025"),
            3 => format!("{day}. Okt 2025"),
            4 => format!("{day} de octubre de 2025"),
            5 => format!("{day} ottobre 2025"),
            _ => format!("2025年10月{day}日"),
        }
    }

    fn clock(self, time: i64) -> String {
        let (hour, minute, second) = (time % DAY / 3600, time / 60 % 60, time % 60);
        let (twelve, half) = (
            format!("{}:{minute:02}:{second:02}", (hour + 11) % 12 + 1),
            usize::from(hour >= 12),
        );
        match self.clock {
            0 => format!("{hour:02}:{minute:02}:{second:02}"),
            1 => format!("{twelve} {}", ["AM", "PM"][half]),
            2 => format!("{twelve} {}", ["a.\u{a0}m.", "p.\u{a0}m."][half]),
            _ => format!("{} {twelve}", ["上午", "下午"][half]),
        }
    }

    fn cells(self, time: i64) -> Vec<Cell> {
        let serial = FIRST_EXCEL_DAY * DAY + time;
        let midnight = if self.has_midnight { " 00:00:00" } else { "" };
        match (self.is_typed, self.is_split) {
            (true, true) => vec![
                Cell::Typed(serial - time % DAY, "dd/mm/yyyy"),
                Cell::Typed(time % DAY, "hh:mm:ss"),
            ],
            (true, false) => vec![Cell::Typed(serial, "yyyy-mm-dd hh:mm")],
            (false, true) => vec![
                Cell::Text(self.date(time) + midnight),
                Cell::Text(self.clock(time)),
            ],
            (false, false) => vec![Cell::Text(format!(
                "{} {}",
                self.date(time),
                self.clock(time)
            ))],
        }
    }
}

/// The header and the shuffled rows, with the columns in any order.
fn table(rng: &mut Rng, log: &[Vec<Event>], ties: Ties, is_workbook: bool) -> Vec<Vec<Cell>> {
    let spelling = Spelling {
        date: rng.usize(..7),
        clock: rng.usize(..4),
        is_split: rng.bool(),
        has_midnight: rng.bool(),
        is_typed: is_workbook && rng.bool(),
    };
    let times: &[&str] = match (ties == Ties::ByStart, spelling.is_split) {
        (true, true) => &["End Date", "End Time", "Start Date", "Start Time"],
        (true, false) => &["Complete Timestamp", "Start Timestamp"],
        (false, true) => rng
            .choice([
                &["Date", "Time"],
                &["ERDAT", "ERZET"],
                &["Date", "Timestamp"],
            ])
            .unwrap(),
        (false, false) => rng
            .choice([&["Timestamp"], &["time:timestamp"], &["when"]])
            .unwrap(),
    };
    let has_case_date = rng.bool();
    let mut header = [&["Case ID", "Activity", "amount"], times].concat();
    header.extend(has_case_date.then_some("completed at"));
    header.extend((ties == Ties::BySortingColumn).then_some("_SORTING"));
    let mut rows = Vec::new();
    for (case, events) in log.iter().enumerate() {
        for (position, event) in events.iter().enumerate() {
            let texts = [
                format!("c{case}"),
                event.label.clone(),
                event.amount.clone().unwrap_or_default(),
            ];
            let mut row = Vec::from(texts.map(Cell::Text));
            row.extend(
                [Some(event.end), event.start]
                    .into_iter()
                    .flatten()
                    .flat_map(|time| spelling.cells(time)),
            );
            row.extend(
                has_case_date.then(|| Cell::Text(format!("2026-01-{:02} 12:00", 28 - case))),
            );
            row.extend(
                (ties == Ties::BySortingColumn).then(|| Cell::Text((5 * position).to_string())),
            );
            rows.push(row);
        }
    }
    rng.shuffle(&mut rows);
    rows.insert(
        0,
        header.iter().map(|&name| Cell::Text(name.into())).collect(),
    );
    let seed = rng.u64(..);
    rows.iter_mut()
        .for_each(|row| Rng::with_seed(seed).shuffle(row));
    if rng.bool() {
        rows.insert(0, vec![Cell::Text("Export of October".into())]);
    }
    rows
}

fn csv(rng: &mut Rng, rows: &[Vec<Cell>]) -> Vec<u8> {
    let separator = rng.choice([",", ";", "\t", "|"]).unwrap();
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => format!("\"{}\"", text.replace('"', "\"\"")),
        Cell::Typed(..) => unreachable!("CSV has no types"),
    };
    let text: String = rows
        .iter()
        .map(|row| Vec::from_iter(row.iter().map(cell)).join(separator) + "\r\n")
        .collect();
    if rng.bool() {
        gzip(text)
    } else {
        text.into_bytes()
    }
}

fn xlsx(rng: &mut Rng, rows: &[Vec<Cell>]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let (top, left) = (rng.u32(..3), rng.u16(..3));
    for (row, cells) in (top..).zip(rows) {
        for (column, cell) in (left..).zip(cells) {
            let written = match cell {
                Cell::Text(text) => match text.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) => sheet.write(row, column, text),
                },
                Cell::Typed(seconds, format) => {
                    let format = Format::new().set_num_format(*format);
                    sheet.write_with_format(row, column, *seconds as f64 / DAY as f64, &format)
                }
            };
            written.unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn as_read(log: &Log) -> Vec<Vec<Event>> {
    let amount = log
        .attributes()
        .iter()
        .find(|attribute| attribute.key() == "amount");
    let seconds = |time: wf2powl_log::Timestamp| time.micros() / 1_000_000 - FIRST_DAY * DAY;
    let mut cases = Vec::from_iter(log.cases());
    cases.sort_by_key(|case| case.name()[1..].parse::<usize>().unwrap());
    let events = |case: wf2powl_log::Case<'_>| {
        let event = |(position, event): (usize, wf2powl_log::Event)| Event {
            label: log.label(event.activity).to_owned(),
            start: event.start.map(seconds),
            end: seconds(event.end.unwrap()),
            amount: amount
                .and_then(|amount| case.value_at(position, amount))
                .map(|value| value.to_string()),
        };
        case.events().enumerate().map(event).collect()
    };
    cases.into_iter().map(events).collect()
}

#[test]
fn a_log_in_any_layout_with_its_rows_shuffled_reads_back() {
    for seed in 0..450 {
        let rng = &mut Rng::with_seed(seed);
        let ties = rng
            .choice([Ties::None, Ties::ByStart, Ties::BySortingColumn])
            .unwrap();
        let (written, is_workbook) = (random_log(rng, ties), seed % 3 == 0);
        let rows = table(rng, &written, ties, is_workbook);
        let file = if is_workbook {
            xlsx(rng, &rows)
        } else {
            csv(rng, &rows)
        };
        let reading = read_with(file, |o| o.attributes = Keep::All);
        let reading = reading.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(as_read(&reading.log), written, "seed {seed}");
    }
}
