import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

const TYPES = { html: "text/html", js: "text/javascript", css: "text/css", svg: "image/svg+xml" };

/**
 * Serves `files` on loopback until the test ends. The manner can be changed as it runs: `ignoresRanges`,
 * `hidesRange` (sends no Content-Range), `mostBytes` in one answer, `isDown`, and a `fallback` for unknown names.
 */
export async function serveFiles(files, manner = {}) {
  const requests = [];
  const server = createServer((request, response) => {
    const name = decodeURIComponent(request.url.slice(1).replace(/\?.*/, ""));
    const found = name in files ? name : manner.fallback;
    const log = { name, bytes: 0 };
    requests.push(log);
    response.setHeader("access-control-allow-origin", "*");
    if (manner.isDown) return response.writeHead(503).end();
    if (!found) return response.writeHead(404).end();
    let body = Buffer.from(files[found]);
    const [, first, last] = (!manner.ignoresRanges && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range)) || [];
    if (first) {
      const start = Number(first);
      if (start >= body.length) return response.writeHead(416).end();
      const end = Math.min(body.length, last ? Number(last) + 1 : Infinity, start + (manner.mostBytes ?? Infinity));
      response.statusCode = 206;
      if (!manner.hidesRange) response.setHeader("content-range", `bytes ${start}-${end - 1}/${body.length}`);
      body = body.subarray(start, end);
    }
    log.bytes = body.length;
    response.setHeader("content-type", TYPES[found.split(".").at(-1)] ?? "application/octet-stream");
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}/`, requests, manner };
}
