//! As much HTTP as a browser on the same machine needs: one `GET` for each connection.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::thread;
use std::time::Duration;

use crate::render::escape::from_url;

const LONGEST_HEAD: u64 = 64 << 10;

/// A browser opens connections that it never uses.
const PATIENCE: Duration = Duration::from_secs(30);

/// The status, a file name whose extension gives the media type, and the body.
pub type Response<'a> = (&'static str, &'a str, Vec<u8>);

/// `answer` gets the decoded path, without its first `/`.
pub fn serve(listener: &TcpListener, answer: impl Fn(&str) -> Response + Sync) {
    thread::scope(|scope| {
        for stream in listener.incoming().flatten() {
            // A connection that fails is the browser's to retry.
            let answer = &answer;
            let _ = thread::Builder::new().spawn_scoped(scope, move || converse(&stream, answer));
        }
    });
}

fn converse(mut stream: &TcpStream, answer: impl Fn(&str) -> Response) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let lines = BufReader::new(stream.take(LONGEST_HEAD)).lines();
    let head: Vec<_> = lines.take_while(|line| !matches!(line.as_deref(), Ok(""))).collect::<io::Result<_>>()?;
    let mut request = head.first().map_or("", String::as_str).split(' ');
    let (method, target) = (request.next(), request.next().and_then(|target| target.strip_prefix('/')));
    let host = head.iter().filter_map(|line| line.split_once(':')).find(|(name, _)| name.eq_ignore_ascii_case("host"));
    let path = target.map(|target| from_url(target.split('?').next().unwrap_or(target)));
    let (status, name, body) = match (method, &path) {
        _ if !host.is_some_and(|(_, host)| is_local(host.trim())) => {
            ("403 Forbidden", "a.txt", "This preview answers only to 127.0.0.1 and localhost.".into())
        }
        (Some("GET" | "HEAD"), Some(path)) => answer(path),
        _ => ("400 Bad Request", "a.txt", "This preview only serves pages.".into()),
    };
    let media_type = media_type(name);
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nCache-Control: no-store\r\n\
         X-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\nConnection: close\r\n\r\n",
        body.len()
    );
    stream.write_all(&[head.as_bytes(), if method == Some("HEAD") { &[] } else { &body }].concat())
}

/// Another site can point its own name at 127.0.0.1, and would then be allowed to read the pages.
/// The port is free, since a tunnel may change it.
fn is_local(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")
}

fn media_type(name: &str) -> &'static str {
    match Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "md" | "txt" => "text/plain; charset=utf-8",
        "svg" => "image/svg+xml",
        "png" | "apng" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        "gif" => "image/gif",
        "webp" => "image/webp",
        "avif" => "image/avif",
        "pdf" => "application/pdf",
        _ => "application/octet-stream",
    }
}
