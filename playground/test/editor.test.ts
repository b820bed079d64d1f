// The editor, the files and the import.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Site, fragment } from "./page.js";

const site = new Site();
before(() => site.start());
after(() => site.stop());

// The comment has letters of two, three and four bytes, so that a wrong offset would show.
const HEAD = "# ä € 𝔸\nstart(s)\n";
const WORDS = 'noun[case: nom] -> "Kim"\nnoun[case: acc] -> "her"\nverb -> "sings"';
const GOOD = `${HEAD}s -> noun[case: nom], verb\n${WORDS}`;

const link = (text: string): string => fragment({ "g.gidlp": text }, "Kim sings");

test("the text is coloured by the library's tokens", () =>
  site.visit(link(GOOD), async (it) => {
    assert.equal(await it.text(".token-comment"), "# ä € 𝔸");
    assert.equal(await it.text(".token-keyword"), "start");
    assert.equal(await it.text(".token-string"), '"Kim"\n"her"\n"sings"');
  }));

test("a mistake is marked as it is typed, and one click repairs it", () =>
  site.visit(link(GOOD), async (it) => {
    await it.append("s -> verb noun; 1 < 2");
    assert.equal(await it.text(".problems summary"), "1 error");
    assert.equal(await it.verdict(), "grammar has errors");
    assert.match(await it.text(".cm-lintRange-error"), /noun/);
    await it.page.locator(".repairs button").first().click();
    assert.equal(await it.source(), `${GOOD}\ns -> verb, noun; 1 < 2`);
    assert.equal(await it.verdict(), "1 parse");
    await it.page.keyboard.press("ControlOrMeta+z");
    assert.equal(await it.text(".problems summary"), "1 error");
    await it.page.keyboard.press("ControlOrMeta+.");
    assert.equal(await it.text(".problems summary"), "No problems in the grammar");
  }));

test("a problem in an included file is repaired there", () =>
  site.visit(
    fragment(
      { "g.gidlp": `start(s)\ninclude "sub/r.gidlp"\n${WORDS}`, "sub/r.gidlp": "# ä\ns -> nuon, verb" },
      "Kim sings",
    ),
    async (it) => {
      assert.match(await it.text(".problem-list"), /sub\/r\.gidlp:2/);
      await it.page.locator(".repairs button").first().click();
      assert.equal(await it.source(), "# ä\ns -> noun, verb");
      assert.equal(await it.verdict(), "1 parse");
    },
  ));

test("a problem is explained", () =>
  site.visit(link(`${GOOD}\ns -> nuon`), async (it) => {
    await it.button("Explain").first().click();
    assert.match(await it.page.getByRole("dialog", { name: "undefined-category" }).innerText(), /rule/);
  }));

test("names and values are completed", () =>
  site.visit(link(GOOD), async (it) => {
    const options = it.page.locator(
      ".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) .cm-completionLabel",
    );
    await it.append("s -> verb, ");
    await it.page.keyboard.insertText("nou");
    await options.getByText("noun").click();
    await it.page.keyboard.insertText("[case: ");
    await options.getByText("acc").waitFor();
    assert.deepEqual(await options.allTextContents(), ["acc", "nom"]);
    await it.page.keyboard.press("Tab");
    assert.equal(await it.source(), `${GOOD}\ns -> verb, noun[case: acc`);
  }));

test("a name is described, and leads to its definition", () =>
  site.visit(link(GOOD), async (it) => {
    await it.settled();
    const name = it.editor.getByText("verb", { exact: true }).first();
    await name.hover();
    assert.match(await it.page.locator(".hover").innerText(), /1 word/);
    await name.click({ modifiers: ["ControlOrMeta"] });
    await it.page.locator(".cm-activeLine", { hasText: "sings" }).waitFor();
  }));

test("a file is formatted, unless it has a syntax error", () =>
  site.visit(link(GOOD.replace("s -> noun[case: nom], verb", "s->noun[case:nom] ,verb")), async (it) => {
    await it.button("Format").click();
    await it.editor.getByText("s -> noun[case: nom], verb").waitFor();
    await it.append("s -> ((");
    await it.button("Format").click();
    await it.notice("syntax error on line");
  }));

test("a file is added, renamed, downloaded, deleted and brought back", () =>
  site.visit(link(`include "more.gidlp"\n${GOOD}`), async (it) => {
    const name = async (action: string, text: string): Promise<void> => {
      await it.choose("File actions", action);
      await it.page.getByLabel("Name", { exact: true }).fill(text);
      await it.page.keyboard.press("Enter");
    };
    assert.match(await it.text(".problem-list"), /more\.gidlp/);
    await name("New file", "less");
    await it.append('verb -> "hums"');
    await name("Rename this file", "more");
    await it.sentence.fill("Kim hums");
    assert.equal(await it.verdict(), "1 parse");
    assert.deepEqual(await it.download("File actions", "Download"), {
      name: "more.gidlp",
      text: '\nverb -> "hums"',
    });
    await it.choose("File actions", "Delete this file");
    assert.equal(await it.verdict(), "grammar has errors");
    await it.button("Undo").click();
    assert.equal(await it.verdict(), "1 parse");
  }));

test("files from disk open as Windows saves them", () =>
  site.visit("", async (it) => {
    const file = (name: string, buffer: Buffer) => ({ name, mimeType: "text/plain", buffer });
    await it.page
      .locator("input[type=file]")
      .setInputFiles([
        file("a.gidlp", Buffer.from('\uFEFFs -> "Bär"\r\n', "utf16le")),
        file("b.gidlp", Buffer.from('start(s)\r\ninclude "a.gidlp" # é\r\n', "latin1")),
      ]);
    await it.button("s: Bär").waitFor();
    assert.equal(await it.source(), 'start(s)\ninclude "a.gidlp" # é\n');
  }));

test("an NLTK grammar is pasted and imported, or its mistake is shown", () =>
  site.visit("", async (it) => {
    const dialog = it.page.getByRole("dialog");
    const paste = async (text: string): Promise<void> => {
      await dialog.getByLabel("NLTK grammar").fill(text);
      await dialog.getByRole("button", { name: "Import" }).click();
    };
    await it.button("Import").click();
    await paste("S -> NP VP\nNP 'Kim'");
    assert.match(await dialog.locator(".diagnostic").first().innerText(), /line 2/);
    await paste("S -> NP[NUM=?n] V[NUM=?n]\nNP[NUM=sg] -> 'Kim'\nV[NUM=sg] -> 'sings'\nV[NUM=pl] -> 'sing'");
    await it.button("S: Kim sings").waitFor();
    for (const wrong of ["Kim sing", "sings Kim"]) {
      await it.sentence.fill(wrong);
      assert.equal(await it.verdict(), "no parse");
    }
  }));
