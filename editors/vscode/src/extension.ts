import { homedir } from "node:os";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** Restarts run one after another, so that no server is left behind. */
let latest: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("gradus.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("gradus")) await restart();
    }),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  if (old?.isRunning()) await old.stop();
}

function restart(): Promise<void> {
  latest = latest.then(deactivate).then(start).catch(complain);
  return latest;
}

function start(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("gradus");
  const javaHome = settings.get<string>("javaHome", "");
  const trusted = vscode.workspace.isTrusted;
  client = new LanguageClient(
    "gradus",
    "Gradus",
    {
      command: settings.get<string>("path", "gradus"),
      args: javaHome ? ["lsp", `--java-home=${javaHome}`] : ["lsp"],
      // Windows looks for a program in the current folder first, which would be the stranger's.
      options: trusted ? {} : { cwd: homedir() },
    },
    {
      documentSelector: [{ scheme: "file", pattern: "**/*.{java,gfj,stub}" }],
      initializationOptions: { trusted },
    },
  );
  return client.start();
}

function complain(cause: unknown): void {
  void vscode.window.showErrorMessage(
    `Gradus could not start. Install it, or set "gradus.path". ${String(cause)}`,
  );
}
