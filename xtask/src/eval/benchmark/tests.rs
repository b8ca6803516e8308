//! The download, against a server on the loopback interface.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use sha2::Digest;
use tempfile::TempDir;

use super::*;
use crate::eval::sap::tests::epml;
use crate::files::tests::zip;

#[derive(Default)]
struct Site {
    /// The whole response for each path.
    pages: BTreeMap<String, Vec<u8>>,
    requests: usize,
}

/// An empty cache and all sources: five nets in the whole set, which is listed on two pages, two
/// in the mirror, and one in the EPML file.
struct World {
    url: String,
    site: Arc<Mutex<Site>>,
    mirror_sha256: String,
    epcs_sha256: String,
    cache: TempDir,
}

const FIRST_PAGE: &str = "/article/files?page=1&page_size=100";
const SECOND_PAGE: &str = "/article/files?page=2&page_size=100";
const THIRD_PAGE: &str = "/article/files?page=3&page_size=100";

fn page(status: &str, body: &[u8]) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    [head.as_bytes(), body].concat()
}

impl World {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = zip(&[("a.pnml", b"a"), ("b.pnml", b"b")]);
        let whole = zip(&[
            ("synthetic.zip", &mirror),
            ("sap/c.pnml", b"c"),
            ("sap/d.pnml", b"d"),
        ]);
        let epcs = epml("a>b");
        let world = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            site: Arc::default(),
            mirror_sha256: format!("{:x}", sha2::Sha256::digest(&mirror)),
            epcs_sha256: format!("{:x}", sha2::Sha256::digest(&epcs)),
            cache: tempfile::tempdir().unwrap(),
        };
        let entry = |name: &str, path: &str, bytes: &[u8]| {
            serde_json::json!({
                "name": name,
                "size": bytes.len(),
                "download_url": format!("{}{path}", world.url),
                "computed_md5": format!("{:x}", md5::Md5::digest(bytes)),
            })
        };
        let list = |entries: &[_]| page("200 OK", &serde_json::to_vec(entries).unwrap());
        let notes = (0..10).map(|i| entry(&format!("{i}.txt"), "/never", b""));
        let first = Vec::from_iter(notes.chain([entry("nets.zip", "/moved", &whole)]));
        world.put(FIRST_PAGE, list(&first));
        world.put(SECOND_PAGE, list(&[entry("../e.pnml", "/loose", b"e")]));
        world.put(THIRD_PAGE, list(&[]));
        world.put("/loose", page("200 OK", b"e"));
        world.put("/epcs", page("200 OK", &epcs));
        world.put(
            "/moved",
            page("302 Found\r\nLocation: /whole\r\nConnection: close", b""),
        );
        world.put("/whole", page("200 OK", &whole));
        world.put("/mirror", page("200 OK", &mirror));

        let site = Arc::clone(&world.site);
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
                let mut site = site.lock().unwrap();
                site.requests += 1;
                let _ = stream.write_all(&site.pages[head[0].split(' ').nth(1).unwrap()]);
            }
        });
        world
    }

    fn put(&self, path: &str, response: Vec<u8>) {
        self.site
            .lock()
            .unwrap()
            .pages
            .insert(path.to_owned(), response);
    }

    /// How many nets one run gets, how many of them are rebuilt, and how many requests it makes.
    fn run(&self, is_offline: bool) -> [usize; 3] {
        let sources = Sources {
            article: &format!("{}/article", self.url),
            synthetic: Pinned {
                url: &format!("{}/mirror", self.url),
                size: None,
                sha256: &self.mirror_sha256,
            },
            epcs: Pinned {
                url: &format!("{}/epcs", self.url),
                size: None,
                sha256: &self.epcs_sha256,
            },
        };
        let folder = self.cache.path().to_owned();
        let found = Benchmark::fetched(&sources, &Cache { folder, is_offline }).unwrap();
        let requests = std::mem::take(&mut self.site.lock().unwrap().requests);
        [found.nets.len(), found.rebuilt, requests]
    }
}

#[test]
fn archives_and_epml_files_combine_and_count_once() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["nets.zip", "sap.EPML", "notes.txt"].map(|name| folder.path().join(name));
    std::fs::write(&paths[0], zip(&[("a.pnml", b"a")])).unwrap();
    std::fs::write(&paths[1], epml("a>b c>d")).unwrap();
    std::fs::write(&paths[2], "").unwrap();
    let found = Benchmark::supplied(&[&paths[..2], &[folder.path().to_owned()]].concat()).unwrap();
    assert_eq!((found.nets.len(), found.rebuilt), (3, 2));
    let error = Benchmark::supplied(&paths).err().unwrap().to_string();
    assert!(error.ends_with("notes.txt: no .pnml or .epml file"));
}

#[test]
#[ignore = "needs curl"]
fn the_whole_set_is_downloaded_once() {
    let world = World::new();
    assert_eq!(world.run(true), [0, 0, 0]);
    assert_eq!(world.run(false), [5, 0, 6]);
    assert_eq!(world.run(false), [5, 0, 0]);
    assert_eq!(world.run(true), [5, 0, 0]);
}

#[test]
#[ignore = "needs curl"]
fn a_page_that_repeats_ends_the_list() {
    let world = World::new();
    let second = world.site.lock().unwrap().pages[SECOND_PAGE].clone();
    world.put(THIRD_PAGE, second);
    assert_eq!(world.run(false), [5, 0, 6]);
}

#[test]
#[ignore = "needs curl"]
fn a_damaged_cache_is_mended() {
    let world = World::new();
    world.run(false);
    let other = zip(&[("z.pnml", b"z")]);
    std::fs::write(world.cache.path().join("benchmark-0"), other).unwrap();
    assert_eq!(world.run(true), [0, 0, 0]);
    assert_eq!(world.run(false), [5, 0, 2]);
}

#[test]
#[ignore = "needs curl"]
fn the_mirror_and_the_rebuild_stand_in_for_any_failure() {
    let cut_off = b"HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nPK".to_vec();
    for (path, response) in [
        (FIRST_PAGE, page("503 Busy", b"")),
        (FIRST_PAGE, page("200 OK", b"<html>Log in</html>")),
        (FIRST_PAGE, page("200 OK", b"[]")),
        (SECOND_PAGE, page("503 Busy", b"")),
        ("/whole", page("200 OK", &zip(&[("z.pnml", b"z")]))),
        ("/whole", cut_off),
    ] {
        let world = World::new();
        world.put(path, response);
        assert_eq!(world.run(false)[..2], [3, 1]);
        assert_eq!(world.run(true), [3, 1, 0]);
    }
}

#[test]
#[ignore = "needs curl"]
fn a_wrong_checksum_leaves_nothing_in_the_cache() {
    let world = World::new();
    world.put(FIRST_PAGE, page("404 Not Found", b""));
    world.put("/epcs", page("200 OK", &epml("x>y")));
    let mirror = world.site.lock().unwrap().pages["/mirror"].clone();
    world.put("/mirror", page("200 OK", &zip(&[("z.pnml", b"z")])));
    assert_eq!(world.run(false), [0, 0, 3]);
    assert_eq!(world.cache.path().read_dir().unwrap().count(), 0);
    // One source is used without the other.
    world.put("/mirror", mirror);
    assert_eq!(world.run(false), [2, 0, 3]);
}
