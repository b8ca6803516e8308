//! The times of a table. What a cell such as `01/02/2024` or `45323` means, only all cells
//! together can tell, so those wait until the end.

use super::numbers::{Number, Unit};
use crate::read::dates::{self, Moment, Order, Parsed};
use crate::read::error::{Error, ErrorKind, Place, Setting, Warning, quoted};
use crate::read::time_format::{TimeFormat, first_of};

#[derive(Debug)]
pub(super) struct Times {
    format: TimeFormat,
    /// One for each cell that was pushed.
    moments: Vec<Option<Moment>>,
    waiting: Vec<Waiting>,
    /// The texts of the waiting cells, one after another.
    texts: String,
    first_with_zone: Option<Place>,
    first_without_zone: Option<Place>,
}

#[derive(Clone, Copy, Debug)]
struct Waiting {
    cell: usize,
    text_end: usize,
    place: Place,
}

pub(super) struct Resolved {
    pub(super) moments: Vec<Option<Moment>>,
    /// The moments give the order of events, but are no times.
    pub(super) order_only: bool,
}

impl Times {
    pub(super) fn new(format: TimeFormat) -> Self {
        Self {
            format,
            moments: Vec::new(),
            waiting: Vec::new(),
            texts: String::new(),
            first_with_zone: None,
            first_without_zone: None,
        }
    }

    /// Takes the next cell, and says whether it holds a time.
    pub(super) fn push(&mut self, text: &str, place: Place) -> Result<bool, Error> {
        let cell = self.moments.len();
        self.moments.push(None);
        if dates::is_missing(text) {
            return Ok(false);
        }
        if let Some(parsed) = self.format.parse(text) {
            self.set(cell, parsed, place);
        } else if self.format.is_open() && (Number::parse(text).is_some() || dates::is_date(text)) {
            self.texts.push_str(text);
            let text_end = self.texts.len();
            self.waiting.push(Waiting {
                cell,
                text_end,
                place,
            });
        } else {
            return Err(self.format.refusal(text).at(place));
        }
        Ok(true)
    }

    pub(super) fn resolve(mut self, warnings: &mut Vec<Warning>) -> Result<Resolved, Error> {
        let texts = std::mem::take(&mut self.texts);
        let waiting = std::mem::take(&mut self.waiting);
        let starts = [0].into_iter().chain(waiting.iter().map(|w| w.text_end));
        let cells = waiting.iter().zip(starts);
        let cells = cells.map(|(&waiting, start)| (waiting, &texts[start..waiting.text_end]));
        let mut order_only = false;
        if let Some((number, text)) = cells.clone().find(|cell| Number::parse(cell.1).is_some()) {
            let has_dates = self.moments.iter().any(Option::is_some);
            let numbers = cells.map(|(waiting, text)| Some((waiting.cell, Number::parse(text)?)));
            let Some(numbers) = numbers.collect::<Option<Vec<_>>>().filter(|_| !has_dates) else {
                let message = format!(
                    "the time {} is a number, but others are dates",
                    quoted(text)
                );
                return Err(Error::invalid(message).at(number.place));
            };
            order_only = !self.resolve_numbers(&numbers, warnings);
        } else if !waiting.is_empty() {
            let order = order_of(cells.clone(), warnings)?;
            for (waiting, text) in cells {
                let parsed = dates::parse(text, Some(order)).expect("the order fits every cell");
                self.set(waiting.cell, parsed, waiting.place);
            }
        }
        if let (Some(with), Some(without)) = (self.first_with_zone, self.first_without_zone) {
            let message =
                format!("this time has no zone and counts as UTC, but that in {with} has one");
            warnings.push(Warning::new(message).at(without));
        }
        Ok(Resolved {
            moments: self.moments,
            order_only,
        })
    }

    fn set(&mut self, cell: usize, parsed: Parsed, place: Place) {
        self.moments[cell] = Some(parsed.moment);
        if parsed.has_zone {
            self.first_with_zone.get_or_insert(place);
        } else {
            self.first_without_zone.get_or_insert(place);
        }
    }

    /// Says whether the numbers are times.
    fn resolve_numbers(
        &mut self,
        numbers: &[(usize, Number)],
        warnings: &mut Vec<Warning>,
    ) -> bool {
        let fits = |unit: &Unit| numbers.iter().all(|&(_, n)| unit.moment(n).is_some());
        if let Some(unit) = Unit::ALL.into_iter().find(fits) {
            for &(cell, number) in numbers {
                self.moments[cell] = unit.moment(number);
            }
            warnings.push(Warning::new(format_args!(
                "the times are numbers, and are read as {}",
                unit.name()
            )));
            return true;
        }
        let mut sorted: Vec<Number> = numbers.iter().map(|&(_, number)| number).collect();
        sorted.sort_unstable();
        for &(cell, number) in numbers {
            let rank = sorted.partition_point(|&other| other < number);
            self.moments[cell] = Moment::from_nanos(rank as i128);
        }
        let message = "the times are numbers of an unknown unit, and give only the order of events";
        warnings.push(Warning::new(message).with(Setting::TimeFormat));
        false
    }
}

/// The one order of day, month and year in which all these dates exist.
fn order_of<'a>(
    cells: impl Iterator<Item = (Waiting, &'a str)> + Clone,
    warnings: &mut Vec<Warning>,
) -> Result<Order, Error> {
    let misfit = |order| {
        cells
            .clone()
            .find(|cell| dates::parse(cell.1, Some(order)).is_none())
    };
    let differ = |a, b| {
        cells
            .clone()
            .find(|c| dates::parse(c.1, Some(a)) != dates::parse(c.1, Some(b)))
    };
    let ambiguous = |(waiting, text): (Waiting, &str), a, b| {
        let message = format!(
            "the date {} could have {} or {}, and no other date tells",
            quoted(text),
            first_of(a),
            first_of(b)
        );
        Error::new(ErrorKind::Ambiguous, message)
            .at(waiting.place)
            .with(Setting::TimeFormat)
    };
    let (day, month, year) = (
        Order::DayMonthYear,
        Order::MonthDayYear,
        Order::YearMonthDay,
    );
    let year_fits = misfit(year).is_none();
    let order = match (misfit(day), misfit(month)) {
        (None, None) => match differ(day, month) {
            Some(cell) => return Err(ambiguous(cell, day, month)),
            None => day,
        },
        (None, Some(_)) => day,
        (Some(_), None) => month,
        (Some(_), Some(_)) if year_fits => return Ok(year),
        (Some((a, not_day)), Some((b, not_month))) => {
            let message = format!(
                "the dates are spelled in two ways: {} cannot have the day first, and {} in {} cannot have the month first",
                quoted(not_day),
                quoted(not_month),
                b.place
            );
            return Err(Error::invalid(message).at(a.place));
        }
    };
    if let Some(cell) = year_fits.then(|| differ(order, year)).flatten() {
        // With hyphens a short year is as often first as last. With other marks it is seldom first.
        if cell
            .1
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .starts_with('-')
        {
            return Err(ambiguous(cell, order, year));
        }
        let message = format!(
            "{} is read with {} and the year last",
            quoted(cell.1),
            first_of(order)
        );
        warnings.push(
            Warning::new(message)
                .at(cell.0.place)
                .with(Setting::TimeFormat),
        );
    }
    Ok(order)
}
