// The size of the built page, and the time from a keystroke to its results. It fails if either is past its target.

import { readFileSync, readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { DIST, Site } from "./page.js";

const MOST_BYTES = 2_000_000;
const MOST_MILLISECONDS = 200;

const EDITS = 40;
const SENTENCE = "ich weiß dass der Mann das Buch liest";

function size(): number {
  const sizes = new Map<string, number>();
  for (const path of readdirSync(DIST, { recursive: true, encoding: "utf8" }).filter(extname)) {
    sizes.set(
      extname(path),
      (sizes.get(extname(path)) ?? 0) + gzipSync(readFileSync(join(DIST, path))).length,
    );
  }
  const total = [...sizes.values()].reduce((a, b) => a + b);
  for (const [kind, bytes] of [...sizes, ["all files", total] as const]) {
    console.log(`${kind}: ${(bytes / 1e6).toFixed(2)} MB in gzip`);
  }
  return total;
}

/** Runs in the page. It gives the time from the next keystroke until the check and the tree have been painted. */
function timeNextKey(): { time: Promise<number> } {
  const time = new Promise<number>((resolve) => {
    const watch = ({ timeStamp }: Event): void => {
      const observer = new MutationObserver(() => {
        if (document.querySelector('[aria-busy="true"]')) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
      });
      observer.observe(document.body, { subtree: true, attributeFilter: ["aria-busy"] });
    };
    addEventListener("keydown", watch, { once: true, capture: true });
  });
  return { time };
}

async function latency(): Promise<number> {
  const site = await new Site().start();
  const times: number[] = [];
  await site.visit("", async (it) => {
    await it.menu.selectOption("german/german");
    await it.sentence.fill(SENTENCE);
    await it.append('noun -> "X"');
    await it.page.keyboard.press("ArrowLeft");
    for (let edit = 0; edit < EDITS; edit++) {
      if ((await it.verdict()) !== "1 parse") throw new Error("the sentence must have its parse");
      const timer = await it.page.evaluateHandle(timeNextKey);
      await it.page.keyboard.press("x");
      times.push(await timer.evaluate(({ time }) => time));
    }
  });
  await site.stop();
  const sorted = times.toSorted((a, b) => a - b);
  const [median = NaN, slowest = NaN] = [sorted[EDITS / 2], sorted.at(-1)];
  console.log(
    `${EDITS} edits of the German grammar: median ${median.toFixed(0)} ms, slowest ${slowest.toFixed(0)} ms`,
  );
  return median;
}

const isMet = [size() <= MOST_BYTES, (await latency()) <= MOST_MILLISECONDS];
process.exitCode = isMet.every(Boolean) ? 0 : 1;
