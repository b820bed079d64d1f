// Work is kept across reloads and in links, and is not lost when either goes wrong.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Playground, Site, fragment, pack } from "./page.js";

const site = new Site();
before(() => site.start());
after(() => site.stop());

const TOY = 'start(s)\ns -> "a"';
const toy = fragment({ "toy.gidlp": TOY }, "a");

function own(it: Playground): Promise<string[]> {
  return it.menu
    .locator('[label="Your grammars"] option')
    .evaluateAll((all) => all.map((it) => (it as HTMLOptionElement).value));
}

test("an edited example survives a reload, and the example stays as it was", () =>
  site.visit("", async (it) => {
    await it.append('n(abs) -> "wawirri"');
    await it.sentence.fill("wawirri ka-pala kurdu-jarra-rlu wajili-pi-nyi");
    await it.go();
    assert.equal(await it.verdict(), "1 parse");
    assert.match(await it.text(".canvas .word"), /wawirri/);
    await it.menu.selectOption("warlpiri");
    await it.sentence.fill("wawirri ka-pala kurdu-jarra-rlu wajili-pi-nyi");
    assert.equal(await it.verdict(), "no parse");
    await it.menu.selectOption(await own(it));
    assert.equal(await it.verdict(), "1 parse");
  }));

test("a link takes the files and the sentence to another visitor", async () => {
  let link = "";
  await site.visit("", async (it) => {
    await it.menu.selectOption("german/german");
    await it.append("# für dich 𝔸");
    await it.sentence.fill("er schläft weil er müde ist");
    await it.button("Share").click();
    link = await it.page.getByLabel("Link").inputValue();
  });
  await site.visit(new URL(link).hash, async (it) => {
    assert.equal(await it.sentence.inputValue(), "er schläft weil er müde ist");
    assert.equal(await it.verdict(), "1 parse");
    assert.match(await it.source(), /# für dich 𝔸$/u);
  });
});

test("a link that was made with the first version still opens", () =>
  site.visit(
    "#v1=H4sIAAAAAAAAA13MwQmAMAwF0FXknxSqA_TgItZD0CiFNorJQSndXbw6wHsFW0ys8FOBUGZ42PEMe1zTCQfj2-ChRpe12gXRph-bAApAnR0yRfkRZTGW5ZsI9QU4Ip4rYAAAAA",
    async (it) => {
      assert.equal(await it.source(), TOY);
      assert.equal(await it.verdict(), "1 parse");
    },
  ));

test("a link opens beside the user's own work, and its edits survive a reload", () =>
  site.visit(toy, async (it) => {
    await it.append("# mine");
    await it.page.reload();
    assert.equal(await it.source(), `${TOY}\n# mine`);
    await it.go(toy);
    await it.editor.getByText("# mine").waitFor({ state: "detached" });
    const [, older] = await own(it);
    await it.menu.selectOption(older ?? "");
    assert.equal(await it.source(), `${TOY}\n# mine`);
  }));

test("a damaged link says so, and loses nothing", () =>
  site.visit(toy, async (it) => {
    await it.append("# mine");
    const damaged = [
      toy.slice(0, -5),
      toy.slice(0, 40) + (toy[40] === "A" ? "B" : "A") + toy.slice(41),
      "#v1=%%%",
      "#v9=abc",
      pack("null"),
      pack('{"files":[{"name":"a","text":1}],"main":"a","sentence":""}'),
      pack('{"files":[],"main":"a","sentence":""}'),
      fragment({ "huge.gidlp": " ".repeat(20 << 20) }),
    ];
    for (const link of damaged) {
      await it.page.goto("about:blank");
      await it.go(link);
      await it.notice("This link is damaged");
      assert.equal(await it.source(), `${TOY}\n# mine`);
      assert.equal((await own(it)).length, 1);
    }
  }));

test("a full store says so, loses nothing, and is used again once it has room", () =>
  site.visit(toy, async (it) => {
    await it.page.evaluate(() => {
      for (let size = 1 << 22, key = 0; size >= 1;) {
        try {
          localStorage.setItem(`filler${key++}`, "x".repeat(size));
        } catch {
          size >>= 1;
        }
      }
    });
    const comment = `# ${"long ".repeat(20)}`;
    await it.append(comment);
    await it.notice("Your changes are not saved");
    assert.match(
      await it.page.evaluate(() => JSON.stringify(Object.values(localStorage).filter((it) => it[0] === "{"))),
      /start\(s\)/,
    );
    await it.menu.selectOption("dutch");
    await it.menu.selectOption(await own(it));
    assert.equal(await it.source(), `${TOY}\n${comment}`);
    const leave = (): boolean => dispatchEvent(new Event("beforeunload", { cancelable: true }));
    assert.equal(await it.page.evaluate(leave), false);

    await it.page.evaluate(() => localStorage.removeItem("filler0"));
    await it.append("# more");
    assert.equal(await it.text(".notices"), "");
    await it.go();
    assert.equal(await it.source(), `${TOY}\n${comment}\n# more`);
  }));

test("the page works where storage is switched off", () =>
  site.visit("", async (it) => {
    await it.page.addInitScript(() => {
      for (const name of ["localStorage", "sessionStorage"]) {
        Object.defineProperty(window, name, {
          get() {
            throw new DOMException("denied", "SecurityError");
          },
        });
      }
    });
    await it.go();
    await it.append("# mine");
    await it.notice("Your changes are not saved");
    assert.equal(await it.verdict(), "1 parse");
  }));

test("a stored grammar that cannot be read is reported, and left as it is", () =>
  site.visit(toy, async (it) => {
    const key = `gidlp.project.${await own(it)}`;
    await it.page.evaluate((key) => localStorage.setItem(key, '{"files":['), key);
    await it.go();
    await it.notice("cannot be read");
    await it.append("# mine");
    assert.equal(await it.page.evaluate((key) => localStorage.getItem(key), key), '{"files":[');
  }));

test("two tabs do not overwrite each other's work", () =>
  site.visit(toy, async (first) => {
    const second = new Playground(await first.page.context().newPage(), site.url);
    await second.go();
    await second.append("# second");
    await first.page.bringToFront();
    await first.page.waitForFunction(() => JSON.stringify(localStorage).includes("# second"));
    await first.append("# first");
    await first.notice("Another tab");
    const [, older] = await own(first);
    assert.equal(await first.source(), `${TOY}\n# first`);
    await first.menu.selectOption(older ?? "");
    assert.equal(await first.source(), `${TOY}\n# second`);
  }));

test("a grammar is deleted, and brought back", () =>
  site.visit(toy, async (it) => {
    await it.choose("File actions", "Delete this grammar");
    assert.deepEqual(await own(it), []);
    await it.button("Undo").click();
    assert.equal(await it.source(), TOY);
  }));

test("markup in a link stays text in every view", () => {
  const markup = "<img/src=x/onerror=alert(1)></svg><script>alert(1)</script>";
  const name = `${markup}.gidlp`;
  const grammar = `start(s)\ns -> \`${markup}\`[f: \`${markup}\`]\n\`${markup}\` -> "${markup}"; gloss "${markup}"\nunused -> \`${markup}x\``;
  const files = { [name]: grammar, [`${markup}.test`]: `* ${markup}\n${markup}x`, ["__proto__"]: markup };
  return site.visit(fragment(files, markup), async (it) => {
    const check = async (selector: string): Promise<void> => {
      assert.ok((await it.text(selector)).includes(markup), selector);
      assert.equal(await it.page.locator("body :is(script, img:not(h1 img))").count(), 0, selector);
    };
    await it.page.locator(".canvas .node .label").last().click();
    for (const selector of [".file-tabs", ".problem-list", ".canvas", ".inspector", ".interlinear"])
      await check(selector);
    await it.editor.locator(".cm-line").nth(2).locator(".token-category").hover();
    await it.page.locator(".hover").waitFor();
    await check(".hover");
    for (const tab of ["Orders", "Suite", "Compiled"]) {
      await it.tab(tab).click();
      await check(".panel:not([hidden])");
    }
    await it.sentence.fill(`${markup}x`);
    await check(".why");
  });
});
