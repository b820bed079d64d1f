// Runs the library, one job for each message.

import init, { Session } from "../../bindings/pkg/gidlp";
import type { Answer, FromWorker, ToWorker } from "./jobs";

let session: Session | undefined;

/** Rust's strings cannot hold half of a surrogate pair. Its stand-in is as long, so offsets stay right. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}

async function answer({ module, job }: ToWorker): Promise<FromWorker> {
  try {
    await init({ module_or_path: module });
    session ??= new Session();
    return JSON.parse(session.run(JSON.stringify(job, wellFormed))) as Answer;
  } catch (error) {
    // A panic comes with its message. A failed allocation only traps, and so does a full stack.
    const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    return { crash: isTrap ? "it ran out of memory" : `${error}` };
  }
}

addEventListener("message", async (event: MessageEvent<ToWorker>) => postMessage(await answer(event.data)));
