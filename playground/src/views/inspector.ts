// One node of a tree: its words, its rule, its features and its pieces.

import { type Child, h } from "../dom";
import type { Tree, TreeNode } from "../engine/jobs";
import { iconButton } from "../widgets";
import type { Workbench } from "../workbench";
import { placeLink } from "./diagnostic";
import { matrix } from "./matrix";

const KINDS: Record<string, string> = {
  entry: "Entry",
  "word-rule": "Word rule",
  pattern: "Pattern",
};

export function inspector(
  node: TreeNode,
  tree: Tree,
  words: string[],
  workbench: Workbench,
  close: () => void,
): Child {
  const hasGapBefore = (position: number, at: number): boolean =>
    at > 0 && node.yield[at - 1] !== position - 1;
  const phrase = node.yield
    .map((position, at) => (hasGapBefore(position, at) ? "… " : "") + words[position])
    .join(" ");
  const hasFeatures = Object.keys(tree.values[node.value]?.features ?? {}).length > 0;
  const pieces = node.pieces?.map(({ text, category, source }) =>
    h(
      "p",
      {},
      h("i", {}, text || "Ø"),
      " ",
      category && h("code", {}, category),
      " ",
      source && placeLink(source, workbench),
    ),
  );
  return [
    h(
      "header",
      {},
      h("h3", {}, node.name),
      h("i", { dir: "auto" }, phrase || "ε"),
      node.source && placeLink(node.source, workbench),
      iconButton("close", "Close", close),
    ),
    h(
      "dl",
      { class: "facts" },
      hasFeatures && [
        h("dt", {}, "Features"),
        h("dd", { class: "features" }, matrix(tree.values, node.value)),
      ],
      node.rule && [h("dt", {}, KINDS[node.kind] ?? "Rule"), h("dd", {}, h("pre", {}, node.rule))],
      pieces && [h("dt", {}, "Pieces"), h("dd", {}, pieces)],
    ),
  ];
}
