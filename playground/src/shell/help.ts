// The dialog with a summary of the notation and the keys.

import { h } from "../dom";
import { dialog } from "../widgets";

const NOTATION = [
  ["start(s)", "A sentence is an s."],
  ["s -> np, v", "A phrase and its daughters, in any order. They may interleave."],
  ['v -> "sleeps"', "A word."],
  ["s -> np, v; 1 < 2", "The first daughter comes before the second. With << it comes just before."],
  ["[np] -> det, n", "A domain: its words stand together."],
  ["np -> det?, adj*, n", "An optional daughter, and a repeated one."],
  ["s -> np[num: ?n], v[num: ?n]", "Features that agree."],
  ["s -> np, v; 1 < 2 else 0.3", "A preference. The other order weighs 0.3."],
  ["s -> np, v; means {$2($1)}", "A meaning."],
];

const KEYS = [
  ["Ctrl+Enter", "Go from the grammar to the sentence, and back."],
  ["Ctrl+Space", "Complete. Tab takes the first choice."],
  ["Ctrl+I", "Say what is at the cursor, as a hover does."],
  ["F12 or Ctrl+click", "Go to the definition."],
  ["F8", "Go to the next problem."],
  ["Ctrl+.", "Repair the problem at the cursor."],
  ["Shift+Alt+F", "Format the file."],
  ["Arrow keys in a tree", "Go to a node's mother, daughters and sisters. Enter goes to its rule."],
];

export function helpDialog(): void {
  const table = (tag: "code" | "kbd", rows: string[][]): HTMLElement =>
    h(
      "dl",
      { class: "summary" },
      rows.map(([term, text]) => [h("dt", {}, h(tag, {}, term)), h("dd", {}, text)]),
    );
  dialog(
    "The gidlp playground",
    h(
      "p",
      { tabindex: -1, autofocus: true },
      "gidlp parses with Generalized ID/LP grammars, which describe free word order and discontinuous constituents directly. It runs in your browser, and your text stays there.",
    ),
    h("h3", {}, "The notation"),
    table("code", NOTATION),
    h("h3", {}, "Keys"),
    table("kbd", KEYS),
    h("p", { class: "hint" }, "On a Mac, Cmd takes the place of Ctrl, except in Ctrl+Space."),
  );
}
