// The field for the sentence, with the verdict on it.

import { VERBATIM, fill, h } from "../dom";
import type { Parse } from "../engine/jobs";
import type { Workbench } from "../workbench";
import { capitalised } from "./diagnostic";
import { inline } from "./markdown";

/** A count of parses. It may have hundreds of digits. */
export function countText(count: string): string {
  if (count === "inf") return "∞";
  if (count.length <= 9) return Number(count).toLocaleString("en");
  const exponent = `${count.length - 1}`.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit)));
  return `${count[0]}.${count[1]} × 10${exponent}`;
}

export class SentenceBox {
  readonly element: HTMLElement;
  readonly input = h("input", { id: "sentence", dir: "auto", placeholder: "Type a sentence", ...VERBATIM });
  private readonly verdict = h("output", { class: "verdict", for: "sentence" });
  private readonly changes = h("p", { class: "hint changes" });

  constructor(workbench: Workbench) {
    const box = h("div", { class: "sentence-box" }, this.input, this.verdict);
    this.element = h(
      "div",
      { class: "sentence" },
      h("label", { for: "sentence" }, "Sentence"),
      box,
      this.changes,
    );
    this.input.addEventListener("input", () => workbench.setSentence(this.input.value));
    workbench.on("sentence", () => {
      if (this.input.value !== workbench.project.sentence) this.input.value = workbench.project.sentence;
    });
  }

  showParse({ count, changes }: Parse): void {
    const text = count === "0" ? "no parse" : `${countText(count)} ${count === "1" ? "parse" : "parses"}`;
    this.show(text, count === "0" ? "rejected" : "accepted");
    this.verdict.title = count.length > 9 ? count : "";
    fill(this.changes, inline(capitalised(changes.join("; "))));
  }

  show(text: string, kind = ""): void {
    this.verdict.className = `verdict ${kind}`;
    this.verdict.textContent = text;
    this.verdict.title = "";
    fill(this.changes);
  }
}
