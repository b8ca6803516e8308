//! The README and the docs show what the program does.

use std::fs;
use std::path::Path;

use crate::{Desk, cases, root};

/// A desk on which the cases lie where they do in the repository.
fn checkout() -> Desk {
    let desk = Desk::new();
    for case in cases() {
        let name = case.file_name().unwrap().to_str().unwrap();
        desk.write(&format!("testdata/cases/{name}"), &desk.read(name));
    }
    for path in [
        "testdata/logs/order.csv",
        "testdata/diagrams/shipping.bpmn",
        "testdata/diagrams/subprocess-entered-twice.bpmn",
    ] {
        desk.write(path, &fs::read_to_string(root().join(path)).unwrap());
    }
    desk
}

/// Whether a line belongs to standard error.
fn is_remark(line: &&str) -> bool {
    let labels = ["note: ", "warning: ", "error: ", "hint: ", "  at "];
    labels.iter().any(|label| line.starts_with(label))
}

#[test]
fn console_blocks_show_true_output() {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let pages = (docs.map(|entry| entry.unwrap().path())).chain([root().join("README.md")]);
    let mut checked = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|e| e == "md")) {
        let (desk, text) = (checkout(), fs::read_to_string(&page).unwrap());
        for block in text.split("```console").skip(1) {
            let block = block.split("```").next().unwrap();
            for example in block.split("\n$ wf2powl ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                let run = desk.run(line);
                let (err, out): (Vec<_>, Vec<_>) = shown.lines().partition(is_remark);
                assert_eq!(Vec::from_iter(run.out.lines()), out, "{page:?}: {line}");
                assert_eq!(Vec::from_iter(run.err.lines()), err, "{page:?}: {line}");
                checked += 1;
            }
        }
    }
    assert!(checked >= 9, "{checked}");
}

#[test]
fn the_pictures_are_the_programs_own() {
    let desk = checkout();
    for (command, file) in [
        ("check testdata/cases/order.pnml", "order-net.svg"),
        ("convert testdata/cases/order.pnml", "order-model.svg"),
        ("check testdata/cases/unsafe.pnml", "unsafe.svg"),
        ("check testdata/diagrams/shipping.bpmn", "shipping.svg"),
        (
            "conform testdata/cases/order.pnml testdata/logs/order.csv",
            "order-log.svg",
        ),
    ] {
        desk.run(&format!("{command} -o {file}"));
        let path = Path::new("docs/pictures").join(file);
        let is_current = desk.read(file) == fs::read_to_string(root().join(&path)).unwrap();
        assert!(is_current, "run: wf2powl {command} -o {path:?}");
    }
}
