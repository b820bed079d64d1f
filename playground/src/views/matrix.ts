// A category as an attribute-value matrix.

import { type Child, h } from "../dom";
import type { Value } from "../engine/jobs";
import { button } from "../widgets";

/** Matrices deeper than this are folded until they are asked for. A sign of HPSG has hundreds of values. */
const OPEN_DEPTH = 4;

/** A number for each structure or unknown value that `root` reaches by two paths. */
function sharedValues(values: Value[], root: number): Map<number, number> {
  const [seen, tags] = [new Set([root]), new Map<number, number>()];
  for (const id of seen) {
    for (const part of Object.values(values[id]?.features ?? {})) {
      const isAtom = values[part]?.type !== null && Object.keys(values[part]?.features ?? {}).length === 0;
      if (seen.has(part) && !isAtom && !tags.has(part)) tags.set(part, tags.size + 1);
      seen.add(part);
    }
  }
  return tags;
}

export function matrix(values: Value[], root: number): Child {
  const tags = sharedValues(values, root);
  const written = new Set<number>();

  const write = (id: number, depth: number): Child => {
    const tag = tags.has(id) && h("span", { class: "tag" }, `${tags.get(id)}`);
    const value = values[id];
    if (!value || (tag && written.has(id))) return tag;
    written.add(id);
    if (Object.keys(value.features).length === 0)
      return [tag, value.type === "nil" ? "⟨⟩" : (value.type ?? (!tag && "_"))];
    if (depth < OPEN_DEPTH) return [tag, structure(value, depth)];
    const unfold = (): void => {
      const opened = h("span", { class: "value", tabindex: -1 }, structure(value, 0));
      folded.replaceWith(opened);
      opened.focus();
    };
    const folded = button(`${value.type ?? ""}[…]`, unfold, "link");
    return [tag, folded];
  };

  const structure = (value: Value, depth: number): Child => {
    if (value.type === "cons" && "first" in value.features) return list(value, depth);
    const entries = Object.entries(value.features);
    if (entries.every(([feature], at) => feature === `${at + 1}`)) {
      return [
        `${value.type ?? "_"}(`,
        entries.map(([, id], at) => [at > 0 && ", ", write(id, depth + 1)]),
        ")",
      ];
    }
    const rows = entries.map(([feature, id]) => [
      h("span", { class: "token-feature" }, feature),
      h("span", { class: "value" }, write(id, depth + 1)),
    ]);
    return h("span", { class: "matrix" }, value.type && h("i", {}, value.type), rows);
  };

  /** A list may be long, so its members are found by a loop. */
  const list = (value: Value, depth: number): Child => {
    const members: Child[] = [];
    for (let cell = value; ;) {
      const { first, rest } = cell.features;
      members.push(first === undefined ? "_" : write(first, depth + 1));
      const next = rest === undefined ? undefined : values[rest];
      if (next?.type === "nil") break;
      if (rest === undefined || next?.type !== "cons" || tags.has(rest)) {
        members.push(" | ", rest === undefined ? "_" : write(rest, depth + 1));
        break;
      }
      members.push(", ");
      cell = next;
    }
    return ["⟨", members, "⟩"];
  };

  return h("span", { class: "value" }, write(root, 0));
}
