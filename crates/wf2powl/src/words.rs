//! Numbers as summaries show them.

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

#[cfg(test)]
mod tests {
    #[test]
    fn thousands_are_grouped() {
        let grouped = [0, 999, 1000, 150_370, 1_202_267].map(super::grouped);
        assert_eq!(grouped, ["0", "999", "1,000", "150,370", "1,202,267"]);
    }
}
