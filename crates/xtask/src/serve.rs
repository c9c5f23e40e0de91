//! Serves `dist/` on loopback.

use std::fs::File;
use std::path::{Component, Path};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Request, Response, Server};

fn content_type(file: &Path) -> &'static str {
    match file.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("woff2") => "font/woff2",
        _ => "text/plain; charset=utf-8",
    }
}

fn answer(request: Request) -> std::io::Result<()> {
    let path = request.url().split('?').next().unwrap_or_default().trim_start_matches('/');
    let path = Path::new(if path.is_empty() { "index.html" } else { path });
    let file = Path::new("dist").join(path);
    if !path.components().all(|part| matches!(part, Component::Normal(_))) || !file.is_file() {
        return request.respond(Response::from_string("not found").with_status_code(404));
    }
    let header = Header::from_bytes("Content-Type", content_type(&file)).expect("the header is ASCII");
    request.respond(Response::from_file(File::open(file)?).with_header(header))
}

pub fn serve(port: Option<u16>) -> Result<()> {
    let listen = |port: u16| Server::http(("127.0.0.1", port));
    let server = port.map_or_else(|| listen(8080).or_else(|_| listen(0)), listen);
    let server = server.map_err(|error| anyhow!("cannot listen on that port: {error}"))?;
    println!("Starling is at http://{}/ (Ctrl+C stops it)", server.server_addr());
    for request in server.incoming_requests() {
        // A browser that hangs up is no reason to stop.
        std::thread::spawn(|| answer(request).ok());
    }
    Ok(())
}
