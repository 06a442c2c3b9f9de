import { join } from "node:path";
import { loadProgram } from "./program.ts";

loadProgram(join(__dirname, "cli")).main(process.argv.slice(2));
