// The packaged extension in a real VS Code. `code-server`, `chromium` and `moot` must be on the PATH.
// MOOT_SCREENSHOT names a file for a picture of the inlay hints.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { openWorkbench, PATIENCE } from './workbench.mjs';

/** @type {(() => unknown)[]} */
const cleanups = [];
const cleanUp = async () => {
  for (const action of cleanups.splice(0).reverse()) await action();
};
after(cleanUp);

const files = { 'kennel.moot': readFileSync('test/kennel.moot', 'utf8') };
const { page, project, write } = await openWorkbench(files, (action) => cleanups.push(action)).catch(async (error) => {
  await cleanUp();
  throw error;
});
const lines = page.locator('.editor-instance .view-lines').first();

/**
 * The line that shows this text, inlay hints included.
 * @param {string} text
 */
const line = (text) => lines.locator('.view-line', { hasText: text }).first();

/**
 * Repeats an action until its result shows. A key that comes before the editor is ready for it is lost.
 * @param {() => Promise<unknown>} action
 * @param {import('playwright-core').Locator} result
 */
async function until(action, result) {
  const deadline = Date.now() + PATIENCE;
  for (let wait = 3000; Date.now() < deadline; wait *= 2) {
    await action();
    if (await result.waitFor({ timeout: wait }).then(() => true, () => false)) return;
  }
  assert.fail(`${result} never showed in:\n${await page.locator('body').innerText()}`);
}

/**
 * Puts the cursor at a column of a line that has no hint before it.
 * @param {string} text
 * @param {number} column counts from the first character that is no blank
 */
async function moveTo(text, column) {
  await page.keyboard.press('Escape');
  await line(text).click();
  for (const key of ['End', 'Home', ...Array(column).fill('ArrowRight')]) await page.keyboard.press(key);
}

test('inlay hints show what each + became', async () => {
  for (const text of ['Dog+ rex: Hound =', 'pack: Vec<Hound> =', 'kilos: double =', 'Dog+ a: ']) await line(text).waitFor();
});

test('MOOT\'s own words have colours', async () => {
  /** @param {string} word */
  const colour = (word) => lines.getByText(word, { exact: true }).first().evaluate((it) => getComputedStyle(it).color);
  // A line is one piece until it has been tokenised.
  await lines.getByText('9000', { exact: true }).waitFor();
  assert.equal(await colour('defer'), await colour('for'));
  assert.equal(new Set(await Promise.all(['defer', 'any+', 'Hound', 'train', '9000'].map(colour))).size, 5);
  if (process.env.MOOT_SCREENSHOT) {
    await sleep(2000);
    const box = (await page.locator('.editor-group-container').first().boundingBox()) ?? assert.fail();
    await page.screenshot({ path: process.env.MOOT_SCREENSHOT, clip: { ...box, height: 480 } });
  }
});

test('signature help marks the parameter', async () => {
  const parameter = page.locator('.parameter-hints-widget .parameter.active', { hasText: 'any+ &dog' });
  await until(() => moveTo('train(rex);', 6).then(() => page.keyboard.press('Control+Shift+Space')), parameter);
});

test('rename changes each use, or says why not', async () => {
  await until(() => moveTo('printf(', 1).then(() => page.keyboard.press('F2')), page.getByText('is declared by the C library').first());
  const box = page.locator('.rename-box input');
  await until(() => moveTo('train(rex);', 1).then(() => page.keyboard.press('F2')), box);
  await box.fill('teach');
  await box.press('Enter');
  for (const text of ['void teach(', 'teach(rex);']) await line(text).waitFor();
});

test('a quick fix mends an error', async () => {
  await moveTo('defer drop(pack);', 15);
  await page.keyboard.type('k');
  const error = page.locator('.editor-instance .squiggly-error').first();
  await error.waitFor({ state: 'attached' });
  const fix = page.locator('.action-widget .monaco-list-row', { hasText: 'Write `pack`' });
  await until(() => moveTo('defer drop(packk);', 13).then(() => page.keyboard.press('Control+.')), fix);
  await page.keyboard.press('Enter');
  await line('defer drop(pack);').waitFor();
  await error.waitFor({ state: 'detached' });
});

test('symbols are found in files that are not open', async () => {
  write(path.join(project, 'yard/gate.moot'), 'struct GardenGate { int width; };\n');
  const search = async () => {
    await moveTo('int main', 0);
    await page.keyboard.press('Control+P');
    await page.locator('.quick-input-box input').fill('#gardeng');
  };
  await until(search, page.locator('.quick-input-list .monaco-list-row', { hasText: 'GardenGate' }).first());
  await page.keyboard.press('Escape');
});

test('the server follows its settings', async () => {
  /** @param {object} settings */
  const set = async (settings) => write(path.join(project, '.vscode/settings.json'), JSON.stringify(settings));
  await until(() => set({ 'moot.server.path': 'no/such/moot' }), page.getByText('language server was not found').first());
  await until(() => set({ 'moot.server.arguments': ['-Dcan_track=grams'] }), line('Dog+ rex: Dog ='));
});
