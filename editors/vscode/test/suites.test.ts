import { deepEqual } from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { isSuite } from "../src/suites";

test("a .test file is a suite only beside its grammar", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "gidlp-"));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "latin.gidlp"), "");
  const names = ["latin.test", "select.test", "latin.text", "latin.gidlp"];
  deepEqual(
    names.filter((name) => isSuite(join(folder, name))),
    ["latin.test"],
  );
});
