// Starts `gidlp lsp`, which does all the work.

import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const command: string = workspace.getConfiguration("gidlp").get("path", "gidlp");
  client = new LanguageClient(
    "gidlp",
    "GIDLP",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { language: "gidlp", scheme: "file" },
        { language: "gidlp", scheme: "untitled" },
      ],
    },
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
