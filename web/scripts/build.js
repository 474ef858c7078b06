// Builds the package into dist/. With --js-only, it keeps the WebAssembly that is there.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { buildWasm } from "./wasm.js";

const folder = resolve(import.meta.dirname, "..");
mkdirSync(join(folder, "dist"), { recursive: true });
if (!process.argv.includes("--js-only")) {
  buildWasm(folder);
}

// Each file stands alone, so that a bundler can copy the worklet as it copies an image.
await build({
  absWorkingDir: folder,
  entryPoints: { index: "src/index.ts", player: "src/player/index.ts", worklet: "src/player/worklet.ts" },
  outdir: "dist",
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
});
const tsc = join(folder, "node_modules/typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--project", "src"], { cwd: folder, stdio: ["ignore", 2, 2] });
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) {
  copyFileSync(join(folder, "..", licence), join(folder, "dist", licence));
}
