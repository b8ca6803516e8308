//! Encodings, entities, errors and escaping.

use wf2powl_xml::{
    Document, Error, ErrorKind, Format, MAX_DEPTH, check_label, escape, escape_text,
    quote_attribute, sniff,
};

/// The root's attribute `a`, its text, and whether there is a warning.
fn read(bytes: impl AsRef<[u8]>) -> Result<(String, String, bool), Error> {
    let document = Document::decode(bytes.as_ref())?;
    let (mut reader, root) = document.root()?;
    let [attribute] = reader.attributes(root, ["a"])?;
    let text = reader.text()?.into_owned();
    reader.finish()?;
    Ok((
        attribute.unwrap_or_default().into_owned(),
        text,
        document.warning().is_some(),
    ))
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let declared = |name: &str, text: &[u8]| {
        [
            br#"<?xml version="1.0" encoding=""#,
            name.as_bytes(),
            b"\"?><net>",
            text,
            b"</net>",
        ]
        .concat()
    };
    let plain = "<?xml version='1.0' encoding='UTF-8'?><net>Prüf €</net>";
    let marked = format!("\u{feff}{plain}");
    for (bytes, is_warned) in [
        (plain.into(), false),
        (marked.clone().into(), false),
        (utf16(&marked, u16::to_le_bytes), false),
        (utf16(&marked, u16::to_be_bytes), false),
        (utf16(plain, u16::to_le_bytes), false),
        (declared("windows-1252", b"Pr\xfcf \x80"), false),
        (declared("ISO-8859-15", b"Pr\xfcf \xa4"), false),
        (declared("ISO-8859-1", b"Pr\xfcf &#x20AC;"), false),
        (declared("UTF-16", "Prüf €".as_bytes()), false),
        (declared("ISO-8859-1", "Prüf €".as_bytes()), true),
        (declared("UTF-8", b"Pr\xfcf \x80"), true),
    ] {
        assert_eq!(
            read(&bytes),
            Ok((String::new(), "Prüf €".into(), is_warned))
        );
        assert_eq!(sniff(&bytes), Some(Format::Pnml));
    }
    assert_eq!(read(declared("Shift_JIS", b"\x93\xfa")).unwrap().1, "日");
    let mixed = read(declared("UTF-8", b"\xc3\xbc \xfc")).unwrap_err();
    assert_eq!(
        mixed.to_string(),
        "line 1, column 46: these bytes are not valid UTF-8"
    );
    assert!(
        read(declared("Klingon", b"\xfc"))
            .unwrap_err()
            .message()
            .contains("Klingon")
    );
}

#[test]
fn entities_cdata_comments_and_line_ends_are_read() {
    let file = "<!DOCTYPE r [<!-- <!ENTITY co 'no'> --><!ENTITY co '&who; &amp; Co'><!ENTITY who \"A>\">]>\
                <r b='>' a = 'x\r\n&co;&#10;'>&co;<!-- a -- b --><![CDATA[<&>]]>\r\n<i>not this</i>\r&#65;</r>";
    assert_eq!(
        read(file),
        Ok(("x A> & Co\n".into(), "A> & Co<&>\n\nA".into(), false))
    );
}

/// The expected values are those of expat.
#[test]
fn declarations_have_the_meaning_that_xml_gives_them() {
    for (declarations, element, attribute, text) in [
        (
            "<!ENTITY e 'a&#38;#38;b'>",
            "<r a='&e;'>&e;</r>",
            "a&b",
            "a&b",
        ),
        (
            "<!ENTITY e 'x\r\ny&#9;z'>",
            "<r a='&e;'>&e;</r>",
            "x y z",
            "x\ny\tz",
        ),
        (
            "<!ENTITY e '&#38;#10;&lt;'>",
            "<r a='&e;'>&e;</r>",
            "\n<",
            "\n<",
        ),
        (
            "<!ATTLIST r b (x | y) #IMPLIED a CDATA ' d&amp;\n>'>",
            "<r/>",
            " d& >",
            "",
        ),
        (
            "<!ATTLIST r a CDATA #FIXED '1'><!ATTLIST r a CDATA '2'>",
            "<r/>",
            "1",
            "",
        ),
        ("<!ATTLIST r a CDATA 'd'>", "<r a=''/>", "", ""),
        (
            "<!ATTLIST r a NMTOKENS #REQUIRED>",
            "<r a=' x   y '/>",
            "x y",
            "",
        ),
        (
            "<!ATTLIST p:r a CDATA '1'><!ATTLIST r a CDATA '2'>",
            "<p:r xmlns:p='u'/>",
            "1",
            "",
        ),
        (
            "<!ENTITY % e \"<!ENTITY e '1'>\">%e;<!ENTITY e '2'>",
            "<r>&e;</r>",
            "",
            "1",
        ),
        (
            "<!ENTITY % p SYSTEM 'x'>%p;<!ATTLIST r a CDATA 'd'>",
            "<r/>",
            "",
            "",
        ),
    ] {
        let file = format!("<!DOCTYPE r [{declarations}]>{element}");
        assert_eq!(
            read(&file),
            Ok((attribute.into(), text.into(), false)),
            "{file}"
        );
    }
    let cycle = read("<!DOCTYPE r [<!ENTITY % p '&#37;p;'>%p;]><r/>");
    assert_eq!(cycle.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn two_references_may_be_the_halves_of_one_character() {
    let file = "<r a='&#55357;&#56832;!'>&#xD83D;&#xDE00;!</r>";
    assert_eq!(read(file), Ok(("😀!".into(), "😀!".into(), false)));
    for half in ["&#55357;", "&#56832;", "&#55357;&#65;"] {
        let error = read(format!("<r>{half}</r>")).unwrap_err();
        assert!(error.message().contains("is no character"), "{error}");
    }
}

#[test]
fn only_what_xml_requires_is_escaped() {
    for (text, in_element, as_attribute) in [
        ("it's > 5", "it's > 5", "\"it's > 5\""),
        ("\"a\"\n", "\"a\"\n", "'\"a\"&#10;'"),
        (
            "'\"<&]]>\r",
            "'\"&lt;&amp;]]&gt;&#13;",
            "\"'&quot;&lt;&amp;]]>&#13;\"",
        ),
    ] {
        assert_eq!(escape_text(text).unwrap(), in_element);
        assert_eq!(quote_attribute(text).unwrap(), as_attribute);
        let file = format!("<r a={as_attribute}>{in_element}</r>");
        assert_eq!(read(file), Ok((text.into(), text.into(), false)));
    }
}

#[test]
fn entities_are_neither_opened_nor_blown_up() {
    let kind = |entities: &str| {
        read(format!("<!DOCTYPE r [{entities}]><r>&e0;</r>"))
            .unwrap_err()
            .kind()
    };
    assert_eq!(
        kind("<!ENTITY e0 SYSTEM 'other.xml'>"),
        ErrorKind::Unsupported
    );
    assert_eq!(kind("<!ENTITY e0 '<place/>'>"), ErrorKind::Unsupported);
    assert_eq!(kind("<!ENTITY e0 '&e0;'>"), ErrorKind::Limit);
    assert_eq!(kind(""), ErrorKind::Malformed);
    let doubling = (0..60).map(|i| format!("<!ENTITY e{i} '&e{0};&e{0};'>", i + 1));
    assert_eq!(
        kind(&(doubling.collect::<String>() + "<!ENTITY e60 ''>")),
        ErrorKind::Limit
    );
}

#[test]
fn errors_have_a_line_a_column_the_text_and_a_way_on() {
    for (file, place, text, cause) in [
        ("<r>\r\n é<a></b></r>", (2, 6), "</b>", "is closed as"),
        ("<r>\r<a>", (2, 1), "<a>", "cut off"),
        ("<r>\n\n<a b=\"c", (3, 1), "<a b=\"c", "cut off"),
        ("<r>R & D</r>", (1, 6), "& D</r>", "starts no entity"),
        ("<r a=1/>", (1, 1), "<r a=1/>", "name=\"value\""),
        ("<r a='1' a='2'/>", (1, 1), "<r a='1' a='2'/>", "repeated"),
        ("<r/>\n<s/>", (2, 1), "<s/>", "second root"),
        ("<r/> \x1b[2J", (1, 6), "\\u{1b}[2J", "outside the root"),
    ] {
        let error = read(file).unwrap_err();
        let at = error.location().unwrap();
        assert_eq!(((at.line, at.column), &*at.text), (place, text), "{error}");
        assert!(
            error.message().contains(cause) && error.hint().is_some(),
            "{error}"
        );
        assert_eq!(error.kind(), ErrorKind::Malformed);
    }
}

#[test]
fn nesting_is_read_up_to_the_limit() {
    let nested = |depth| read("<a>".repeat(depth) + &"</a>".repeat(depth));
    assert!(nested(MAX_DEPTH).is_ok());
    assert_eq!(nested(MAX_DEPTH + 1).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn escaped_text_reads_back_or_is_refused() {
    let text = "<a b=\"c\">&amp;'\t\r\n]]> \u{85}\u{fffd}😀";
    let file = format!("<r a=\"{0}\">{0}</r>", escape(text).unwrap());
    assert_eq!(read(file), Ok((text.into(), text.into(), false)));
    assert!(
        ["\0", "a\x1b", "\u{ffff}"]
            .iter()
            .all(|text| escape(text).is_err())
    );
    assert!(
        ["", " ", " a", "a\n"]
            .iter()
            .all(|label| check_label(label).is_err())
    );
}

#[test]
fn formats_are_recognised_by_content() {
    let late = format!("<!--{}--><ptml>", "x".repeat(100_000));
    for (file, format) in [
        (
            "<?xml version='1.0'?><!-- <pnml> --><b:definitions xmlns:b='x'><cut",
            Some(Format::Bpmn),
        ),
        (&late, Some(Format::Ptml)),
        ("\u{feff}\n {", Some(Format::Json)),
        ("<html><pnml>", None),
        ("pnml", None),
        ("", None),
    ] {
        assert_eq!(sniff(file.as_bytes()), format);
    }
}
