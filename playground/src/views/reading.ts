// What stands under a tree: its glosses, its meaning and its weight.

import { type Child, h } from "../dom";
import type { Drawn, Tree } from "../engine/jobs";
import type { Workbench } from "../workbench";
import { placeLink } from "./diagnostic";
import { inline } from "./markdown";

/** Each word over its gloss. An entry of several words is one column. */
function interlinear(tree: Tree, words: string[]): HTMLElement | undefined {
  const glossed = tree.nodes.filter((node) => node.gloss !== undefined);
  if (glossed.length === 0) return undefined;
  const columns = words.map((word, at) => {
    const node = glossed.find((it) => it.yield.includes(at));
    if (node && node.yield[0] !== at) return undefined;
    return h("span", {}, h("i", {}, node?.segmented ?? word), h("span", {}, node?.gloss ?? word));
  });
  return h("div", { class: "interlinear" }, columns);
}

/** A parse without a meaning is only worth a remark if the grammar `usesMeanings`. */
export function reading(
  tree: Tree,
  words: string[],
  drawn: Drawn,
  usesMeanings: boolean,
  workbench: Workbench,
): Child {
  const row = (title: string, content: Child): Child => content && [h("dt", {}, title), h("dd", {}, content)];
  const place = drawn.noMeaning?.marks[0]?.place;
  const noMeaning = usesMeanings &&
    drawn.noMeaning && [inline(drawn.noMeaning.message), " ", place && placeLink(place, workbench)];
  const broken = drawn.broken.map((it) =>
    h("p", {}, `× ${it.factor}: ${it.message} `, placeLink(it.place, workbench)),
  );
  const rows = [
    row("Glosses", interlinear(tree, words)),
    row("Meaning", tree.meaning === null ? noMeaning : h("code", { class: "meaning" }, tree.meaning)),
    row("Weight", drawn.weight !== null && [h("p", {}, drawn.weight), broken]),
  ];
  return rows.some(Boolean) && h("dl", { class: "facts" }, rows);
}
