// Builds the playground into site/, a static folder with only relative addresses. It needs the package in dist/.

import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const folder = resolve(import.meta.dirname, "..");
const site = join(folder, "site");

rmSync(site, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: folder,
  entryPoints: {
    main: "playground/main.ts",
    "compiler-worker": "playground/compiler/worker.ts",
    "layout-worker": "playground/staff/worker.ts",
    style: "playground/style.css",
  },
  outdir: site,
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: ["es2022", "chrome111", "firefox121", "safari16.4"],
  loader: { ".abc": "text" },
  // Without the paths of tsconfig.json, `fife` is the built package, as it is for anyone who installs it.
  tsconfigRaw: {},
});

for (const name of ["index.html", "icon.svg"]) {
  copyFileSync(join(folder, "playground", name), join(site, name));
}
// The package looks for these beside the script that it is bundled into, and esbuild does not copy them.
for (const name of ["compiler.wasm", "player.wasm", "worklet.js"]) {
  copyFileSync(fileURLToPath(import.meta.resolve(`fife/${name}`)), join(site, name));
}

const bundled = Object.keys(metafile.inputs).flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
const licences = [
  licenceOf("fife", join(folder, "dist")),
  ...[...new Set(bundled)].sort().map((path) => licenceOf(path.replace("node_modules/", ""), join(folder, path))),
];
writeFileSync(join(site, "licences.txt"), licences.join("\n\n"));

/**
 * A heading, and the text of every licence file in a package's folder.
 * @param {string} name @param {string} packageFolder
 */
function licenceOf(name, packageFolder) {
  const files = readdirSync(packageFolder).filter((file) => /^licen[cs]e(?!.*\.js$)/i.test(file));
  if (files.length === 0) {
    throw new Error(`${name} is bundled, but has no licence file`);
  }
  const texts = files.map((file) => readFileSync(join(packageFolder, file), "utf8").trim());
  return [`${name}\n${"=".repeat(name.length)}`, ...texts].join("\n\n");
}
