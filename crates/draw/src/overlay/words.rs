//! Numbers, times and names as people write them.

use wf2powl_layout::text_width;
use wf2powl_model::Node;

use crate::figure::SMALL_SIZE;
use crate::model::heading;

/// With commas between the thousands.
pub(super) fn number(count: u64) -> String {
    let digits = count.to_string();
    let mut grouped = String::new();
    for (position, digit) in digits.char_indices() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// In at most four characters, so rounded from 10,000 on.
pub(super) fn short_number(count: u64) -> String {
    if count < 10_000 {
        return count.to_string();
    }
    let mut value = count as f64;
    for unit in ["k", "M", "G", "T", "P", "E"] {
        value /= 1000.0;
        if value < 9.95 {
            return format!("{value:.1}{unit}");
        } else if value < 999.5 {
            return format!("{value:.0}{unit}");
        }
    }
    unreachable!("64 bits hold less than 19E")
}

/// "1 case" or "2 cases".
pub(super) fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", number(count))
}

/// A share that reads as 0% or 100% only if it is that.
pub(super) fn percent(part: f64, whole: f64) -> String {
    let share = if whole > 0.0 {
        100.0 * part / whole
    } else {
        0.0
    };
    if share <= 0.0 || share >= 100.0 || (10.0..99.0).contains(&share) {
        format!("{share:.0}%")
    } else if share < 0.1 {
        "<0.1%".to_owned()
    } else if share > 99.9 {
        ">99.9%".to_owned()
    } else {
        format!("{share:.1}%")
    }
}

/// A fitness or a precision, which reads as 1 only if it is that.
pub(super) fn measure(value: f64) -> String {
    const ALMOST_ONE: f64 = 0.999;
    let shown = if value < 1.0 {
        value.min(ALMOST_ONE)
    } else {
        value
    };
    format!("{shown:.3}")
}

/// In one unit, with two or three digits.
pub(super) fn time(seconds: f64) -> String {
    const DAY: f64 = 86_400.0;
    // Each unit with its length, and the value from which the next one serves.
    const UNITS: [(&str, f64, f64); 5] = [
        ("ms", 0.001, 999.5),
        ("s", 1.0, 59.95),
        ("min", 60.0, 59.95),
        ("h", 3600.0, 47.95),
        ("d", DAY, 999.5),
    ];
    if seconds <= 0.0 {
        return "0 s".to_owned();
    }
    let fitting = UNITS
        .into_iter()
        .find(|(_, length, limit)| seconds / length < *limit);
    let (unit, length, _) = fitting.unwrap_or(("years", 365.25 * DAY, f64::INFINITY));
    let value = seconds / length;
    let digits = if value < 99.95 {
        format!("{value:.1}")
    } else {
        number(value.round() as u64)
    };
    format!("{} {unit}", digits.trim_end_matches(".0"))
}

/// As much of a small text as fits a `width`, with `…` for the rest.
pub(super) fn clipped(text: &str, width: i64) -> String {
    if text_width(text, SMALL_SIZE) <= width {
        return text.to_owned();
    }
    let fits =
        |&end: &usize| text_width(&text[..end], SMALL_SIZE) + text_width("…", SMALL_SIZE) <= width;
    let end = text
        .char_indices()
        .map(|(at, _)| at)
        .take_while(fits)
        .last();
    format!("{}…", text[..end.unwrap_or(0)].trim_end())
}

/// An activity's label, or a sub-model's heading with its first activities.
pub(super) fn name(node: Node<'_>) -> String {
    const NAMED: usize = 2;
    // Looking through each whole sub-model would take quadratic time in a deep model.
    const LOOKED_AT: usize = 12;
    if node.is_leaf() {
        return node.label().unwrap_or("silent step").to_owned();
    }
    let mut inside = node.descendants();
    let labels = inside.by_ref().take(LOOKED_AT).filter_map(Node::label);
    let mut labels: Vec<&str> = labels.take(NAMED).collect();
    if inside.next().is_some() {
        labels.push("…");
    }
    format!("{} ({})", heading(node), labels.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_or_shortened() {
        assert_eq!(
            [0, 999, 1000, 1_234_567].map(number),
            ["0", "999", "1,000", "1,234,567"]
        );
        let short = [9999, 10_000, 150_370, 999_499, 999_500, u64::MAX].map(short_number);
        assert_eq!(short, ["9999", "10k", "150k", "999k", "1.0M", "18E"]);
    }

    #[test]
    fn rounding_never_hides_a_deviation() {
        let shares =
            [0.0, 1.0, 250.0, 5000.0, 9950.0, 9999.0, 10_000.0].map(|part| percent(part, 10_000.0));
        assert_eq!(
            shares,
            ["0%", "<0.1%", "2.5%", "50%", "99.5%", ">99.9%", "100%"]
        );
        assert_eq!([0.5, 0.9999, 1.0].map(measure), ["0.500", "0.999", "1.000"]);
    }

    #[test]
    fn times_take_the_unit_that_suits_them() {
        let times = [
            0.0, 0.25, 59.99, 5400.0, 86_400.0, 216_000.0, 8.64e6, 3.15576e10,
        ]
        .map(time);
        assert_eq!(
            times,
            [
                "0 s",
                "250 ms",
                "1 min",
                "1.5 h",
                "24 h",
                "2.5 d",
                "100 d",
                "1,000 years"
            ]
        );
    }
}
