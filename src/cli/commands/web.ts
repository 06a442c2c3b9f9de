import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { LOOPBACK, servePage } from "../../node/page-server.ts";
import { defineCommand, UsageError } from "../command.ts";
import { note, print } from "../report.ts";

const USUAL_PORT = 8432;

export default defineCommand({
  usage: "web [--port N]",
  describe:
    "Serves the player page on 127.0.0.1, and prints its address. Files that are dropped on the page stay in the browser.",
  flags: { port: { type: "number", describe: `The port to listen on (default ${USUAL_PORT}, or else any free one)` } },
  examples: [["web --port 8080", "Then open http://127.0.0.1:8080/"]],
  async run({ port }, operands) {
    if (operands.length > 0) throw new UsageError(`unexpected argument "${operands[0]}" (drop files on the page)`);
    if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= 0xffff))
      throw new UsageError(`--port must be from 0 to 65535, not ${port}`);
    // In the built command, this module's address is in dist/cli/.
    const folder = fileURLToPath(new URL("../web/", import.meta.url));
    const server = await servePage(folder, port ?? USUAL_PORT).catch((error: unknown) =>
      port === undefined ? servePage(folder, 0) : Promise.reject(error),
    );
    print(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
    note("Open that address in a browser. Ctrl+C stops the server.");
    await once(server, "close");
    return 0;
  },
});
