import { join } from "node:path";
import { loadProgram } from "./program.ts";

loadProgram(join(__dirname, "cli"), process.argv[2]).main(process.argv.slice(2));
