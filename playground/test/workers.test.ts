// A parse that takes long, and a worker that dies.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Site, fragment } from "./page.js";

const site = new Site();
before(() => site.start());
after(() => site.stop());

// With no bound on gaps, each set of words is a phrase. These take tens of seconds and of megabytes,
// but are few enough not to be refused at once.
const LINK = fragment({ "g.gidlp": 'start(s)\ns -> s, s\ns -> "a"' }, "a a");
const LONG = "a ".repeat(18);

test("a long parse can be stopped, and the editor answers meanwhile", () =>
  site.visit(LINK, async (it) => {
    await it.settled();
    await it.sentence.fill(LONG);
    await it.append("s -> nothing");
    await it.page.locator(".problems summary", { hasText: "warning" }).waitFor();
    await it.page.locator(".verdict", { hasText: "parsing…" }).waitFor();
    await it.button("Stop").click();
    assert.equal(await it.verdict(), "stopped");
    await it.sentence.fill("a");
    assert.equal(await it.verdict(), "1 parse");
  }));

test("a new sentence ends the worker of a long parse", () =>
  site.visit(LINK, async (it) => {
    await it.settled();
    const closed = Promise.any(it.page.workers().map((worker) => worker.waitForEvent("close")));
    await it.sentence.fill(LONG);
    await it.button("Stop").waitFor();
    await it.sentence.fill("a");
    await closed;
    assert.equal(await it.verdict(), "1 parse");
  }));

test("a sentence past a limit gets the library's message", () =>
  site.visit(LINK, async (it) => {
    await it.sentence.fill("a ".repeat(2000));
    assert.equal(await it.verdict(), "no result");
    assert.match(await it.text(".panel-status .diagnostic"), /1,?024/);
    await it.sentence.fill("a ".repeat(200));
    assert.match(await it.text(".panel-status .help"), /the command's --max-edges/);
  }));

test("a worker that runs out of memory is replaced, with a message", async () => {
  // A page of WebAssembly's memory has 64 KiB, so this is 16 MiB.
  const small = await new Site().start("--js-flags=--wasm-max-mem-pages=256");
  const use = small.visit(LINK, async (it) => {
    await it.sentence.fill(LONG);
    assert.match(await it.text(".panel-status"), /ran out of memory/);
    await it.sentence.fill("a");
    assert.equal(await it.verdict(), "1 parse");
  });
  await use.finally(() => small.stop());
});

test("a worker that throws is replaced, and the job can be tried again", () =>
  site.visit(LINK, async (it) => {
    await it.settled();
    const sabotage = (): void => {
      JSON.parse = () => {
        throw new Error("panicked at src/lib.rs");
      };
    };
    await Promise.all(it.page.workers().map((worker) => worker.evaluate(sabotage)));
    await it.sentence.fill("a");
    assert.match(await it.text(".panel-status"), /panicked at src\/lib\.rs/);
    await it.button("Try again").click();
    assert.equal(await it.verdict(), "1 parse");
  }));

test("a library that fails to load is reported, and can be loaded again", () =>
  site.visit("", async (it) => {
    await it.page.route("**/*.wasm", (route) => route.fulfill({ status: 503 }));
    await it.page.reload();
    await it.notice("could not be loaded");
    assert.equal(await it.text(".problems summary"), "Not checked");
    await it.page.unrouteAll();
    await it.button("Try again").click();
    assert.equal(await it.verdict(), "1 parse");
  }));
