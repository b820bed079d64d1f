// The bar at the top: the menu of grammars, and the actions on a whole project.

import { fill, h } from "../dom";
import { EXAMPLES, EXAMPLE_GROUPS } from "../project/examples";
import { STARTER, stem } from "../project/project";
import { recall, remember, timeOf } from "../project/store";
import { icon, iconButton } from "../widgets";
import type { Workbench } from "../workbench";
import { helpDialog } from "./help";
import { importDialog } from "./import";
import { share } from "./share";

function grammarMenu(workbench: Workbench): HTMLElement {
  const onchange = (): void => void (workbench.open(select.value) || list());
  const select = h("select", { class: "field", "aria-label": "Grammar", onchange });
  const group = (label: string, options: { id: string; title: string }[]): HTMLElement | false =>
    options.length > 0 &&
    h(
      "optgroup",
      { label },
      options.map(({ id, title }) => h("option", { value: id }, title)),
    );
  const list = (): void => {
    const own = workbench.store.all().map(([id, project]) => {
      const made = timeOf(id).toLocaleString([], {
        month: "short",
        day: "numeric",
        hour: "numeric",
        minute: "2-digit",
      });
      return { id, title: `${stem(project.main)} · ${made}` };
    });
    const examples = EXAMPLE_GROUPS.map((name) =>
      group(
        name,
        EXAMPLES.filter((it) => it.group === name),
      ),
    );
    fill(select, group("Your grammars", own), examples).value = workbench.id;
  };
  workbench.on("listed", list);
  return h("div", { class: "grammars" }, select, icon("right"));
}

/** The page follows the system's theme until this button is pressed. */
function themeButton(): HTMLElement {
  const { dataset } = document.documentElement;
  dataset.theme = recall("theme") ?? "system";
  const toggle = (): void => {
    const [system, other] = matchMedia("(prefers-color-scheme: dark)").matches
      ? ["dark", "light"]
      : ["light", "dark"];
    dataset.theme = dataset.theme === other ? system : other;
    remember("theme", dataset.theme === system ? "system" : other);
  };
  return iconButton("theme", "Switch between light and dark", toggle);
}

export function header(workbench: Workbench): HTMLElement {
  const startAnew = (): void => {
    workbench.adopt(STARTER);
    workbench.emit("reveal", { file: STARTER.main, line: 1, from: 0, to: 0 });
  };
  return h(
    "header",
    { class: "header" },
    h(
      "h1",
      {},
      h("img", { src: "./icon.svg", alt: "" }),
      h("span", {}, "gidlp ", h("span", {}, "playground")),
    ),
    grammarMenu(workbench),
    iconButton("plus", "New", startAnew, "labelled"),
    iconButton("import", "Import", () => importDialog(workbench), "labelled"),
    h("span", { class: "spacer" }),
    iconButton("help", "Help", helpDialog),
    themeButton(),
    iconButton("link", "Share", () => void share(workbench.project), "labelled primary"),
  );
}
