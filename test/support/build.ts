import { execFileSync } from "node:child_process";

/** The tests of the command line run what the build makes. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
}
