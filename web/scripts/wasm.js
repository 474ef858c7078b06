// Builds the two WebAssembly files, with whichever Rust on this system has the target's standard library.

import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";

const TARGET = "wasm32-unknown-unknown";
const CONDA_RUST = "1.96.0";
const CRATES = [
  { crate: "fife-web-player", profile: "small", file: "player.wasm" },
  { crate: "fife-web", profile: "release", file: "compiler.wasm" },
];

/**
 * What a command prints, or undefined if it fails or is missing.
 * @param {string} command @param {string[]} args
 */
function outputOf(command, ...args) {
  const result = spawnSync(command, args, { encoding: "utf8" });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/**
 * The command that stands for `cargo COMMAND --target wasm32-unknown-unknown`, and its extra environment.
 * @param {string} command
 * @returns {{ program: string, args: string[], env?: Record<string, string> }}
 */
function findToolchain(command) {
  const args = [command, "--target", TARGET];
  if (existsSync(outputOf("rustc", "--print", "target-libdir", "--target", TARGET) ?? "")) {
    return { program: "cargo", args };
  }
  const conda = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "fife-ci", `rust-wasm-${CONDA_RUST}`);
  const hasConda = () => existsSync(join(conda, "conda-meta/history")) && existsSync(join(conda, "bin/cargo"));
  if (!hasConda() && outputOf("micromamba", "--version")) {
    console.error(`This Rust lacks ${TARGET}, so Rust ${CONDA_RUST} is installed from conda-forge into ${conda}`);
    const packages = [`rust=${CONDA_RUST}`, `rust-std-${TARGET}=${CONDA_RUST}`];
    outputOf("micromamba", "create", "--quiet", "--yes", "--prefix", conda, "--channel", "conda-forge", ...packages);
  }
  if (hasConda()) {
    return {
      program: join(conda, "bin/cargo"),
      args,
      env: { PATH: [join(conda, "bin"), process.env.PATH].join(delimiter) },
    };
  }
  if (outputOf("dpkg-query", "--show", "cargo-web", "rust-web-src", "lld")) {
    const script = resolve(import.meta.dirname, "../../player/firmware/debian-cargo.sh");
    return { program: script, args: [TARGET, command], env: { BUILD_STD: "std,panic_abort" } };
  }
  console.error(`This needs Rust and its WebAssembly target. Install Rust, and run: rustup target add ${TARGET}`);
  return process.exit(1);
}

/**
 * Runs a cargo command for WebAssembly on each of the two crates. They are built apart, since together the
 * player would get the compiler's features, which link `std`.
 * @param {string} folder The package's folder.
 * @param {string} command @param {string[]} extra
 * @returns The folder that holds a folder of results for each profile.
 */
export function runCargo(folder, command, ...extra) {
  const targetFolder = resolve(folder, process.env.CARGO_TARGET_DIR ?? "target");
  const { program, args, env } = findToolchain(command);
  for (const { crate, profile } of CRATES) {
    const choice = ["--package", crate, "--profile", profile, "--locked", "--target-dir", targetFolder];
    const { status } = spawnSync(program, [...args, ...choice, ...extra], {
      cwd: folder,
      env: { ...process.env, ...env },
      // Standard output stays free for `npm pack`, which prints the name of the file there.
      stdio: ["ignore", process.stderr, process.stderr],
    });
    if (status !== 0) {
      process.exit(status ?? 1);
    }
  }
  return join(targetFolder, TARGET);
}

/** @param {string} folder The package's folder. The files go into its `dist/`. */
export function buildWasm(folder) {
  const built = runCargo(folder, "build");
  for (const { crate, profile, file } of CRATES) {
    copyFileSync(join(built, profile, `${crate.replaceAll("-", "_")}.wasm`), join(folder, "dist", file));
  }
}
