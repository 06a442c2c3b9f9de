import { workerData } from "node:worker_threads";
import { loadProgram } from "./program.ts";

// A task has the name of the command that defines it, and is served once that command has loaded.
loadProgram(__dirname, workerData.task).loadCommand(workerData.task);
