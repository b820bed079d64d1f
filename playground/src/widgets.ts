// Icons, buttons, menus, tabs and dialogs.

import { type Child, fill, h } from "./dom";

const ICONS = {
  check: "M3 8.5l3.2 3.2L13 4.8",
  close: "M4 4l8 8M12 4l-8 8",
  format: "M2.5 3.5h11M5.5 6.5h8M5.5 9.5h5M2.5 12.5h8",
  help: "M8 1.7a6.3 6.3 0 100 12.6A6.3 6.3 0 008 1.7zM6.2 6.3a1.85 1.85 0 113 1.5c-.7.5-1.2.7-1.2 1.4M8 11.4v.1",
  import: "M2 8h8M7 5l3 3-3 3M6 2.5h6.5a1 1 0 011 1v9a1 1 0 01-1 1H6",
  left: "M10 3.5L5.5 8l4.5 4.5",
  link: "M6.7 9.3a3 3 0 004.2 0l2.2-2.2a3 3 0 00-4.2-4.2l-.8.8M9.3 6.7a3 3 0 00-4.2 0L2.9 8.9a3 3 0 004.2 4.2l.8-.8",
  minus: "M3.5 8h9",
  more: "M3 8a.5.5 0 101 0 .5.5 0 00-1 0M7.5 8a.5.5 0 101 0 .5.5 0 00-1 0M12 8a.5.5 0 101 0 .5.5 0 00-1 0",
  plus: "M8 3.5v9M3.5 8h9",
  right: "M6 3.5L10.5 8 6 12.5",
  save: "M8 2.5v8M5 7.5l3 3 3-3M2.5 11.5v1a1 1 0 001 1h9a1 1 0 001-1v-1",
  theme: "M13.5 9.5A5.8 5.8 0 016.5 2.5a5.8 5.8 0 107 7z",
};

export type Icon = keyof typeof ICONS;

export function icon(name: Icon): SVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const [svg, path] = [
    document.createElementNS(namespace, "svg"),
    document.createElementNS(namespace, "path"),
  ];
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", ICONS[name]);
  return fill(svg, path);
}

export function button(label: Child, onclick: () => void, kind = ""): HTMLButtonElement {
  return h("button", { type: "button", class: `button ${kind}`, onclick }, label);
}

/** A button that shows only an icon. If its `kind` has `labelled`, a wide screen shows the label too. */
export function iconButton(name: Icon, label: string, onclick: () => void, kind = ""): HTMLButtonElement {
  const element = button([icon(name), h("span", {}, label)], onclick, `with-icon ${kind}`);
  element.title = label;
  return element;
}

export type MenuItem = [label: string, action: () => void];

/** A button that opens a list of actions. They are asked for each time. */
export function menu(name: Icon, label: string, items: () => (MenuItem | false)[], kind = ""): HTMLElement {
  const list = h("div", { class: "menu-list", role: "menu", hidden: true });
  const setOpen = (isOpen: boolean): void => {
    list.hidden = !isOpen;
    opener.ariaExpanded = `${isOpen}`;
  };
  const item = ([text, action]: MenuItem): HTMLElement => {
    const onclick = (): void => {
      opener.focus();
      setOpen(false);
      action();
    };
    return h("button", { type: "button", role: "menuitem", onclick }, text);
  };
  const toggle = (): void => {
    setOpen(list.hidden);
    fill(
      list,
      items().map((it) => it && item(it)),
    )
      .querySelector("button")
      ?.focus();
  };
  const opener = iconButton(name, label, toggle, kind);
  opener.ariaHasPopup = "menu";
  opener.ariaExpanded = "false";
  const onkeydown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") {
      opener.focus();
      setOpen(false);
    }
    neighbour(event, [...list.querySelectorAll("button")], "ArrowUp", "ArrowDown")?.focus();
  };
  const element = h("div", { class: "menu", onkeydown }, opener, list);
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => event.composedPath().includes(element) || setOpen(false));
  }
  return element;
}

/** The one of `items` that a key leads to from the one that has the focus. */
function neighbour(
  event: KeyboardEvent,
  items: HTMLElement[],
  back: string,
  on: string,
): HTMLElement | undefined {
  const at = items.findIndex((item) => item === event.target);
  const to = { [back]: at - 1, [on]: (at + 1) % items.length, Home: 0, End: -1 }[event.key];
  if (at < 0 || to === undefined) return undefined;
  event.preventDefault();
  return items.at(to);
}

/** A row of tabs. It is one stop for the Tab key, and the arrow keys choose within it. */
export class Tabs<Id extends string> {
  readonly element: HTMLElement;
  private readonly tabs = new Map<Id, HTMLElement>();

  constructor(
    label: string,
    kind: string,
    private readonly choose: (id: Id) => void,
  ) {
    const onkeydown = (event: KeyboardEvent): void => {
      const next = neighbour(event, [...this.tabs.values()], "ArrowLeft", "ArrowRight");
      next?.focus();
      next?.click();
    };
    this.element = h("div", { class: kind, role: "tablist", "aria-label": label, onkeydown });
  }

  setTabs(tabs: (readonly [Id, Child])[]): this {
    this.tabs.clear();
    for (const [id, label] of tabs) {
      this.tabs.set(id, h("button", { type: "button", role: "tab", onclick: () => this.choose(id) }, label));
    }
    fill(this.element, [...this.tabs.values()]);
    return this;
  }

  get(id: Id): HTMLElement | undefined {
    return this.tabs.get(id);
  }

  select(chosen: Id): void {
    for (const [id, tab] of this.tabs) {
      tab.ariaSelected = `${id === chosen}`;
      tab.tabIndex = id === chosen ? 0 : -1;
    }
  }
}

/** Shows a dialog until it is closed. */
export function dialog(title: string, ...content: Child[]): HTMLDialogElement {
  const close = iconButton("close", "Close", () => element.close(), "dialog-close");
  const element = h(
    "dialog",
    { "aria-label": title, onclose: () => element.remove() },
    h("h2", {}, title),
    content,
    close,
  );
  document.body.append(element);
  element.showModal();
  return element;
}
