// The tabs of the results.

import { h } from "../dom";
import { isSuite } from "../project/project";
import { Tabs } from "../widgets";
import type { Workbench } from "../workbench";
import { CompiledPanel } from "./compiled";
import { OrdersPanel } from "./orders";
import type { SentenceBox } from "./sentence";
import { SuitePanel } from "./suite";
import { TreesPanel } from "./trees";

export function results(workbench: Workbench, sentence: SentenceBox): HTMLElement {
  const parse = (text: string): void => {
    workbench.setSentence(text);
    choose(trees.title);
    tabs.get(trees.title)?.focus();
  };
  const trees = new TreesPanel(workbench, sentence);
  const suite = new SuitePanel(workbench, parse);
  const panels = [trees, new OrdersPanel(workbench, parse), suite, new CompiledPanel(workbench)];

  let chosen = trees.title;
  const choose = (title: string): void => {
    chosen = title;
    tabs.select(title);
    for (const panel of panels) {
      panel.element.hidden = panel.title !== title;
      // The trees give the verdict on the sentence, and the suite gives the marks in its file.
      panel.setWanted(
        panel.title === title || panel === trees || (panel === suite && isSuite(workbench.file)),
      );
    }
  };
  const tabs = new Tabs<string>("Results", "tabs", choose).setTabs(panels.map(({ title }) => [title, title]));
  workbench.on("file", () => choose(chosen));

  const bar = h("div", { class: "bar" }, tabs.element);
  return h(
    "section",
    { class: "results", "aria-label": "Results" },
    bar,
    panels.map((panel) => panel.element),
  );
}
