import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";

const CHROMIUM = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

/** A suite whose tests get new pages in Chromium. An uncaught error in a page fails its test. */
export function describeInChromium(title, define) {
  if (!CHROMIUM) process.stderr.write(`Skipped: ${title}, as chromium is not on PATH.\n`);
  describe.skipIf(!CHROMIUM)(title, () => {
    let browser = null;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
    });
    afterAll(() => browser?.close());
    define(async (url, prepare = undefined) => {
      const page = await browser.newPage();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      onTestFinished(async () => {
        await page.close();
        expect(errors).toEqual([]);
      });
      if (prepare) await page.addInitScript(prepare);
      await page.goto(url);
      return page;
    });
  });
}
