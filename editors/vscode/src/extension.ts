// Starts `gidlp lsp`, which does all the work.

import { type ExtensionContext, type TextDocument, languages, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { isSuite } from "./suites";

let client: LanguageClient | undefined;

/** Each document is looked at once, so a user who then chooses another language keeps it. */
const seen = new WeakSet<TextDocument>();

async function claimIfSuite(document: TextDocument): Promise<void> {
  if (document.uri.scheme === "file" && !seen.has(document)) {
    seen.add(document);
    if (isSuite(document.uri.fsPath)) {
      await languages.setTextDocumentLanguage(document, "gidlp-test");
    }
  }
}

export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(workspace.onDidOpenTextDocument(claimIfSuite));
  await Promise.all(workspace.textDocuments.map(claimIfSuite));

  const command: string = workspace.getConfiguration("gidlp").get("path", "gidlp");
  client = new LanguageClient(
    "gidlp",
    "GIDLP",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "gidlp", scheme: "file" },
        { language: "gidlp", scheme: "untitled" },
        { language: "gidlp-test", scheme: "file" },
      ],
    },
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
