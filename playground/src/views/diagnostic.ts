// A diagnostic with its lines of the grammar, its help and its repairs.

import { type Child, h } from "../dom";
import type { Diagnostic, Line, Place } from "../engine/jobs";
import { type Grammar, fileOf } from "../project/project";
import { button } from "../widgets";
import type { Workbench } from "../workbench";
import { inline } from "./markdown";

/** How many characters of a line are shown on each side of a place. */
const CONTEXT = 80;

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `file:line`, which leads there. */
export function placeLink(where: Line | Place, workbench: Workbench): HTMLElement {
  return button(`${where.file}:${where.line}`, () => workbench.emit("reveal", where), "link place");
}

/** The first line of a place, with the place marked. */
function excerpt({ file, from, to }: Place, grammar: Grammar): HTMLElement {
  const text = fileOf(grammar, file)?.text ?? "";
  const start = Math.max(0, from - CONTEXT);
  const before = text.slice(start, from).split("\n").at(-1) ?? "";
  const rest = text.slice(from, Math.min(to, from + 2 * CONTEXT) + CONTEXT).split("\n")[0] ?? "";
  const isCut = before.length === CONTEXT && start > 0;
  return h(
    "pre",
    {},
    isCut && "…",
    before.trimStart(),
    h("mark", {}, rest.slice(0, to - from)),
    rest.slice(to - from),
  );
}

/** The library's help may name an option that the page lacks, so it says where that is to be had. */
function withFlags(line: string): string {
  return line.replace(
    /the option `(\w+)`/g,
    (_, name: string) => `the command's \`--${name.replaceAll("_", "-")}\``,
  );
}

export function helpView({ help }: Diagnostic): Child {
  return help.map((line) => h("p", { class: "help" }, inline(withFlags(line))));
}

/** `grammar` has the texts that it was found in. With a `workbench`, its places and repairs can be used. */
export function diagnosticView(
  diagnostic: Diagnostic,
  grammar: Grammar,
  workbench?: Workbench,
  extra?: Child,
): HTMLElement {
  const marks = diagnostic.marks.map(({ place, message }) => {
    const where = workbench
      ? placeLink(place, workbench)
      : h("span", { class: "place" }, `line ${place.line}`);
    return h("div", { class: "mark" }, excerpt(place, grammar), h("p", {}, where, " ", inline(message)));
  });
  const repairs =
    workbench &&
    diagnostic.fixes.map((fix) => {
      return button(
        h("span", {}, inline(capitalised(fix.title))),
        () => workbench.repair(fix, grammar),
        "outlined",
      );
    });
  return h(
    "article",
    { class: `diagnostic ${diagnostic.severity}` },
    h("header", {}, h("h3", {}, inline(diagnostic.message)), extra),
    marks,
    !!repairs?.length && h("div", { class: "repairs" }, repairs),
    helpView(diagnostic),
  );
}
