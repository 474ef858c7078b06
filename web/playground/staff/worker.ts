// The entry point of the worker that lays out the notation.

import { serve } from "../workers/serve.js";
import { layOut } from "./layout.js";

const operations = { layOut };

export type LayoutOperations = typeof operations;

serve(operations);
