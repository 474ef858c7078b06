// Serves site/ to this computer only. The port is 8000, or the next free one, unless PORT gives it.

import { resolve } from "node:path";
import { context } from "esbuild";

const server = await context({});
const { port } = await server.serve({
  servedir: resolve(import.meta.dirname, "../site"),
  host: "127.0.0.1",
  ...(process.env.PORT && { port: Number(process.env.PORT) }),
});
console.log(`The playground is at http://127.0.0.1:${port}/`);
