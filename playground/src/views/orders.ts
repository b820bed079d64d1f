// The orders of the sentence's words that the grammar accepts.

import { counted, fill, h } from "../dom";
import type { Ask } from "../engine/engine";
import { button } from "../widgets";
import type { Workbench } from "../workbench";
import { capitalised, diagnosticView } from "./diagnostic";
import { inline } from "./markdown";
import { Panel } from "./panel";

const PAGE = 200;

export class OrdersPanel extends Panel {
  private most = PAGE;

  constructor(
    workbench: Workbench,
    private readonly parse: (sentence: string) => void,
  ) {
    super(workbench, "Orders", "Finding the orders");
    workbench.on("sentence", () => {
      this.most = PAGE;
      this.invalidate();
    });
  }

  protected override async render(ask: Ask): Promise<void> {
    const { project } = this.workbench;
    const { sentence } = project;
    const { orders, isComplete, limit, unknown } = await ask("orders", {
      project,
      sentence,
      most: this.most,
    });
    if (sentence.trim() === "") {
      fill(
        this.body,
        h(
          "p",
          { class: "empty" },
          "Type some words above, to see each order of them that the grammar accepts.",
        ),
      );
      return;
    }
    const count = orders.length > 0 ? counted(orders.length, "order") : "no order";
    const heading = isComplete
      ? `The grammar accepts ${count} of these words.`
      : orders.length > 0 && `These are the first ${count}.`;
    const rows = orders.map((order) => {
      const link = h(
        "button",
        { type: "button", class: "example", dir: "auto", onclick: () => this.parse(order.sentence) },
        order.sentence,
      );
      return h(
        "li",
        { "aria-current": order.sentence === sentence.trim() && "true" },
        link,
        order.weight && h("span", { class: "weight", title: "Weight" }, order.weight),
      );
    });
    const showMore = (): void => {
      this.most *= 2;
      this.invalidate();
    };
    fill(
      this.body,
      h(
        "div",
        { class: "stack padded" },
        heading && h("h2", {}, heading),
        unknown.map((complaint) => h("p", {}, inline(capitalised(complaint)))),
        limit && diagnosticView(limit, project, this.workbench),
        rows.length > 0 && h("ul", { class: "rows" }, rows),
        !isComplete && !limit && button("Show more", showMore, "outlined"),
      ),
    );
  }
}
