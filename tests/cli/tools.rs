//! `init`, `serve`, `mdbook` and `completions`. The preview's reloading is tested in tests/browser/preview.py.

use std::io::{self, BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::{FALSE, Sandbox, TRUE, lecture};

#[test]
fn init_gives_a_course_that_builds() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("init new/course").exits(0);
    sandbox.run("build new/course --out notes").exits(0).says("3 claims hold in 1 file\n");
    assert!(sandbox.read("new/course/.github/workflows/workings.yml").contains("workings check . --format github"));
}

#[test]
fn init_overwrites_nothing() {
    let sandbox = Sandbox::with(&[("lecture.md", "mine")]);
    sandbox.run("init .").exits(0).says("already exists");
    assert_eq!(sandbox.read("lecture.md"), "mine");
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Sandbox::with(&[]).run(&format!("completions {shell}")).exits(0).says("mdbook");
    }
}

fn book(list: &str, script: &str) -> String {
    let chapter = |path: Option<&str>, content: &str, inner: Value| json!({"Chapter": {"name": "A", "content": content, "path": path, "source_path": path, "sub_items": inner}});
    let inner = json!([chapter(Some("part/b.md"), &lecture("B", script), json!([])), chapter(None, "", json!([]))]);
    let items = json!([chapter(Some("a.md"), "Plain *prose*.", inner), "Separator", {"PartTitle": "Two"}]);
    json!([{"root": ".", "config": {"book": {"src": "text"}}, "renderer": "html"}, {list: items, "other": null}])
        .to_string()
}

#[test]
fn mdbook_gets_its_book_back_rendered() {
    let sandbox = Sandbox::with(&[("text/_x.deriv", "symbol x\n")]);
    sandbox.run("mdbook supports html").exits(0);
    for list in ["sections", "items"] {
        let sent = book(list, "use \"../_x.deriv\"\ncheck x + x = 2*x\n");
        let mut got: Value = serde_json::from_str(&sandbox.pipe("mdbook", &sent).exits(0).out).unwrap();
        let sent = &serde_json::from_str::<Value>(&sent).unwrap()[1];
        let place = format!("/{list}/0/Chapter/sub_items/0/Chapter/content");
        let content = std::mem::replace(got.pointer_mut(&place).unwrap(), sent.pointer(&place).unwrap().clone());
        assert!(content.as_str().is_some_and(|text| text.contains("<svg") && !text.contains("```derive")));
        assert_eq!(&got, sent);
    }
    assert_eq!(sandbox.pipe("mdbook", &book("items", FALSE)).exits(1).says("text/part/b.md:5").out, "");
    sandbox.pipe("mdbook", "[").fails("invalid-mdbook-input").says("JSON");
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn serve_gives_built_pages_only_and_only_under_a_local_name() {
    let sandbox =
        Sandbox::with(&[("c/a b.md", &lecture("First", TRUE)), ("c/private.txt", "mine"), ("up.txt", "mine")]);
    let mut server = Server(sandbox.command("serve c --port 0").spawn().unwrap());
    let mut lines = BufReader::new(server.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let port = lines.find_map(|line| line.split_once("http://127.0.0.1:")?.1.split('/').next()?.parse::<u16>().ok());
    let port = port.unwrap();
    let get = |path: &str, host: &str| {
        let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}:{port}\r\n\r\n").unwrap();
        io::read_to_string(stream).unwrap()
    };
    assert!(get("/", "127.0.0.1").contains("First"));
    assert!(get("/a%20b.html?x", "localhost").starts_with("HTTP/1.1 200"));
    for path in ["/private.txt", "/../up.txt", "/%2e%2e/up.txt"] {
        assert!(get(path, "localhost").starts_with("HTTP/1.1 404"), "{path}");
    }
    assert!(get("/", "localhost.invalid").starts_with("HTTP/1.1 403"));
    sandbox.run(&format!("serve c --port {port}")).fails("port-unavailable").says("--port");
    sandbox.run("serve absent").fails("nothing-to-watch").says("no such file");
}
