// Trees, reasons, orders, suites and the compiled form.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { after, before, test } from "node:test";
import { PHONE, Site, fragment } from "./page.js";

const site = new Site();
before(() => site.start());
after(() => site.stop());

const WAKE = `start(vp) : [v < _]
vp -> verb, np
verb -> v, prt
[np] -> det, n[agr: [num: sg]]; 1 << 2
v -> "wake"
prt -> "up"
det -> "your"
n[case: acc] -> "friend"
`;

const wake = (sentence: string, more = {}): string => fragment({ "wake.gidlp": WAKE, ...more }, sentence);

test("it opens on a tree with crossing branches, and asks only its own server for files", () =>
  site.visit("", async (it) => {
    assert.equal(await it.verdict(), "1 parse");
    assert.equal(await it.text(".problems summary"), "No problems in the grammar");
    assert.equal(await it.text(".meaning"), "chase(small(children),dog)");
    await it.button("np: kurdu-jarra-rlu wita-jarra-rlu").locator(".label").click();
    assert.equal(await it.text(".inspector header i"), "kurdu-jarra-rlu … wita-jarra-rlu");
    for (const tab of ["Orders", "Suite", "Compiled"]) {
      await it.tab(tab).click();
      await it.settled();
    }
    const isStatic = /^GET \/gidlp\/(icon\.svg|assets\/[\w.-]+)?$/;
    assert.deepEqual(
      site.requests.filter((request) => !isStatic.test(request)),
      [],
    );
  }));

test("every bundled grammar opens without a problem, parses a sentence and passes its suite", () =>
  site.visit("", async (it) => {
    const ids = await it.menu
      .locator("option")
      .evaluateAll((all) => all.map((it) => (it as HTMLOptionElement).value));
    const paths = readdirSync(new URL("../../grammars", import.meta.url), {
      recursive: true,
      encoding: "utf8",
    });
    const suites = paths.filter((path) => path.endsWith(".test")).map((path) => path.replaceAll("\\", "/"));
    assert.deepEqual(ids.map((id) => `${id}.test`).sort(), suites.sort());
    await it.tab("Suite").click();
    for (const id of ids) {
      await it.menu.selectOption(id);
      await it.page.locator(".canvas svg").waitFor({ state: "attached" });
      assert.match(await it.verdict(), /^[1-9∞].* parses?$/, id);
      assert.equal(await it.text(".problems summary"), "No problems in the grammar", id);
      assert.match(await it.text(".panel:not([hidden]) h2"), /^[1-9]\d* tests? passed$/, id);
    }
  }));

test("one can step through the trees", () =>
  site.visit(fragment({ "g.gidlp": 'start(s)\n[s] -> s, s; 1 << 2\ns -> "a"' }), async (it) => {
    await it.page.locator(".canvas svg").waitFor();
    await it.sentence.fill("a a a");
    assert.equal(await it.verdict(), "2 parses");
    const first = await it.page.locator(".canvas").innerHTML();
    await it.button("Next parse").click();
    assert.equal(await it.text(".position"), "2 of 2");
    assert.notEqual(await it.page.locator(".canvas").innerHTML(), first);
    assert.ok(await it.button("Next parse").isDisabled());
    await it.sentence.fill("a ".repeat(30));
    assert.equal(await it.text(".position"), "1 of 1.0 × 10¹⁵");
  }));

test("a node shows its features and leads to its rule, and domains leave phrases out", () =>
  site.visit(wake("wake your friend up"), async (it) => {
    await it.button("n: friend").locator(".label").click();
    assert.match(await it.text(".inspector .features"), /^n(agrnumsgcaseacc|caseaccagrnumsg)$/);
    await it.button("wake.gidlp:8").click();
    assert.equal(await it.page.evaluate(() => `${getSelection()}`), 'n[case: acc] -> "friend"');
    assert.match(await it.text(".canvas .node text"), /^verb$/m);
    await it.tab("Domains").click();
    assert.deepEqual((await it.text(".canvas .node text")).split("\n"), ["vp", "v", "np", "det", "n", "prt"]);
  }));

test("a tree is walked by keyboard", () =>
  site.visit(wake("wake your friend up"), async (it) => {
    await it.page.locator(".panel .canvas").waitFor();
    await it.button("Save").focus();
    for (const key of ["Tab", "ArrowDown", "ArrowRight"]) await it.page.keyboard.press(key);
    assert.equal(await it.text(".inspector h3"), "np");
    await it.page.keyboard.press("Enter");
    assert.match(await it.page.evaluate(() => `${getSelection()}`), /^\[np\] -> det/);
    await it.page.keyboard.press("ControlOrMeta+Enter");
    assert.equal(await it.page.evaluate(() => document.activeElement?.id), "sentence");
  }));

test("glosses and pieces come from a grammar with tables", () =>
  site.visit("", async (it) => {
    await it.menu.selectOption("turkish/turkish");
    await it.page.locator(".interlinear").waitFor();
    await it.sentence.fill("çocuklar geldi");
    assert.match(await it.text(".interlinear > span"), /^çocuk-larchild-PL\n/);
    await it.page.getByLabel("Pieces").check();
    assert.match(await it.text(".canvas .piece"), /stem/);
    assert.match((await it.download("Save", "Glosses as LaTeX")).text, /\\gll/);
  }));

test("a rejected sentence says why, and leads to the constraint", () =>
  site.visit(wake("up wake your friend"), async (it) => {
    assert.equal(await it.verdict(), "no parse");
    assert.match(await it.text(".why h3"), /^v < _ is broken by "up wake"/);
    assert.equal(await it.text(".starred mark"), "up\nwake");
    await it.panel.getByRole("button", { name: "wake.gidlp:1" }).click();
    assert.equal(await it.page.evaluate(() => `${getSelection()}`), "v < _");
  }));

test("the accepted orders are listed, and one can be parsed", () =>
  site.visit(wake("friend up wake your"), async (it) => {
    await it.tab("Orders").click();
    assert.equal(await it.text(".rows .example"), "wake up your friend\nwake your friend up");
    await it.button("wake your friend up").click();
    assert.equal(await it.verdict(), "1 parse");
    assert.ok(await it.page.locator(".canvas svg").isVisible());
  }));

test("a failed test is shown with its reason, and marked in its file", () =>
  site.visit(wake("", { "wake.test": "wake up your friend\nup wake your friend\n" }), async (it) => {
    await it.tab("Suite").click();
    assert.equal(await it.text(".panel:not([hidden]) h2"), "1 of 2 tests failed");
    assert.match(await it.text(".failure"), /expected a parse, found none.*is broken/);
    await it.button("line 2").click();
    assert.equal(await it.text(".cm-lintRange-error"), "up wake your friend");
    await it.page.keyboard.press("Home");
    await it.page.keyboard.type("* ");
    assert.equal(await it.text(".panel:not([hidden]) h2"), "2 tests passed");
    assert.equal(await it.text(".cm-lintRange-error"), "");
  }));

test("the compiled form follows the grammar", () =>
  site.visit(wake("wake up your friend"), async (it) => {
    await it.tab("Compiled").click();
    assert.match(await it.text(".results .cm-line"), /^verb -> v_1, prt_2 {2}# yield 2/m);
    await it.append('prt -> "out"');
    assert.match(await it.text(".results .cm-line"), /^prt -> .*"out"/m);
  }));

test("a tree is saved as SVG and as LaTeX", () =>
  site.visit(wake("wake your friend up"), async (it) => {
    const svg = await it.download("Save", "Tree as SVG");
    assert.equal(svg.name, "wake-tree.svg");
    assert.match(svg.text, /^<\?xml[^]*>friend<[^]*<\/svg>\n$/);
    const latex = await it.download("Save", "Tree as LaTeX");
    assert.equal(latex.name, "wake-tree.tex");
    assert.match(latex.text, /\\documentclass[^]*friend[^]*\\end\{document\}/);
  }));

test("a phone shows one side at a time, and nothing is wider than its screen", () =>
  site.visit(
    wake("wake your friend up"),
    async (it) => {
      const width = (): Promise<number> => it.page.evaluate(() => document.documentElement.scrollWidth);
      await it.button("verb: wake up").locator(".label").tap();
      assert.ok(await it.editor.isHidden());
      assert.equal(await width(), PHONE.viewport.width);
      await it.button("wake.gidlp:3").tap();
      assert.ok((await it.editor.isVisible()) && (await it.panel.isHidden()));
      assert.equal(await width(), PHONE.viewport.width);
      await it.append("np -> det, n");
      assert.equal(await it.verdict(), "2 parses");
    },
    PHONE,
  ));

test("the theme is the system's, until it is switched", () =>
  site.visit(
    "",
    async (it) => {
      const background = (): Promise<string> =>
        it.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(await background(), "rgb(22, 23, 31)");
      await it.button("Switch between light and dark").click();
      await it.page.reload();
      await it.settled();
      assert.equal(await background(), "rgb(255, 255, 255)");
    },
    { colorScheme: "dark" },
  ));
