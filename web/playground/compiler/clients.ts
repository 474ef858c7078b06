// Three workers run the compiler, so that no other job stands between an edit and its sound.

import { WorkerClient } from "../workers/client.js";
import type { CompilerOperations } from "./worker.js";

const SCRIPT = new URL("./compiler-worker.js", import.meta.url);

/** Compiles each edit. */
export const editCompiler = new WorkerClient<CompilerOperations>(SCRIPT, "edits", 60);
/** Counts cycles, which renders the whole tune. */
export const cycleCounter = new WorkerClient<CompilerOperations>(SCRIPT, "cycles", 300);
/** Opens files, converts them and writes downloads. */
export const taskRunner = new WorkerClient<CompilerOperations>(SCRIPT, "tasks", 300);
