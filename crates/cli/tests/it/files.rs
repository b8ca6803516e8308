//! Reading and writing one file.

use crate::{Desk, json_lines};

#[test]
fn every_format_that_is_read_keeps_the_language() {
    let desk = Desk::new();
    for format in ["powl", "pnml", "bpmn", "ptml"] {
        // The name lies, as formats are recognised by content.
        let written = desk.run(&format!(
            "convert long-term-dependency.pnml --to {format} -o copy.pnml"
        ));
        assert_eq!(written.code, 0, "{}", written.err);
        assert_eq!(
            desk.run("equiv long-term-dependency.pnml copy.pnml").out,
            "equal\n"
        );
    }
}

#[test]
fn the_extension_chooses_the_format() {
    let desk = Desk::new();
    for (file, mark) in [
        ("a.svg", "<svg"),
        ("a.dot", "digraph"),
        ("a.html", "<script"),
    ] {
        assert_eq!(desk.run(&format!("convert order.pnml -o {file}")).code, 0);
        assert!(desk.read(file).contains(mark));
    }
    assert_eq!(desk.run("convert order.pnml -o a.doc").code, 2);
}

#[test]
fn a_powl_file_is_flat_only_on_request_and_reads_back_as_blocks() {
    let desk = Desk::new();
    let nodes = |flags: &str| {
        let run = desk.run(&format!("convert order.pnml -o a.powl --report -{flags}"));
        json_lines(&run.out)[0]["nodes"].as_u64().unwrap()
    };
    assert_eq!((nodes(""), nodes(" --no-flatten")), (12, 12));
    assert_eq!(nodes(" --flatten --no-flatten"), 12);
    assert_eq!(nodes(" --flatten"), 11);
    assert!(desk.run("convert a.powl").out.starts_with("sequence\n"));
}

#[test]
fn the_report_lists_the_warnings_even_when_quiet() {
    let desk = Desk::new();
    let warnings = |flags: &str| {
        let run = desk.run(&format!("convert order.pnml --report - -q{flags}"));
        json_lines(&run.out)[0]["warnings"].to_string()
    };
    assert_eq!(warnings(""), "[]");
    assert_eq!(
        warnings(" --silent zz"),
        r#"["order.pnml: no label matches \"zz\""]"#
    );
}

#[test]
fn standard_input_is_an_input() {
    let desk = Desk::new();
    let piped = desk.pipe(&desk.read("order.pnml"), "convert -");
    assert_eq!(
        (piped.code, piped.out),
        (0, desk.run("convert order.pnml").out)
    );
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::new();
    let before = desk.read("order.pnml");
    for line in [
        "convert order.pnml -o order.pnml",
        "convert order.pnml -o new/../order.pnml",
        "convert . -o . --to pnml",
        "convert order.pnml --report order.pnml",
    ] {
        assert_eq!(desk.run(line).code, 2, "{line}");
        assert_eq!(desk.read("order.pnml"), before);
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let desk = Desk::new();
    desk.write("out/a.ptml", "old");
    assert_eq!(desk.run("convert order.pnml -o out/a.ptml").code, 1);
    assert_eq!(desk.read("out/a.ptml"), "old");
    assert_eq!(desk.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::new();
    let mut child = (desk.command("traces order.pnml --limit 1000000000").spawn()).unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn bad_inputs() {
    let desk = Desk::new();
    let order = desk.read("order.pnml");
    desk.write("empty.pnml", "");
    desk.write("cut.pnml", &order[..order.len() / 2]);
    desk.write("page.pnml", "<html/>");
    desk.write(
        "island.pnml",
        &order.replacen("<transition ", "<transition id=\"lost\"/><transition ", 1),
    );
    desk.write(
        "bad.powl",
        r#"{"format": "powl-json", "format_version": "1.0", "model": {"type": "loop"}}"#,
    );
    let files = [
        "empty.pnml",
        "cut.pnml",
        "page.pnml",
        "island.pnml",
        "bad.powl",
    ];
    desk.snapshot("bad-inputs", &files.map(|file| format!("convert {file}")));
    let missing = desk.run("convert missing.pnml");
    assert!(missing.code == 2 && missing.err.contains("missing.pnml"));
}
