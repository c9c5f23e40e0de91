import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const XTASK = process.env.XTASK ?? join(ROOT, "target/debug/xtask");
export const SITE = process.env.SITE ?? join(ROOT, "dist");

/** The server of `cargo xtask serve`. It serves under a sub-path, so that every test shows that this works. */
export async function serve(folder = SITE) {
  const server = spawn(XTASK, ["host", folder, "/some/course/"], { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  const [greeting] = await Promise.race([once(server.stdout, "data"), ended]);
  const close = async () => {
    server.kill();
    await ended;
  };
  return { folder, url: String(greeting).match(/http:\S+/)[0], close };
}
