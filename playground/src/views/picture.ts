// The library's SVG of a tree, in which a node can be chosen by pointer or by keyboard.

import { fill, h } from "../dom";
import type { Tree } from "../engine/jobs";
import { button, iconButton } from "../widgets";

/** In pixels for each point. A tree is fitted between these, and scrolls if it is still too large. */
const SMALLEST = 1;
const LARGEST = 2;

const ZOOM_STEP = 1.25;

export class Picture {
  readonly element: HTMLElement;
  private readonly canvas = h("div", { class: "canvas" });
  private svg: SVGSVGElement | undefined;
  private tree: Tree | undefined;
  private selected: number | undefined;
  /** It is undefined while the tree is fitted to the canvas. */
  private zoom: number | undefined;

  constructor(
    private readonly onSelect: (id: number | undefined) => void,
    private readonly onOpen: (id: number) => void,
  ) {
    const zoomBy = (factor: number): void => {
      this.zoom = Math.min(6, Math.max(0.1, (this.zoom ?? this.fittingScale()) * factor));
      this.resize();
    };
    const zoomer = h(
      "div",
      { class: "zoom" },
      iconButton("minus", "Zoom out", () => zoomBy(1 / ZOOM_STEP)),
      button("Fit", () => this.fit(0)),
      iconButton("plus", "Zoom in", () => zoomBy(ZOOM_STEP)),
    );
    const hint = h("p", { class: "hint" }, "Choose a node to see its features and its rule.");
    this.element = h("div", { class: "picture" }, this.canvas, h("footer", {}, hint, zoomer));
    this.canvas.addEventListener("click", (event) => this.select(idAt(event)));
    this.canvas.addEventListener("dblclick", (event) => this.open(idAt(event)));
    this.canvas.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => this.resize()).observe(this.canvas, { box: "border-box" });
  }

  /** Shows another tree. The node with the same id stays selected, so that an edit's effect on it can be seen. */
  show(source: string, tree: Tree, words: string[]): void {
    // The library escapes all text of the user's, and the page's security policy runs no inline script.
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").querySelector("svg") ?? undefined;
    svg?.querySelector("title")?.remove();
    svg?.setAttribute("role", "group");
    svg?.setAttribute("aria-label", "Tree");
    for (const group of svg?.querySelectorAll<SVGGElement>("g.node") ?? []) {
      const node = tree.nodes[Number(group.dataset.node)];
      group.classList.toggle(
        "split",
        node?.yield.some((position, at) => position - at !== node.yield[0]) ?? false,
      );
      group.setAttribute("role", "button");
      group.setAttribute(
        "aria-label",
        `${node?.name}: ${node?.yield
          .slice(0, 20)
          .map((at) => words[at])
          .join(" ")}`,
      );
    }
    [this.svg, this.tree] = [svg, tree];
    const { scrollTop } = this.canvas;
    const middle = this.middle();
    fill(this.canvas, svg);
    this.select(this.selected !== undefined && this.selected < tree.nodes.length ? this.selected : undefined);
    this.resize(middle);
    this.canvas.scrollTop = scrollTop;
  }

  /** Fits the tree to the canvas. With `smallest`, it gives up being legible to be whole. */
  fit(smallest?: number): void {
    const scale = smallest === undefined ? undefined : this.fittingScale(smallest);
    this.zoom = scale !== undefined && scale < SMALLEST ? scale : undefined;
    this.resize();
  }

  /** Selects a node, and lights up all that is under it. */
  select(id: number | undefined): void {
    this.selected = id;
    const under = new Set(id === undefined ? [] : [id]);
    for (const member of under) this.tree?.nodes[member]?.children.forEach((child) => under.add(child));
    for (const group of this.svg?.querySelectorAll<SVGGElement>("g[data-node]") ?? []) {
      const own = Number(group.dataset.node);
      group.classList.toggle("lit", under.has(own));
      if (!group.classList.contains("node")) continue;
      group.ariaPressed = `${own === id}`;
      group.tabIndex = own === (id ?? 0) ? 0 : -1;
    }
    this.onSelect(id);
  }

  private open(id: number | undefined): void {
    if (id !== undefined) this.onOpen(id);
  }

  private press(event: KeyboardEvent): void {
    const [id, nodes] = [idAt(event), this.tree?.nodes ?? []];
    if (id === undefined) return;
    const mother = nodes.find((node) => node.children.includes(id));
    const sister = (by: number): number | undefined => mother?.children[mother.children.indexOf(id) + by];
    const moves: Record<string, number | undefined> = {
      ArrowUp: mother?.id,
      ArrowDown: nodes[id]?.children[0],
      ArrowLeft: sister(-1),
      ArrowRight: sister(1),
      Enter: id,
      " ": id,
    };
    if (event.key === "Escape") return this.select(undefined);
    if (!(event.key in moves)) return;
    event.preventDefault();
    if (event.key === "Enter" && id === this.selected) return this.open(id);
    const to = moves[event.key] ?? id;
    this.select(to);
    this.svg?.querySelector<SVGGElement>(`g.node[data-node="${to}"]`)?.focus();
  }

  private fittingScale(smallest = SMALLEST): number {
    const { width, height } = this.svg?.viewBox.baseVal ?? { width: 1, height: 1 };
    const padding = 2 * parseFloat(getComputedStyle(this.canvas).paddingLeft) + 2;
    const fitting = Math.min(
      (this.canvas.offsetWidth - padding) / width,
      (this.canvas.offsetHeight - padding) / height,
    );
    return Math.min(LARGEST, Math.max(smallest, fitting));
  }

  /** The fraction of the picture's width that is at the middle of the canvas. */
  private middle(): number {
    const { scrollLeft, clientWidth, scrollWidth } = this.canvas;
    return scrollWidth > clientWidth ? (scrollLeft + clientWidth / 2) / scrollWidth : 0.5;
  }

  private resize(middle = this.middle()): void {
    if (!this.svg || !this.element.isConnected) return;
    const [scale, { width, height }] = [this.zoom ?? this.fittingScale(), this.svg.viewBox.baseVal];
    this.svg.setAttribute("width", `${width * scale}`);
    this.svg.setAttribute("height", `${height * scale}`);
    this.canvas.scrollLeft = middle * this.canvas.scrollWidth - this.canvas.clientWidth / 2;
  }
}

/** The id of the node that an event is about. */
function idAt({ target }: Event): number | undefined {
  const id = target instanceof Element ? target.closest("[data-node]")?.getAttribute("data-node") : undefined;
  return id ? Number(id) : undefined;
}
