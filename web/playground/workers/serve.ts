// A worker's side of `WorkerClient`.

/** A worker's functions by name. Each takes one argument. */
export type Operations = Record<string, (argument: never) => unknown>;

export interface Request {
  name: string;
  argument: unknown;
}

export type Reply = { isReady: true } | { value: unknown } | { error: string };

/** Answers requests with `operations`. `loading` is slow work that must not count against the first request. */
export function serve(operations: Operations, loading?: Promise<unknown>): void {
  const reply = (message: Reply) => postMessage(message);
  // A failure to load comes up again in each request, which reports it.
  const ready = Promise.allSettled([loading]).then(() => reply({ isReady: true }));
  addEventListener("message", async ({ data }: MessageEvent<Request>) => {
    await ready;
    try {
      reply({ value: await operations[data.name]?.(data.argument as never) });
    } catch (error) {
      reply({ error: error instanceof Error ? error.message : String(error) });
    }
  });
}
