// Puts the grammar beside the results. A narrow screen shows one of the two, under the sentence.

import { h } from "../dom";
import { recall, remember } from "../project/store";
import { Tabs } from "../widgets";

type Side = "grammar" | "results";

/** The border between the sides, which can be dragged or moved with the arrow keys. */
function splitter(main: HTMLElement): HTMLElement {
  let percent = 50;
  const move = (to: number): void => {
    percent = Math.min(75, Math.max(25, to));
    main.style.setProperty("--split", `${percent}%`);
    element.ariaValueNow = `${Math.round(percent)}`;
    remember("split", `${percent}`);
  };
  const element = h("div", {
    class: "splitter",
    role: "separator",
    tabindex: 0,
    "aria-label": "Width of the grammar",
    "aria-orientation": "vertical",
    onpointerdown: (event) => {
      event.preventDefault();
      element.setPointerCapture(event.pointerId);
    },
    onpointermove: (event) => {
      if (element.hasPointerCapture(event.pointerId)) move((100 * event.clientX) / main.clientWidth);
    },
    onkeydown: (event) => move(percent + ({ ArrowLeft: -5, ArrowRight: 5 }[event.key] ?? 0)),
  });
  move(Number(recall("split")) || percent);
  return element;
}

export class Layout {
  readonly element = h("main");
  private readonly sides = new Tabs<Side>("Side", "sides", (side) => this.show(side));

  constructor(grammar: HTMLElement, sentence: HTMLElement, results: HTMLElement) {
    this.sides.setTabs([
      ["grammar", "Grammar"],
      ["results", "Results"],
    ]);
    this.element.append(grammar, splitter(this.element), sentence, results, this.sides.element);
    this.show("results");
  }

  show(side: Side): void {
    this.element.dataset.side = side;
    this.sides.select(side);
  }
}
