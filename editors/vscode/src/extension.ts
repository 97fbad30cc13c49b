/** Starts `moot lsp` for MOOT documents, and again whenever its settings change. */

import { execFile } from 'node:child_process';
import * as os from 'node:os';
import * as path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';

let client: LanguageClient | undefined;

/** The latest start or stop. Each waits for the one before, so that two servers never run at once. */
let latest = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const output = vscode.window.createOutputChannel('MOOT');
  const restart = () => (latest = latest.then(stop).then(() => start(output)));
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand('moot.restartServer', restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration('moot.server')) void restart();
    }),
  );
  void restart();
}

export function deactivate(): Promise<void> {
  return (latest = latest.then(stop));
}

async function start(output: vscode.OutputChannel): Promise<void> {
  // The server runs the C++ compiler, and a workspace's settings choose the command.
  if (!vscode.workspace.isTrusted) return;
  const settings = vscode.workspace.getConfiguration('moot.server');
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri.fsPath;
  const command = locate(settings.get('path', '') || 'moot', folder);
  const args = ['lsp', ...settings.get<string[]>('arguments', [])];
  try {
    // The client's own messages for a missing command name neither the cause nor the setting.
    await promisify(execFile)(command, ['--version']);
    client = new LanguageClient('moot', 'MOOT', { command, args, options: { cwd: folder } }, {
      documentSelector: ['file', 'untitled'].map((scheme) => ({ language: 'moot', scheme })),
      outputChannel: output,
    });
    await client.start();
  } catch (error) {
    void reportFailure(command, error);
  }
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // It fails if the server has gone already, or does not answer and is killed.
  await running?.dispose().catch(() => undefined);
}

/** A bare name is left for the system to find on the `PATH`. */
function locate(setting: string, folder: string | undefined): string {
  const command = setting.replace(/^~(?=[/\\])/, os.homedir()).replace('${workspaceFolder}', folder ?? '.');
  return path.basename(command) === command ? command : path.resolve(folder ?? '.', command);
}

async function reportFailure(command: string, error: unknown): Promise<void> {
  const isMissing = error instanceof Error && 'code' in error && error.code === 'ENOENT';
  const message = isMissing
    ? `MOOT's language server was not found at "${command}". Install the moot command, or set its path.`
    : `MOOT's language server "${command}" did not start: ${String(error)}`;
  if (await vscode.window.showErrorMessage(message, 'Open Settings')) {
    await vscode.commands.executeCommand('workbench.action.openSettings', 'moot.server');
  }
}
