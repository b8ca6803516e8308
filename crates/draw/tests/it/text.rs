use wf2powl_draw::{NetMarks, dot, html, net_svg, svg};
use wf2powl_model::{Attributes, Model, ModelBuilder};

use crate::{checked, figures, shown};

/// A choice whose activities, name and title are all `text`.
pub(crate) fn all_called(text: &str) -> Model {
    let mut builder = ModelBuilder::new();
    let ways = [builder.leaf(text, Some(text)), builder.activity(text)];
    builder.mark_copy(ways[0]);
    let root = builder.choice(&ways).unwrap();
    let mut attributes = Attributes::default();
    attributes.name = Some(text.to_owned());
    builder.set_attributes(root, attributes);
    let mut model = builder.finish(root).unwrap();
    model.metadata_mut().name = Some(text.to_owned());
    model
}

pub(crate) const MARKUP: [&str; 6] = [
    "</title></text><script>x</script>",
    "R&amp;D &lt; \"best\" 'of'",
    "]]> <!-- {script}",
    "\\N \\\" ends in \\",
    "\" onload=\"x",
    "\"]; x -> y; {",
];

/// How many brackets and quotes a page has outside its lines of text. No label may change that.
pub(crate) fn skeleton(page: &str) -> usize {
    let parts = page.split("<text ");
    let outside = parts.map(|part| part.split_once("</text>").map_or(part, |p| p.1));
    outside
        .flat_map(|part| part.matches(['<', '>', '"']))
        .count()
}

#[test]
fn labels_fit_in_any_script_and_lose_nothing() {
    let long = "Check that the customer's address is still right. ".repeat(12);
    let scripts = [
        "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW",
        "Kraftfahrzeughaftpflichtversicherung prüfen",
        "注文内容を確認して在庫を引き当てる",
        "التحقق من صحة الطلب وإرسال الفاتورة",
        "Проверка кредитной истории",
        "ตรวจสอบคำสั่งซื้อ",
        "📦 Ship 👩‍👩‍👧 🇩🇪",
        "",
        &long,
    ];
    for label in scripts.into_iter().chain(MARKUP) {
        let text = svg(&all_called(label));
        let picture = checked(&text);
        let drawn = shown(figures(&picture, "activity")[1]);
        assert_eq!(drawn.replace(' ', ""), label.replace(' ', ""));
    }
}

#[test]
fn markup_stays_text_in_svg_and_html() {
    for label in MARKUP {
        let model = all_called(label);
        let mut marks = NetMarks::default();
        marks.caption = label.to_owned();
        for text in [svg(&model), net_svg(&model.to_net(), &marks)] {
            let picture = checked(&text);
            assert_eq!(
                picture.root_element().first_element_child().unwrap().text(),
                Some(label)
            );
            assert!(
                !picture
                    .descendants()
                    .any(|n| n.has_tag_name("script") || n.has_attribute("onload"))
            );
        }
        let plain = html(&all_called("plain"));
        assert_eq!(skeleton(&html(&model)), skeleton(&plain), "{label}");
    }
}

#[test]
fn markup_stays_text_in_dot() {
    let graph = dot(&all_called("a\"]\\N&lt;\\"));
    assert!(
        graph.contains(r#"n1 [label="a\"]\\N&amp;lt;\\"]"#),
        "{graph}"
    );
}

#[test]
fn control_characters_reach_no_output() {
    let model = all_called("a\0b\u{1b}[31m\u{85}\u{ffff}\r\nc");
    checked(&svg(&model));
    for text in [svg(&model), dot(&model), html(&model)] {
        assert!(!text.contains(|c: char| c.is_control() && c != '\n' || c == '\u{ffff}'));
    }
}
