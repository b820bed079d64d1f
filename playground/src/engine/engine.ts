// Gives jobs to a worker one at a time, and replaces the worker if it crashes or must be stopped.

import wasmUrl from "../../bindings/pkg/gidlp_bg.wasm?url";
import type { Diagnostic, FromWorker, Input, Jobs, Output, ToWorker } from "./jobs";

/**
 * A job that is no longer wanted may run on for this many milliseconds. Most end sooner than a new
 * worker would have compiled the grammar.
 */
const PATIENCE = 250;

/** The user's text allows no answer: the grammar has mistakes, or the job has met a limit. */
export class Refusal extends Error {
  constructor(
    readonly diagnostics: Diagnostic[],
    readonly areMistakes: boolean,
  ) {
    super(diagnostics[0]?.message);
  }
}

/** The library could not be loaded, or its worker died. */
export class Crash extends Error {}

export type Ask = <J extends keyof Jobs>(job: J, input: Input<J>) => Promise<Output<J>>;

let compiled: Promise<WebAssembly.Module> | undefined;

/** The module is compiled once for all workers. If that fails, the next job tries again. */
function library(): Promise<WebAssembly.Module> {
  const compile = async (): Promise<WebAssembly.Module> => {
    const response = await fetch(wasmUrl);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // Only a response of the right type can be compiled as it arrives, and some servers give none.
    if (response.headers.get("Content-Type") === "application/wasm")
      return WebAssembly.compileStreaming(response);
    return WebAssembly.compile(await response.arrayBuffer());
  };
  return (compiled ??= compile().catch((error: unknown) => {
    compiled = undefined;
    throw new Crash(`gidlp could not be loaded (${error}).`);
  }));
}

export class Engine {
  private worker: Worker | undefined;
  /** Settles when every job that was asked for so far is over. */
  private idle: Promise<unknown> = Promise.resolve();

  /** Does a job after those before it. Once `signal` is aborted, the result is its reason. */
  async ask<J extends keyof Jobs>(job: J, input: Input<J>, signal?: AbortSignal): Promise<Output<J>> {
    const turn = this.idle.then(async () =>
      this.run({ module: await library(), job: { [job]: input } }, signal),
    );
    this.idle = turn.catch(() => {});
    const answer = await turn.finally(() => signal?.throwIfAborted());
    if ("crash" in answer)
      throw new Crash(`gidlp could not finish, because ${answer.crash}. It has been restarted.`);
    if ("Err" in answer) throw new Refusal(answer.Err.diagnostics, answer.Err.areMistakes);
    return answer.Ok as Output<J>;
  }

  private run(message: ToWorker, signal?: AbortSignal): Promise<FromWorker> {
    signal?.throwIfAborted();
    const worker = (this.worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }));
    return new Promise((resolve) => {
      const listening = new AbortController();
      const until = { signal: listening.signal };
      let timer: number | undefined;
      const end = (answer: FromWorker): void => {
        listening.abort();
        clearTimeout(timer);
        if ("crash" in answer) {
          worker.terminate();
          this.worker = undefined;
        }
        resolve(answer);
      };
      const stop = (): void => end({ crash: "it was stopped" });
      worker.addEventListener("message", (event: MessageEvent<FromWorker>) => end(event.data), until);
      worker.addEventListener("error", () => end({ crash: "its worker failed" }), until);
      signal?.addEventListener("abort", () => (timer = window.setTimeout(stop, PATIENCE)), until);
      worker.postMessage(message);
    });
  }
}

/** Work of which only the latest matters, such as the check after a keystroke. */
export class Latest {
  private current = new AbortController();

  constructor(private readonly engine: Engine) {}

  /** Gives up the work so far. Its jobs then fail with an error for which `isAbort` is true. */
  stop(): void {
    this.current.abort();
  }

  /** Gives up the work so far, and gives the function by which the new work asks. */
  start(): Ask {
    this.stop();
    const { signal } = (this.current = new AbortController());
    return (job, input) => this.engine.ask(job, input, signal);
  }
}

export function isAbort(error: unknown): boolean {
  return error instanceof DOMException && error.name === "AbortError";
}
