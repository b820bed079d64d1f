// Other tools name their files `.test` too, so the extension alone does not make a file a suite.

import { existsSync } from "node:fs";

/** Whether `path` is a `.test` file with a grammar of the same name beside it. */
export function isSuite(path: string): boolean {
  return path.endsWith(".test") && existsSync(`${path.slice(0, -".test".length)}.gidlp`);
}
