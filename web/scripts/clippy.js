// Lints the Rust of wasm/ for its own target.

import { resolve } from "node:path";
import { runCargo } from "./wasm.js";

runCargo(resolve(import.meta.dirname, ".."), "clippy", "--", "-D", "warnings");
