// The parses of the sentence one at a time, or why it has none.

import { type Child, download, fill, h } from "../dom";
import type { Ask } from "../engine/engine";
import type { Drawing, Drawn, Parse, Query, SavedFormat, Tree } from "../engine/jobs";
import { stem, suiteOf } from "../project/project";
import { notify, report } from "../shell/notices";
import { type MenuItem, Tabs, button, iconButton, menu } from "../widgets";
import type { Workbench } from "../workbench";
import { diagnosticView } from "./diagnostic";
import { inspector } from "./inspector";
import { Panel, type PanelState } from "./panel";
import { Picture } from "./picture";
import { reading } from "./reading";
import { type SentenceBox, countText } from "./sentence";

const SAMPLES = 6;

const VERDICTS: Partial<Record<PanelState, string>> = {
  slow: "parsing…",
  stopped: "stopped",
  mistakes: "grammar has errors",
  failed: "no result",
};

type Option = "features" | "meanings" | "pieces";

export class TreesPanel extends Panel {
  private readonly drawing: Drawing = {
    index: 0,
    domains: false,
    features: false,
    meanings: false,
    pieces: false,
  };
  /** The parse in the picture. */
  private shown: { query: Query; parse: Parse; tree: Tree; hasNext: boolean } | undefined;
  /** A project that is opened without a sentence gets one that parses. */
  private wantsSentence = false;
  /** Whether the current run has counted the parses. Finding a reason or a tree may take longer. */
  private hasVerdict = false;

  private readonly picture = new Picture(
    (id) => this.inspect(id),
    (id) => this.goToRule(id),
  );
  private readonly previous = iconButton("left", "Previous parse", () => this.step(-1));
  private readonly next = iconButton("right", "Next parse", () => this.step(1));
  private readonly position = h("span", { class: "position", "aria-live": "polite" });
  private readonly stepper = h("div", { class: "stepper" }, this.previous, this.position, this.next);
  private readonly kinds = new Tabs<"constituents" | "domains">("Kind of tree", "segments", (kind) => {
    this.kinds.select(kind);
    this.picture.select(undefined);
    this.redraw({ domains: kind === "domains" });
  });
  private readonly options = {
    features: this.option("features", "Features"),
    meanings: this.option("meanings", "Meanings"),
    pieces: this.option("pieces", "Pieces"),
  };
  private readonly reading = h("div", { class: "reading" });
  private readonly inspector = h("div", { class: "inspector" });
  private readonly parses = h(
    "div",
    { class: "parses" },
    h(
      "div",
      { class: "toolbar" },
      this.stepper,
      this.kinds.element,
      h("div", { class: "options" }, Object.values(this.options)),
      menu("save", "Save", () => this.formats(), "labelled"),
    ),
    this.picture.element,
    h("div", { class: "details" }, this.inspector, this.reading),
  );

  constructor(
    workbench: Workbench,
    private readonly sentence: SentenceBox,
  ) {
    super(workbench, "Trees", "Parsing");
    this.kinds
      .setTabs([
        ["constituents", "Constituents"],
        ["domains", "Domains"],
      ])
      .select("constituents");
    workbench.on("opened", () => {
      this.wantsSentence = workbench.project.sentence === "";
      this.picture.fit();
    });
    sentence.input.addEventListener("input", () => (this.wantsSentence = false));
    workbench.on("sentence", () => {
      this.picture.select(undefined);
      this.redraw({ index: 0 });
    });
  }

  protected override setState(state: PanelState, ...message: Child[]): void {
    super.setState(state, message);
    const verdict = VERDICTS[state];
    if (verdict && !this.hasVerdict) this.sentence.show(verdict);
  }

  protected override async render(ask: Ask): Promise<void> {
    const { project } = this.workbench;
    const query = { project, sentence: project.sentence };
    this.hasVerdict = false;
    if (query.sentence.trim() === "") return this.suggest(ask);
    const parse = await ask("parse", query);
    this.hasVerdict = true;
    this.sentence.showParse(parse);
    if (parse.count === "0") return this.explain(ask, query, parse);
    let drawn = await ask("draw", { ...query, drawing: this.drawing });
    if (!drawn) {
      // An edit of the grammar has left fewer parses.
      this.drawing.index = 0;
      drawn = await ask("draw", { ...query, drawing: this.drawing });
    }
    if (drawn) this.show(query, parse, drawn);
    else
      fill(
        this.body,
        h("p", { class: "empty" }, "Each parse of this sentence has a cycle, so none can be drawn."),
      );
  }

  private async suggest(ask: Ask): Promise<void> {
    const { project } = this.workbench;
    this.sentence.show("");
    const samples = await ask("samples", { project, suite: suiteOf(project) ?? null, most: SAMPLES });
    const first = this.wantsSentence && (samples.find((it) => it.split(" ").length > 2) ?? samples[0]);
    this.wantsSentence = false;
    // The sentence is set once this run is over, since that starts the next.
    if (first) setTimeout(() => this.workbench.project === project && this.workbench.setSentence(first));
    const sample = (text: string): HTMLElement =>
      button(text, () => this.workbench.setSentence(text), "outlined");
    const invitation =
      samples.length > 0 ? "Type a sentence above, or try one of these." : "Type a sentence above.";
    fill(
      this.body,
      !first &&
        h(
          "div",
          { class: "empty" },
          h("p", {}, invitation),
          h("div", { class: "samples" }, samples.map(sample)),
        ),
    );
  }

  private async explain(ask: Ask, query: Query, { words }: Parse): Promise<void> {
    const why = await ask("why", query);
    const word = (text: string, at: number): Child => [
      h(why?.words.includes(at) ? "mark" : "span", {}, text),
      " ",
    ];
    const reasons = why?.reasons.map((reason) => diagnosticView(reason, query.project, this.workbench));
    const starred = h("p", { class: "starred", dir: "auto" }, "* ", words.map(word));
    fill(this.body, h("div", { class: "stack padded why" }, starred, reasons));
  }

  private show(query: Query, parse: Parse, drawn: Drawn): void {
    const tree = JSON.parse(drawn.json) as Tree;
    this.shown = { query, parse, tree, hasNext: drawn.hasNext };
    if (!this.parses.isConnected) fill(this.body, this.parses);
    this.stepper.hidden = parse.count === "1";
    this.position.textContent = `${this.drawing.index + 1} of ${countText(parse.count)}`;
    // A disabled button would lose the focus.
    this.previous.ariaDisabled = `${this.drawing.index === 0}`;
    this.next.ariaDisabled = `${!drawn.hasNext}`;
    const usesMeanings = query.project.files.some((file) => /\bmeans\s*\{/.test(file.text));
    this.options.meanings.hidden = !usesMeanings && !this.drawing.meanings;
    this.options.pieces.hidden = !tree.nodes.some((node) => node.pieces) && !this.drawing.pieces;
    fill(this.reading, reading(tree, parse.words, drawn, usesMeanings, this.workbench));
    this.picture.show(drawn.svg, tree, parse.words);
  }

  private option(name: Option, label: string): HTMLElement {
    const box = h("input", { type: "checkbox", onchange: () => this.redraw({ [name]: box.checked }) });
    return h("label", { class: "check" }, box, label);
  }

  private redraw(change: Partial<Drawing>): void {
    Object.assign(this.drawing, change);
    this.invalidate();
  }

  private step(by: -1 | 1): void {
    if (by < 0 ? this.drawing.index === 0 : !this.shown?.hasNext) return;
    this.picture.select(undefined);
    this.redraw({ index: this.drawing.index + by });
  }

  private inspect(id: number | undefined): void {
    const node = id === undefined ? undefined : this.shown?.tree.nodes[id];
    const close = (): void => this.picture.select(undefined);
    fill(
      this.inspector,
      node && this.shown && inspector(node, this.shown.tree, this.shown.parse.words, this.workbench, close),
    );
  }

  private goToRule(id: number): void {
    const source = this.shown?.tree.nodes[id]?.source;
    if (source) this.workbench.emit("reveal", source);
  }

  private formats(): (MenuItem | false)[] {
    const save = async (format: SavedFormat, ending: string): Promise<void> => {
      if (!this.shown) return;
      const { query } = this.shown;
      const { text, note } = await this.engine.ask("save", { ...query, drawing: this.drawing, format });
      download(stem(query.project.main) + ending, text);
      if (note) notify("save", "note", note);
    };
    const hasGlosses = this.shown?.tree.nodes.some((node) => node.gloss) ?? false;
    return [
      ["Tree as SVG", () => void save("svg", "-tree.svg").catch(report)],
      ["Tree as LaTeX", () => void save("latex", "-tree.tex").catch(report)],
      hasGlosses && ["Glosses as LaTeX", () => void save("gb4e", "-glosses.tex").catch(report)],
    ];
  }
}
