// VS Code with the packaged extension: code-server on a local port, shown in Chromium.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright-core';

/** Only something that is broken takes this long, in milliseconds. */
export const PATIENCE = 120_000;

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'editor.occurrencesHighlight': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'telemetry.telemetryLevel': 'off',
};

/** @param {string} name */
function onPath(name) {
  const found = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.join(folder, name)).find(existsSync);
  if (!found) throw new Error(`${name} is not on the PATH`);
  return found;
}

/**
 * Opens a new folder that has these files, and shows the first.
 * @param {Record<string, string>} files
 * @param {(action: () => unknown) => void} atEnd is told of each thing to clean up, in order
 */
export async function openWorkbench(files, atEnd) {
  const home = mkdtempSync(path.join(tmpdir(), 'moot-vscode-'));
  atEnd(() => rmSync(home, { recursive: true, force: true, maxRetries: 10 }));
  const [project, data] = ['project', 'data'].map((name) => path.join(home, name));
  /** @type {(file: string, text: string) => void} */
  const write = (file, text) => {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  };
  for (const [name, text] of Object.entries(files)) write(path.join(project, name), text);
  write(path.join(data, 'User/settings.json'), JSON.stringify(SETTINGS));

  // With an empty gallery it looks for no extensions on the network. VSCODE_CLI keeps a login shell from resetting
  // the PATH.
  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: '{}', VSCODE_CLI: '1' };
  const folders = ['--user-data-dir', data, '--extensions-dir', path.join(home, 'extensions')];
  execFileSync('code-server', [...folders, '--install-extension', path.resolve('moot.vsix')], { env, timeout: PATIENCE });
  const quiet = ['--disable-telemetry', '--disable-update-check', '--disable-workspace-trust', '--disable-proxy'];
  const server = spawn('code-server', [...folders, ...quiet, '--auth', 'none', '--bind-addr', '127.0.0.1:0'], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(server, 'exit');
  // Its process group has the extension host and the language server too. An interrupt does not reach that group.
  const stop = () => server.pid && server.exitCode === null && !server.signalCode && process.kill(-server.pid, 'SIGKILL');
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
  process.once('exit', stop);
  atEnd(() => stop() && ended);
  const address = await new Promise((resolve, reject) => {
    let log = '';
    server.stdout.on('data', (chunk) => {
      const found = /http:\/\/127\.0\.0\.1:[1-9]\d*\//.exec((log += chunk));
      if (found) resolve(found[0]);
    });
    ended.then(() => reject(new Error(`code-server ended:\n${log}`)), reject);
  });

  const browser = await chromium.launch({
    executablePath: onPath('chromium'),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
    timeout: PATIENCE,
  });
  atEnd(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1360, height: 720 } });
  page.setDefaultTimeout(PATIENCE);
  await page.route((url) => url.hostname !== '127.0.0.1', (route) => route.abort());
  const file = `vscode-remote://${new URL(address).host}${path.join(project, Object.keys(files)[0])}`;
  await page.goto(`${address}?${new URLSearchParams({ folder: project, payload: JSON.stringify([['openFile', file]]) })}`);
  return { page, project, write };
}
