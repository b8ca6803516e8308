use wf2powl_layout::{text_width, wrap};

#[test]
fn lines_are_balanced() {
    let block = wrap("Check  the\ncredit history of the customer", 13, 130);
    assert_eq!(
        block.lines,
        ["Check the", "credit history of", "the customer"]
    );
    assert_eq!(block.width, text_width("credit history of", 13));
}

#[test]
fn a_long_word_widens_the_block_before_it_is_broken() {
    assert_eq!(wrap("Rechnungsprüfungsstelle", 13, 130).lines.len(), 1);
    let lines = wrap("W_Completeren_aanvraag_SCHEDULE", 13, 130).lines;
    assert!(
        lines[..lines.len() - 1]
            .iter()
            .all(|line| line.ends_with('_'))
    );
}

#[test]
fn no_letter_is_lost_or_split() {
    for unit in ["x", "審査", "👩‍👩‍👧", "e\u{301}", "שלום ", "ตรวจ", "🇩🇪"]
    {
        let text = unit.repeat(80);
        let block = wrap(&text, 13, 130);
        assert!(block.lines.len() > 1 && block.width < 600, "{block:?}");
        assert_eq!(block.lines.concat().replace(' ', ""), text.replace(' ', ""));
        assert!(
            !block
                .lines
                .iter()
                .any(|line| line.starts_with(['\u{301}', '\u{200d}', '🇪']))
        );
    }
}

#[test]
fn a_very_long_text_is_no_tower() {
    let block = wrap(&"word ".repeat(100_000), 13, 130);
    assert!(block.lines.len() as i64 * 16 < block.width);
}

#[test]
fn blank_and_unprintable_text() {
    assert!(wrap(" \n", 13, 130).lines.is_empty());
    assert_eq!(wrap("a\0b", 13, 130).lines, ["a\u{fffd}b"]);
}
