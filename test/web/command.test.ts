import { once } from "node:events";
import { get } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { servePage } from "../../src/node/page-server.ts";
import { sandbox } from "../support/cli.ts";

test("romwave web prints the address at which it serves the page, and says when a port is taken", async () => {
  const box = sandbox();
  const [line] = await once(box.start(["web", "--port", "0"]).child.stdout, "data");
  const url = new URL(String(line));
  expect(url.hostname).toBe("127.0.0.1");
  expect(await (await fetch(url)).text()).toContain("<title>romwave</title>");
  expect((await fetch(new URL("main.js?v=1", url))).headers.get("content-type")).toContain("text/javascript");
  expect((await fetch(url, { method: "POST" })).status).toBe(405);
  expect(box.run(["web", "--port", url.port])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`cannot listen on port ${url.port}: it is in use`),
  });
});

test.each([["--port", "70000"], ["--port", "1.5"], ["game.nds"]])("romwave web %s is a usage error", (...args) => {
  expect(sandbox().run(["web", ...args]).status).toBe(2);
});

test("the server listens on loopback alone, and serves nothing outside its folder", async () => {
  const box = sandbox({ "site/index.html": "page", "outside.txt": "private" });
  const server = await servePage(box.path("site"), 0);
  onTestFinished(() => void server.close());
  const { address, port } = server.address();
  expect(address).toBe("127.0.0.1");
  // Unlike fetch, this sends a path as it is written.
  const statusOf = async (path) => (await once(get({ host: address, port, path }), "response"))[0].resume().statusCode;
  expect(await statusOf("/")).toBe(200);
  for (const path of [
    "/../outside.txt",
    "/%2e%2e/outside.txt",
    "/..\\outside.txt",
    `/${box.path("outside.txt")}`,
    "/%",
  ])
    expect(await statusOf(path)).toBe(404);
});
