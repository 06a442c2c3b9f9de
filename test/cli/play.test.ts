import { spawn } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readWav } from "../support/audio.ts";
import { CLI, isOnPath, ROOT, sandbox } from "../support/cli.ts";
import { brstmFile, dspAudio, shortLoop } from "../support/files.ts";

const song = brstmFile(dspAudio(2, 3000), { loopStart: 400 });
const hasSpeaker = existsSync(join(ROOT, "node_modules/speaker/build/Release/binding.node"));

/** A machine whose only sound device is the ALSA configuration given, and whose only player is the script given. */
function machine(files, { alsa = "", aplay } = {}) {
  const box = sandbox({
    ...files,
    "alsa.conf": alsa,
    ...(aplay && { "bin/aplay": `#!/bin/sh\nPATH=/usr/bin:/bin\n${aplay}\n` }),
  });
  if (aplay) chmodSync(box.path("bin/aplay"), 0o755);
  return { ...box, env: { ALSA_CONFIG_PATH: box.path("alsa.conf"), PATH: box.path("bin") } };
}

describe.runIf(process.platform === "linux")("play", () => {
  const exported = (box) => Buffer.from(readWav(box.run(["-p", "-f", "1", "a.brstm"]).bytes).chunks.data);

  test.runIf(hasSpeaker)("sends the device exactly what export writes", () => {
    const box = machine(
      { "a.brstm": song },
      { alsa: 'pcm.!default { type file; slave.pcm { type null }; file "heard.raw"; format "raw" }' },
    );
    expect(box.run(["play", "-f", "1", "a.brstm"], { env: box.env }).status).toBe(0);
    expect(exported(box).equals(box.read("heard.raw"))).toBe(true);
  });

  test("falls back to a system player, and goes on past a bad file", () => {
    const box = machine(
      { "a.brstm": song, "in/0.brstm": song.slice(0, 99), "in/1.brstm": song },
      { aplay: 'echo "$@" > args; cat >> heard.raw' },
    );
    const { status, stderr } = box.run(["play", "-f", "1", "in", "a.brstm"], { env: box.env });
    expect([status, stderr]).toEqual([1, expect.stringContaining("in/0.brstm: truncated")]);
    expect(readFileSync(box.path("args"), "utf8")).toContain("-r 32000 -c 2");
    expect(Buffer.concat([exported(box), exported(box)]).equals(box.read("heard.raw"))).toBe(true);
  });

  test("with no device, says so in one line", () => {
    const box = machine({ "a.brstm": song });
    expect(box.run(["play", "a.brstm", "a.brstm"], { env: box.env })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^no sound device[^\n]*\n$/),
    });
  });

  describe.runIf(isOnPath("script"))("on a terminal", () => {
    function onTerminal() {
      const box = machine({ "a.genh": shortLoop(), "b.genh": shortLoop() }, { aplay: "exec sleep 100" });
      const line = `stty -g > before; sh -c 'echo $$ > pid; PATH="${box.env.PATH}" exec "$0" "$@"' "${process.execPath}" "${CLI}" play -f 60 a.genh b.genh; stty -g > after`;
      const child = spawn("script", ["-qec", line, "/dev/null"], {
        cwd: box.folder,
        env: { ...process.env, ...box.env, PATH: process.env.PATH, SHELL: "/bin/sh" },
      });
      onTestFinished(() => void child.kill("SIGKILL"));
      let screen = "";
      child.stdout.on("data", (text) => {
        screen += text;
      });
      const closed = new Promise((done) => child.on("close", done));
      return {
        box,
        async press(keys, pattern) {
          screen = "";
          child.stdin.write(keys);
          await vi.waitFor(() => expect(screen).toMatch(pattern), { timeout: 30_000 });
        },
        async expectRestored() {
          await closed;
          expect(box.read("after")).toEqual(box.read("before"));
          expect(screen).toContain("\x1b[?25h");
        },
      };
    }

    test("the keys pause, seek, loop for ever, change track and quit", async () => {
      const { press, expectRestored } = onTerminal();
      await press("", /playing {2}0:0\d \/ 1:00 {2}loop \d+ {2}a\.genh/);
      await press(" ", /paused/);
      await press("\x1b[C".repeat(6), /paused +0:3\d/);
      await press("l", /0:3\d \/ for ever/);
      await press("n", /playing.*b\.genh/);
      await press("p", /playing.*a\.genh/);
      await press("q", /\?25h/);
      await expectRestored();
    });

    test.each(["Ctrl-C", "SIGTERM"])("%s restores the terminal", async (ending) => {
      const { box, press, expectRestored } = onTerminal();
      await press("", /playing/);
      if (ending === "SIGTERM") process.kill(Number(readFileSync(box.path("pid"), "utf8")), ending);
      else await press("\x03", /\?25h/);
      await expectRestored();
    });
  });
});
