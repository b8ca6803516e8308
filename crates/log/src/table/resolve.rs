//! What the cells of time columns mean, once all are known. The start and the end of events are
//! judged together, since one program wrote both.

use chrono::NaiveTime;

use super::numbers::{Number, Unit};
use super::times::{Days, Sighting, TimeColumn};
use crate::Timestamp;
use crate::read::dates::{Fields, Order};
use crate::read::error::{Error, ErrorKind, Setting, Warning, quoted};
use crate::read::time_format::first_of;

#[derive(Clone, Copy, Default)]
pub(super) struct Resolved {
    /// The values give the order of events, but are no times.
    pub(super) order_only: bool,
    /// That of the dates which needed one.
    pub(super) order: Option<Order>,
}

/// Turns the values of the columns into moments. `known` is the order of the dates in other
/// columns of the table.
pub(super) fn resolve(
    columns: &mut [&mut TimeColumn],
    known: Option<Order>,
    warnings: &mut Vec<Warning>,
) -> Result<Resolved, Error> {
    let faults = columns.iter().filter_map(|column| column.fault.as_ref());
    if let Some(fault) = faults.min_by_key(|fault| fault.line()) {
        return Err(fault.clone());
    }
    let has_dates = columns.iter().any(|column| column.has_dates());
    let has_durations = columns.iter().any(|column| column.has_durations);
    if let Some(number) = columns
        .iter()
        .find_map(|column| column.first_number.as_ref())
    {
        if has_dates || has_durations {
            let message = format!(
                "the time {} is a number, but others are dates",
                quoted(&number.text)
            );
            return Err(Error::invalid(message).at(number.place));
        }
        let order_only = !resolve_numbers(columns, warnings);
        return Ok(Resolved {
            order_only,
            order: None,
        });
    }
    if has_durations {
        if has_dates {
            return Err(Error::invalid(
                "some times are dates, and others lengths of time",
            ));
        }
        warnings.push(Warning::new(
            "the times have no dates, and give only the order of events",
        ));
        return Ok(Resolved {
            order_only: true,
            order: None,
        });
    }
    let waiting = columns.iter().flat_map(|column| &column.waiting);
    let Some((_, first)) = waiting.clone().next() else {
        return Ok(Resolved::default());
    };
    let fits = |&order: &Order| {
        waiting
            .clone()
            .all(|(days, _)| days[order as usize].is_some())
    };
    let order = match known.filter(fits) {
        Some(order) => order,
        None => order_of(waiting, warnings)?,
    };
    if columns
        .iter()
        .any(|column| column.has_typed_dates && !column.waiting.is_empty())
    {
        // A spreadsheet that expects the month first makes a date of 01/02/2025, the wrong one,
        // and leaves 13/02/2025 as text.
        let message = format!(
            "the date {} is text, but others have a type: if a spreadsheet converted only some, \
             it may have swapped their days and months",
            quoted(&first.text)
        );
        warnings.push(Warning::new(message).at(first.place));
    }
    columns
        .iter_mut()
        .for_each(|column| add_days(column, order));
    Ok(Resolved {
        order_only: false,
        order: Some(order),
    })
}

/// Adds its day to each time of day that waited for one.
fn add_days(column: &mut TimeColumn, order: Order) {
    let midnight = |days: &Days| {
        let day = days[order as usize].expect("the order fits every date");
        day.and_time(NaiveTime::MIN).and_utc().timestamp_micros()
    };
    let midnights: Vec<i64> = column.waiting.keys().map(midnight).collect();
    let days = std::mem::take(&mut column.day_of_row);
    for (time, day) in column.values.coarse.iter_mut().zip(days) {
        if let (Some(time), Some(day)) = (time, day.checked_sub(1)) {
            *time = Timestamp::from_micros(midnights[day as usize] + time.micros());
        }
    }
    column.waiting.clear();
}

/// Says whether the numbers are times.
fn resolve_numbers(columns: &mut [&mut TimeColumn], warnings: &mut Vec<Warning>) -> bool {
    let fits = |unit: &Unit| {
        columns.iter().all(|TimeColumn { values, .. }| {
            let mut numbers = values.rows().filter_map(|row| values.get(row));
            numbers.all(|key| unit.moment(Number::of(key)).is_some())
        })
    };
    let Some(unit) = Unit::ALL.into_iter().find(fits) else {
        let message = "the times are numbers of an unknown unit, and give only the order of events";
        warnings.push(Warning::new(message).with(Setting::TimeFormat));
        return false;
    };
    for TimeColumn { values, .. } in columns {
        for row in values.rows() {
            if let Some(key) = values.get(row) {
                values.set_moment(
                    row,
                    unit.moment(Number::of(key)).expect("the unit fits all"),
                );
            }
        }
    }
    let message = format!("the times are numbers, and are read as {}", unit.name());
    warnings.push(Warning::new(message));
    true
}

/// The one order of day, month and year in which all these dates exist.
fn order_of<'a>(
    dates: impl Iterator<Item = (&'a Days, &'a Sighting)> + Clone,
    warnings: &mut Vec<Warning>,
) -> Result<Order, Error> {
    let first = |test: &dyn Fn(&Days) -> bool| {
        let passing = dates.clone().filter(|(days, _)| test(days));
        passing
            .map(|(_, cell)| cell)
            .min_by_key(|cell| cell.place.number())
    };
    let misfit = |order: Order| first(&|days| days[order as usize].is_none());
    let differ = |a: Order, b: Order| first(&|days| days[a as usize] != days[b as usize]);
    let ambiguous = |cell: &Sighting, a, b| {
        let message = format!(
            "the date {} could have {} or {}, and no other date tells",
            quoted(&cell.text),
            first_of(a),
            first_of(b)
        );
        Error::new(ErrorKind::Ambiguous, message)
            .at(cell.place)
            .with(Setting::TimeFormat)
    };
    let [day, month, year] = Order::ALL;
    let year_fits = misfit(year).is_none();
    let order = match (misfit(day), misfit(month)) {
        (None, None) => match differ(day, month) {
            Some(cell) => return Err(ambiguous(cell, day, month)),
            None => day,
        },
        (None, Some(_)) => day,
        (Some(_), None) => month,
        (Some(_), Some(_)) if year_fits => return Ok(year),
        (Some(not_day), Some(not_month)) => {
            let message = format!(
                "the dates are spelled in two ways: {} cannot have the day first, and {} in {} cannot have the month first",
                quoted(&not_day.text),
                quoted(&not_month.text),
                not_month.place
            );
            return Err(Error::invalid(message).at(not_day.place));
        }
    };
    if let Some(cell) = year_fits.then(|| differ(order, year)).flatten() {
        // With hyphens a short year is as often first as last. With other marks, or with the name
        // of a month as in Oracle's 30-DEC-23, it is seldom first.
        let has_hyphens = cell
            .text
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .starts_with('-');
        if has_hyphens && !Fields::of(&cell.text).is_some_and(|fields| fields.names_its_month()) {
            return Err(ambiguous(cell, order, year));
        }
        let message = format!(
            "{} is read with {} and the year last",
            quoted(&cell.text),
            first_of(order)
        );
        warnings.push(
            Warning::new(message)
                .at(cell.place)
                .with(Setting::TimeFormat),
        );
    }
    Ok(order)
}
