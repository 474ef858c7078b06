// The entry point of the compiler's workers.

import { cycles, type Device, init } from "fife";
import { serve } from "../workers/serve.js";
import { build, listPresets } from "./build.js";
import { audition, exportTune, notate, readFile } from "./tasks.js";

const operations = {
  build,
  listPresets,
  audition,
  exportTune,
  notate,
  readFile,
  cycles: ({ blob, device }: { blob: Uint8Array; device: Device }) => cycles(blob, device),
};

export type CompilerOperations = typeof operations;

serve(operations, init());
