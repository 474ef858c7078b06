// Calls the functions of a worker, one at a time. A worker that crashes or does not answer is replaced.

import type { Operations, Reply, Request } from "./serve.js";

/** How long a request may run once nobody wants its result. Starting a new worker costs less than waiting on. */
const MAX_STALE_MS = 1_500;

interface Job extends Request {
  resolve(value: unknown): void;
  reject(error: Error): void;
  isStale: boolean;
  hasCrashed: boolean;
}

type Argument<Served extends Operations, Name extends keyof Served> = Parameters<Served[Name]>[0];
type Result<Served extends Operations, Name extends keyof Served> = Awaited<ReturnType<Served[Name]>>;

export class WorkerClient<Served extends Operations> {
  readonly #script: URL;
  readonly #name: string;
  readonly #maxSeconds: number;
  #worker: Worker | undefined;
  #isReady = false;
  #waiting: Job[] = [];
  #running: Job | undefined;
  #startTime = 0;
  #watchdog: ReturnType<typeof setTimeout> | undefined;

  /** The worker starts with the first request. One that takes over `maxSeconds` fails. */
  constructor(script: URL, name: string, maxSeconds: number) {
    this.#script = script;
    this.#name = name;
    this.#maxSeconds = maxSeconds;
  }

  /** Runs after the requests before it. */
  call<Name extends keyof Served & string>(name: Name, argument: Argument<Served, Name>) {
    return new Promise<Result<Served, Name>>((resolve, reject) => {
      this.#waiting.push({ name, argument, resolve, reject, isStale: false, hasCrashed: false });
      this.#runNext();
    });
  }

  /** Takes the place of every earlier request. It gives undefined if a later one takes its place in turn. */
  callLatest<Name extends keyof Served & string>(
    name: Name,
    argument: Argument<Served, Name>,
  ): Promise<Result<Served, Name> | undefined> {
    this.cancel();
    return this.call(name, argument);
  }

  /** Ends every request with undefined, so it is only for a client that is used through {@link callLatest}. */
  cancel(): void {
    for (const job of this.#waiting.splice(0)) {
      job.resolve(undefined);
    }
    if (this.#running) {
      this.#running.isStale = true;
      this.#running.resolve(undefined);
      this.#setWatchdog();
    }
  }

  #runNext(): void {
    const job = this.#running ? undefined : this.#waiting.shift();
    if (job) {
      this.#running = job;
      this.#worker ??= this.#start();
      this.#worker.postMessage({ name: job.name, argument: job.argument } satisfies Request);
      this.#startTime = performance.now();
      this.#setWatchdog();
    }
  }

  #start(): Worker {
    const worker = new Worker(this.#script, { type: "module", name: this.#name });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(data);
    worker.onmessageerror = () => this.#crash();
    worker.onerror = (event) => {
      event.preventDefault();
      this.#crash();
    };
    return worker;
  }

  #receive(reply: Reply): void {
    if ("isReady" in reply) {
      this.#isReady = true;
      this.#startTime = performance.now();
      this.#setWatchdog();
      return;
    }
    if ("error" in reply) {
      this.#running?.reject(new Error(reply.error));
    } else {
      this.#running?.resolve(reply.value);
    }
    this.#finish();
  }

  /** Loading is not timed, since a slow network is no fault and a failed one raises an error. */
  #setWatchdog(): void {
    clearTimeout(this.#watchdog);
    if (this.#running && this.#isReady) {
      const limit = this.#running.isStale ? MAX_STALE_MS : this.#maxSeconds * 1_000;
      const giveUp = () => {
        this.#running?.reject(new Error(`it took more than ${this.#maxSeconds} seconds, and was stopped`));
        this.#replaceWorker();
      };
      this.#watchdog = setTimeout(giveUp, this.#startTime + limit - performance.now());
    }
  }

  /** A request gets one more try, on a new worker. */
  #crash(): void {
    const job = this.#running;
    if (job && !job.isStale && !job.hasCrashed) {
      job.hasCrashed = true;
      this.#waiting.unshift(job);
    } else {
      job?.reject(new Error("its worker crashed or could not be loaded; reload the page"));
    }
    this.#replaceWorker();
  }

  #replaceWorker(): void {
    if (this.#worker) {
      Object.assign(this.#worker, { onmessage: null, onmessageerror: null, onerror: null });
      this.#worker.terminate();
    }
    this.#worker = undefined;
    this.#isReady = false;
    this.#finish();
  }

  #finish(): void {
    clearTimeout(this.#watchdog);
    this.#running = undefined;
    this.#runNext();
  }
}
