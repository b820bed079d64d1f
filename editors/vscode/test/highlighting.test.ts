// Runs the TextMate grammar in the engine that VS Code uses.

import { deepEqual } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

const GRAMMAR = "syntaxes/gidlp.tmLanguage.json";
const engine = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new Registry({
  onigLib: loadWASM(engine).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: async () => parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR),
});

/** The pieces of `line` whose scope starts with `scope`. */
async function pieces(line: string, scope: string): Promise<string[]> {
  const grammar = await registry.loadGrammar("source.gidlp");
  return (grammar?.tokenizeLine(line, INITIAL).tokens ?? [])
    .filter((token) => token.scopes.at(-1)?.startsWith(scope))
    .map((token) => line.slice(token.startIndex, token.endIndex));
}

const CASES: [string, string, string[]][] = [
  ["N'->N', verb-fin_2, 3sg, कर्ता₁; 1 << 2", "entity.name", ["N'", "N'", "verb-fin", "3sg", "कर्ता"]],
  ["s -> a_2, b; 2 < 1", "constant.numeric", ["_2", "2", "1"]],
  ['n -> "#" | `%` # why', "comment", ["# why"]],
  ["type a < b", "keyword.control", ["type"]],
  ['n -> /#"\\/+/ | "a" |/b/ # why', "string.regexp", ['/#"\\/+/', "/b/"]],
  ['separators "-" | "="', "keyword.control", ["separators"]],
  ['spell "ā" as "a"', "keyword.control", ["spell", "as"]],
  ['table "n.csv" as table -> $form; gloss $english', "keyword.control", ["table", "gloss"]],
  ["sounds {", "keyword.control", ["sounds"]],
  ["hide vp, spell", "keyword.control", ["hide"]],
  ["s -> weight, a; 1 < 2 else 0.5, weight 1e-6", "keyword.control", ["else", "weight"]],
  ["s -> a; weight 0.25", "constant.numeric", ["0.25"]],
  ["s -> a; means {\\x'.all y.$1(x', n#1) -> -p}, 1 < a", "keyword", ["->", "means", "\\", "all", "->", "-", "<"]],
  ["s -> a; means {f($1, \"}\")} # why", "variable.parameter", ["$1"]],
  ["s -> a; means {f(n#1)} # why", "comment", ["# why"]],
  ['n[case: nom|acc] -> stem+ + "s"? + end', "keyword", ["|", "->", "+", "+", "?", "+"]],
  ["type prep [comps: <np>]; 0 ~ 1 else 0.25", "keyword.control", ["type", "else"]],
  ["v[+fin] second after np else 0.5, clitic second", "keyword.control", ["second", "after", "else", "second"]],
  ["stem[decl: second] => second after; second < a", "keyword.control", []],
  ["gaps 0 else 0.3", "constant.numeric", ["0", "0.3"]],
  ["stem -> /\\p{Lu}.*/; weight 0.1, means {$0}", "keyword.control", ["weight", "means"]],
  ["type -> a", "keyword.control", []],
  ["np[agr.num: ?n, +inv] => det", "variable.other", ["agr", "num", "?n", "inv"]],
];

for (const [line, scope, expected] of CASES) {
  test(`${scope} in ${line}`, async () => deepEqual(await pieces(line, scope), expected));
}
