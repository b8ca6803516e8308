//! The download, against a server on the loopback interface.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use sha2::Digest;
use tempfile::TempDir;

use super::*;
use crate::files::tests::zip;

#[derive(Default)]
struct Site {
    /// The whole response for each path.
    pages: BTreeMap<&'static str, Vec<u8>>,
    requests: usize,
}

/// Both sources, with three nets in the whole set and two in the mirror, and an empty cache.
struct World {
    url: String,
    site: Arc<Mutex<Site>>,
    mirror_sha256: String,
    cache: TempDir,
}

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
        let whole = zip(&[("synthetic.zip", &mirror), ("sap/c.pnml", b"c")]);
        let world = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            site: Arc::default(),
            mirror_sha256: format!("{:x}", sha2::Sha256::digest(&mirror)),
            cache: tempfile::tempdir().unwrap(),
        };
        let article = serde_json::json!({"files": [{
            "name": "nets.zip",
            "size": whole.len(),
            "download_url": format!("{}/moved", world.url),
            "computed_md5": format!("{:x}", md5::Md5::digest(&whole)),
        }]});
        world.put("/article", page("200 OK", article.to_string().as_bytes()));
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

    fn put(&self, path: &'static str, response: Vec<u8>) {
        self.site.lock().unwrap().pages.insert(path, response);
    }

    /// How many nets one run gets, and how many requests it makes.
    fn run(&self, is_offline: bool) -> (Option<usize>, usize) {
        let sources = Sources {
            article: &format!("{}/article", self.url),
            mirror: &format!("{}/mirror", self.url),
            mirror_size: 0,
            mirror_sha256: &self.mirror_sha256,
        };
        let folder = self.cache.path().to_owned();
        let found = nets(&sources, &Cache { folder, is_offline });
        let requests = std::mem::take(&mut self.site.lock().unwrap().requests);
        (found.map(|nets| nets.len()), requests)
    }
}

#[test]
#[ignore = "needs curl"]
fn the_whole_set_is_downloaded_once() {
    let world = World::new();
    assert_eq!(world.run(true), (None, 0));
    assert_eq!(world.run(false), (Some(3), 3));
    assert_eq!(world.run(false), (Some(3), 0));
    assert_eq!(world.run(true), (Some(3), 0));
}

#[test]
#[ignore = "needs curl"]
fn a_damaged_cache_is_mended() {
    let world = World::new();
    world.run(false);
    let other = zip(&[("z.pnml", b"z")]);
    std::fs::write(world.cache.path().join("benchmark-0.zip"), other).unwrap();
    assert_eq!(world.run(true), (None, 0));
    assert_eq!(world.run(false), (Some(3), 2));
}

#[test]
#[ignore = "needs curl"]
fn the_mirror_stands_in_for_any_failure() {
    let cut_off = b"HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nPK".to_vec();
    for (path, response) in [
        ("/article", page("503 Busy", b"")),
        ("/article", page("200 OK", b"<html>Log in</html>")),
        ("/article", page("200 OK", br#"{"files": []}"#)),
        ("/whole", page("200 OK", &zip(&[("z.pnml", b"z")]))),
        ("/whole", cut_off),
    ] {
        let world = World::new();
        world.put(path, response);
        assert_eq!(world.run(false).0, Some(2));
        assert_eq!(world.run(true), (Some(2), 0));
    }
}

#[test]
#[ignore = "needs curl"]
fn a_wrong_checksum_leaves_nothing_in_the_cache() {
    let world = World::new();
    world.put("/article", page("404 Not Found", b""));
    world.put("/mirror", page("200 OK", &zip(&[("z.pnml", b"z")])));
    assert_eq!(world.run(false), (None, 2));
    assert_eq!(world.cache.path().read_dir().unwrap().count(), 0);
}
