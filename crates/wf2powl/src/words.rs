//! Numbers and lists as summaries show them.

/// `1 case`, `150,370 cases`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!(
        "{} {}",
        grouped(count as u64),
        if count == 1 { one } else { many }
    )
}

/// With a comma between thousands.
pub(crate) fn grouped(number: u64) -> String {
    let mut digits = number.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// A length of time in the largest unit that it has one of: `45 s`, `2.5 h`, `310.4 days`.
pub(crate) fn lasting(seconds: f64) -> String {
    const UNITS: [(f64, &str); 3] = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    match UNITS.iter().find(|&&(length, _)| seconds >= length) {
        Some((length, unit)) => format!("{:.1} {unit}", seconds / length),
        None => format!("{} s", (seconds * 1000.0).round() / 1000.0),
    }
}

/// Every label, in quotes.
pub(crate) fn list_all<'a>(labels: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(labels.into_iter().map(wf2powl_xml::quoted)).join(", ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn thousands_are_grouped() {
        let grouped = [0, 999, 1000, 150_370, 1_202_267].map(super::grouped);
        assert_eq!(grouped, ["0", "999", "1,000", "150,370", "1,202,267"]);
    }
}
