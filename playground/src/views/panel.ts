// What all views of results share: a worker, a way to stop it, and a place to say why there is no result.

import { type Child, counted, fill, h } from "../dom";
import { type Ask, Engine, Latest, Refusal, isAbort } from "../engine/engine";
import { button } from "../widgets";
import type { Workbench } from "../workbench";
import { diagnosticView, placeLink } from "./diagnostic";
import { inline } from "./markdown";

/** Work that ends within this many milliseconds shows no sign of having run. */
const BLINK = 300;

/** `slow` is like `running`, once the user has had to wait. */
export type PanelState = "idle" | "running" | "slow" | "done" | "stopped" | "mistakes" | "failed";

export abstract class Panel {
  readonly element: HTMLElement;
  protected readonly body = h("div", { class: "panel-body" });
  protected readonly engine = new Engine();
  private readonly status = h("div", { class: "panel-status", role: "status" });
  private readonly latest = new Latest(this.engine);
  private timer: number | undefined;
  private isWanted = false;
  private isCurrent = false;

  constructor(
    protected readonly workbench: Workbench,
    readonly title: string,
    private readonly doing: string,
  ) {
    this.element = h(
      "div",
      { class: "panel", role: "tabpanel", "aria-label": title },
      this.status,
      this.body,
    );
    workbench.on("opened", () => fill(this.body));
    workbench.on("grammar", () => this.invalidate());
  }

  /** Works out the result, and puts it into `body`. */
  protected abstract render(ask: Ask): Promise<void>;

  /** A panel that is not wanted does no work. */
  setWanted(isWanted: boolean): void {
    if (isWanted === this.isWanted) return;
    this.isWanted = isWanted;
    if (!this.isCurrent) this.invalidate();
  }

  protected invalidate(): void {
    this.isCurrent = false;
    this.latest.stop();
    if (this.isWanted) void this.run();
    else this.setState("idle");
  }

  protected setState(state: PanelState, ...message: Child[]): void {
    clearTimeout(this.timer);
    this.element.dataset.state = state;
    this.element.ariaBusy = `${state === "running" || state === "slow"}`;
    // While the user types, the last message stays until there is a new one, so that nothing flickers.
    if (state === "running") return;
    this.body.inert = state !== "done";
    this.body.hidden = state === "failed" || state === "stopped";
    fill(this.status, message);
  }

  private async run(): Promise<void> {
    const ask = this.latest.start();
    const { project } = this.workbench;
    const banner = (...content: Child[]): HTMLElement => h("div", { class: "banner" }, content);
    const again = button("Try again", () => this.invalidate(), "outlined");
    const stop = (): void => {
      this.latest.stop();
      this.setState("stopped", banner(h("p", {}, "Stopped."), again));
      again.focus();
    };
    const wait = (): void => {
      this.setState(
        "slow",
        banner(
          h("span", { class: "spinner" }),
          h("p", {}, `${this.doing}…`),
          button("Stop", stop, "outlined"),
        ),
      );
    };
    this.setState("running");
    this.timer = window.setTimeout(wait, BLINK);
    try {
      await this.render(ask);
      this.setState("done");
    } catch (error) {
      if (isAbort(error)) return;
      if (!(error instanceof Refusal)) {
        this.setState("failed", banner(h("p", {}, (error as Error).message), again));
      } else if (error.areMistakes) {
        const place = error.diagnostics[0]?.marks[0]?.place;
        const count = h("strong", {}, `The grammar has ${counted(error.diagnostics.length, "error")}. `);
        this.setState(
          "mistakes",
          banner(h("p", {}, count, place && placeLink(place, this.workbench), " ", inline(error.message))),
        );
      } else {
        this.setState(
          "failed",
          h(
            "div",
            { class: "stack padded" },
            error.diagnostics.map((it) => diagnosticView(it, project, this.workbench)),
          ),
        );
      }
    }
    this.isCurrent = true;
  }
}
