// Serves the built page, and drives it in Chromium as a user would.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { type Browser, type BrowserContextOptions, type Locator, type Page, chromium } from "playwright-core";

export const DIST = fileURLToPath(new URL("../dist", import.meta.url));

/** The page is served under a path, as GitHub Pages does. */
const BASE = "/gidlp/";

/** No test measures time. This only ends one that would wait for ever. */
const TIMEOUT = 120_000;

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };

function browserPath(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((it) => join(it, name)),
  );
  const path = process.env.CHROMIUM ?? onPath.find((it) => existsSync(it));
  assert.ok(path, "Chromium is not on the PATH. Set CHROMIUM to its program.");
  return path;
}

/** The fragment of a link, made without the page's own code. The first file is the main one. */
export function fragment(files: Record<string, string>, sentence = ""): string {
  const list = Object.entries(files).map(([name, text]) => ({ name, text }));
  return pack(JSON.stringify({ files: list, main: list[0]?.name, sentence }));
}

export function pack(json: string): string {
  return `#v1=${gzipSync(json).toString("base64url")}`;
}

export class Site {
  /** Each error that a page did not catch, each breach of its security policy, and each request to another site. */
  readonly faults: string[] = [];
  /** The method and the path of each request to the server. */
  readonly requests: string[] = [];
  url = "";
  private browser: Browser | undefined;
  private readonly server: Server = createServer((request, response) => {
    this.requests.push(`${request.method} ${request.url}`);
    const { pathname } = new URL(request.url ?? "", this.url);
    const file = join(DIST, pathname.slice(BASE.length) || "index.html");
    if (!pathname.startsWith(BASE) || !existsSync(file)) return void response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[extname(file)] ?? "application/octet-stream" });
    response.end(readFileSync(file));
  });

  async start(...args: string[]): Promise<this> {
    assert.ok(existsSync(DIST), "The page is not built. Run `npm run build` first.");
    await new Promise<void>((resolve) => this.server.listen(0, "127.0.0.1", resolve));
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}${BASE}`;
    this.browser = await chromium.launch({
      executablePath: browserPath(),
      args: ["--disable-gpu", "--disable-quic", ...args],
    });
    return this;
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    this.server.close();
  }

  /** A tab of a new visitor, which has not yet gone to the page. */
  async visitor(options: BrowserContextOptions = {}): Promise<Playground> {
    assert.ok(this.browser);
    const context = await this.browser.newContext({ viewport: { width: 1360, height: 820 }, ...options });
    context.setDefaultTimeout(TIMEOUT);
    context.on("weberror", (error) => this.faults.push(`${error.error().stack}`));
    context.on(
      "console",
      (message) => /Content Security Policy/.test(message.text()) && this.faults.push(message.text()),
    );
    context.on("request", (request) => request.url().startsWith(this.url) || this.faults.push(request.url()));
    return new Playground(await context.newPage(), this.url);
  }

  /** Runs `use` on the page of a new visitor, and fails if the page had a fault meanwhile. */
  async visit(
    link: string,
    use: (playground: Playground) => Promise<void>,
    options?: BrowserContextOptions,
  ): Promise<void> {
    const playground = await this.visitor(options);
    try {
      await playground.go(link);
      await use(playground);
      assert.deepEqual(this.faults, []);
    } finally {
      this.faults.length = 0;
      await playground.page.context().close();
    }
  }
}

export class Playground {
  readonly editor: Locator;
  readonly sentence: Locator;
  readonly menu: Locator;
  readonly panel: Locator;

  constructor(
    readonly page: Page,
    readonly url: string,
  ) {
    this.editor = page.locator(".grammar .cm-content");
    this.sentence = page.getByLabel("Sentence", { exact: true });
    this.menu = page.getByRole("combobox", { name: "Grammar" });
    this.panel = page.locator(".panel:not([hidden])");
  }

  async go(link = ""): Promise<void> {
    await this.page.goto(this.url + link);
    await this.page.locator('.problems[aria-busy="false"]').waitFor({ state: "attached" });
    // A font that came later would move the text away from under the pointer.
    await this.page.evaluate(async () => void (await document.fonts.ready));
  }

  /** Waits until the check and all views are up to date. */
  async settled(): Promise<void> {
    await this.page.waitForFunction(
      () => document.querySelector(".problems[aria-busy]") && !document.querySelector('[aria-busy="true"]'),
    );
  }

  async text(selector: string): Promise<string> {
    await this.settled();
    return (await this.page.locator(selector).allTextContents()).join("\n");
  }

  verdict(): Promise<string> {
    return this.text(".verdict");
  }

  /** The text in the editor, which must be short enough to be drawn whole. */
  source(): Promise<string> {
    return this.text(".grammar .cm-line");
  }

  /** Types a new line at the end of the open file. */
  async append(text: string): Promise<void> {
    await this.editor.press("ControlOrMeta+End");
    await this.page.keyboard.press("Enter");
    await this.page.keyboard.insertText(text);
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name: string): Locator {
    return this.page.getByRole("tab", { name, exact: true });
  }

  async choose(menu: string, item: string): Promise<void> {
    await this.button(menu).click();
    await this.page.getByRole("menuitem", { name: item }).click();
  }

  /** The file that an item of a menu gives. */
  async download(menu: string, item: string): Promise<{ name: string; text: string }> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.choose(menu, item)]);
    return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
  }

  async notice(text: string): Promise<void> {
    await this.page.locator(".notice", { hasText: text }).waitFor();
  }
}
