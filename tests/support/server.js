import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PREFIX = "/some/course/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".svg": "image/svg+xml" };

/** A bare static host on loopback. It serves under a sub-path, so that every test shows that this works. */
export async function serve(folder = join(ROOT, "dist")) {
  const host = { folder, down: false };
  const server = createServer(async (request, response) => {
    if (host.down) return request.destroy();
    const path = normalize(new URL(request.url, "http://localhost").pathname).replaceAll("\\", "/");
    const file = join(host.folder, path.slice(PREFIX.length) || "index.html");
    const body = path.startsWith(PREFIX) && (await readFile(file).catch(() => false));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "text/plain" }).end(body || "");
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  host.url = `http://127.0.0.1:${server.address().port}${PREFIX}`;
  host.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return host;
}
