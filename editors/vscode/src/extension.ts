// Starts `gidlp lsp`, which does all the work.

import { workspace, type ExtensionContext } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const command: string = workspace.getConfiguration("gidlp").get("path", "gidlp");
  const fileEvents = workspace.createFileSystemWatcher("**/*.gidlp");
  context.subscriptions.push(fileEvents);
  client = new LanguageClient(
    "gidlp",
    "GIDLP",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "gidlp", scheme: "file" },
        { language: "gidlp", scheme: "untitled" },
      ],
      synchronize: { fileEvents },
    },
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
