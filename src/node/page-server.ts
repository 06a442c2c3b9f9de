import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { join, sep } from "node:path";
import { RomwaveError } from "../core/error.ts";
import { extensionOf } from "../core/names.ts";
import { systemCode, trySystem } from "./system-error.ts";

export const LOOPBACK = "127.0.0.1";

const TYPES: Readonly<Record<string, string>> = {
  html: "text/html; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  css: "text/css; charset=utf-8",
  svg: "image/svg+xml",
};

/** All is read at the start, so no request ever names a file on disk. */
function readSite(folder: string): Map<string, Uint8Array> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return new Map(files.map((name) => [`/${name.replaceAll(sep, "/")}`, readFileSync(join(folder, name))]));
}

/** Serves a small folder of static files, to this machine alone. Port 0 is any free one. */
export async function servePage(folder: string, port: number): Promise<Server> {
  const site = trySystem("read", folder, () => readSite(folder));
  const server = createServer(({ method, url = "/" }, response) => {
    const path = url.replace(/\?.*/, "").replace(/\/$/, "/index.html");
    const file = site.get(path);
    if (method !== "GET" && method !== "HEAD") return void response.writeHead(405, { allow: "GET, HEAD" }).end();
    if (!file) return void response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    response.writeHead(200, {
      "content-type": TYPES[extensionOf(path)] ?? "application/octet-stream",
      "content-length": file.length,
      "cache-control": "no-cache",
      "x-content-type-options": "nosniff",
    });
    response.end(file);
  });
  return new Promise((resolve, reject) => {
    server.once("error", (error) => {
      const code = systemCode(error);
      const reason = code === "EADDRINUSE" ? "it is in use" : code === "EACCES" ? "permission denied" : error.message;
      reject(new RomwaveError("io", `cannot listen on port ${port}: ${reason}`, { hint: "--port picks another" }));
    });
    server.listen(port, LOOPBACK, () => resolve(server));
  });
}
