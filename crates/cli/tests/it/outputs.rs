//! Outputs and the shell: redirections, unwritable paths and Ctrl-C.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::Desk;

const LOG: &str = "case,activity,time\n1,Check stock,2025-01-01\n";

#[test]
fn no_output_replaces_standard_input() {
    let desk = Desk::new();
    desk.write("log.csv", LOG);
    let lines = [
        ("log - -o log.csv", "log.csv"),
        ("conform order.pnml - --cases log.csv", "log.csv"),
        ("convert - -o order.pnml", "order.pnml"),
    ];
    for (line, input) in lines {
        let before = desk.read(input);
        let output = desk
            .command(line)
            .stdin(File::open(desk.path(input)).unwrap())
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), desk.read(input)),
            (Some(2), before),
            "{line}"
        );
    }
}

#[test]
fn an_output_to_an_open_file_keeps_what_is_in_it() {
    let desk = Desk::new();
    desk.write("log.csv", LOG);
    for path in ["/dev/stdout", "/dev/fd/1"] {
        desk.write("all.txt", "earlier\n");
        let all = File::options()
            .append(true)
            .open(desk.path("all.txt"))
            .unwrap();
        let mut command = desk.command(&format!("conform order.pnml log.csv --cases {path}"));
        assert!(command.stdout(all).output().unwrap().status.success());
        let text = desk.read("all.txt");
        assert!(
            text.starts_with("earlier\n{\"case\":\"1\"") && text.contains("\nfitness "),
            "{text}"
        );
    }
}

#[test]
fn an_unwritable_output_is_found_before_any_input_is_read() {
    let desk = Desk::new();
    fs::create_dir(desk.path("folder.csv")).unwrap();
    let lines = [
        "log absent.csv -o order.pnml/a.csv",
        "log absent.csv -o folder.csv",
        "conform absent.pnml absent.csv --cases order.pnml/new/a.csv",
        "conform absent.pnml absent.csv -o order.pnml/a.html",
        "convert absent.pnml -o order.pnml/a.powl",
    ];
    for line in lines {
        let run = desk.run(line);
        let output = line.rsplit(' ').next().unwrap();
        assert!(
            run.code == 2 && run.err.contains(output) && !run.err.contains("absent"),
            "{line}: {}",
            run.err
        );
    }
}

#[test]
fn an_interrupt_leaves_no_draft() {
    const SIGINT: i32 = 2;
    let desk = Desk::new();
    // A small log that takes long to write: each row has a cell for each attribute.
    let attributes =
        String::from_iter((0..20_000).map(|n| format!(r#"<int key="{n}" value="1"/>"#)));
    desk.write(
        "wide.xes",
        &format!(
            "<log><trace>{attributes}{}</trace></log>",
            "<event/>".repeat(500_000)
        ),
    );
    fs::create_dir(desk.path("out")).unwrap();
    let files = || Vec::from_iter(fs::read_dir(desk.path("out")).unwrap().map(Result::unwrap));
    let mut child = desk
        .command("log wide.xes -o out/wide.csv.gz")
        .spawn()
        .unwrap();
    while !files()
        .iter()
        .any(|file| file.metadata().is_ok_and(|own| own.len() > 0))
    {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let line = format!("kill -{SIGINT} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &line])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert_eq!(files().len(), 0);
}
