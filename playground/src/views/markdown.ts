// The little Markdown that the library's messages and hovers have, as elements.

import { type Child, h } from "../dom";

/** Text in which backquotes mark code. */
export function inline(text: string): Child {
  const parts = text.split(/(?<!`)(`+)(?!`)(.+?)(?<!`)\1(?!`)/);
  const code = (part: string): HTMLElement => h("code", {}, part.replace(/^ (.*) $/, "$1"));
  return parts.map((part, at) => (at % 3 === 0 ? part : at % 3 === 2 && code(part)));
}

function block(text: string): Child {
  if (text === "---") return h("hr");
  if (!text.startsWith("- ")) return h("p", {}, inline(text.replaceAll("\n", " ")));
  return h(
    "ul",
    {},
    text
      .slice(2)
      .split("\n- ")
      .map((item) => h("li", {}, inline(item))),
  );
}

/** Paragraphs, lists, rules and fenced code. */
export function markdown(text: string): Child {
  const blocks = (part: string): Child =>
    part.split(/\n{2,}/).map((it) => it.trim() !== "" && block(it.trim()));
  return text.split(/^```\w*$/m).map((part, at) => (at % 2 === 0 ? blocks(part) : h("pre", {}, part.trim())));
}
