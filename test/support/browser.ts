import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';
import { program } from './needs.js';
import { afterFile } from './processes.js';

export const MARKUP = '<img src=x onerror=alert(1)>';
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

// prettier-ignore
const UNWANTED = [
  // These draw the browser's own toolbar for each page, in processes that cost more than the page does.
  'InitialWebUI', 'PreloadTopChromeWebUI', 'SpareRendererForSitePerProcess', 'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup', 'WebUIOmniboxPopup', 'WebUIReloadButton',
  // Chromium heeds only the last such list, so this repeats what matters of Playwright's.
  'AimEnabled', 'AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'HttpsUpgrades', 'LensOverlay',
  'MediaRouter', 'NetworkTimeServiceQuerying', 'OptimizationHints', 'PaintHolding', 'PreconnectToSearch',
];

let browser;

/** A page with storage of its own. It notes every error that it logs and every server that it asks. */
export async function openPage(address, options = {}) {
  if (!browser) {
    const args = [
      '--disable-background-networking',
      '--disable-component-update',
      `--disable-features=${UNWANTED.join()}`,
    ];
    browser = await chromium.launch({ executablePath: program('chromium'), args });
    afterFile(() => browser.close());
  }
  const { before, ...settings } = options;
  // Far from UTC, so that a local time would show.
  const page = await browser.newPage({
    viewport: { width: 1200, height: 760 },
    timezoneId: 'Asia/Kathmandu',
    ...settings,
  });
  page.setDefaultTimeout(Number(process.env.BROWSER_TIMEOUT ?? 90_000));
  const [errors, origins] = [[], new Set()];
  page.on(
    'console',
    (message) => message.type() === 'error' && errors.push(`${message.text()} ${message.location().url}`),
  );
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('dialog', (dialog) => errors.push(`A script opened a dialog: ${dialog.message()}`));
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  await before?.(page);
  await page.goto(address);
  return Object.assign(page, { errors, origins });
}

export function button(within, name) {
  return within.getByRole('button', { name, exact: typeof name === 'string' });
}

export function card(page, vehicle) {
  return page.getByRole('article', { name: vehicle, exact: true });
}

export async function select(page, vehicle) {
  await page.getByRole('tab', { name: 'Fleet' }).click();
  const heading = button(card(page, vehicle), vehicle);
  if ((await heading.getAttribute('aria-expanded')) === 'false') await heading.click();
  return card(page, vehicle);
}

/** The value under a title on a vehicle's card. */
export async function vital(page, vehicle, title) {
  return (await card(page, vehicle).locator(`dt:text-is("${title}") + dd`).textContent()).trim();
}

export async function typePoints(page, places) {
  for (const place of places) {
    const box = page.getByLabel('type a position');
    await box.fill(typeof place === 'string' ? place : `${place.lat.toFixed(7)}, ${place.lon.toFixed(7)}`);
    await box.press('Enter');
  }
}

/** Where on the screen a share of the way east and north across the area's outline lies. */
export async function inArea(page, east, north) {
  await page.locator('.map[aria-busy=false]').waitFor();
  const { x, y, width, height } = await page.locator('polygon.boundary').evaluate((outline) => {
    const [box, frame] = [outline.getBBox(), outline.ownerSVGElement.getBoundingClientRect()];
    return { x: frame.x + box.x, y: frame.y + box.y, width: box.width, height: box.height };
  });
  return [x + east * width, y + (1 - north) * height];
}

/** The red, green and blue that the screen shows at a point. */
export async function colourAt(page, [x, y]) {
  const png = await page.screenshot({ clip: { x, y, width: 1, height: 1 } });
  return page.evaluate(
    async (bytes) => {
      const context = new OffscreenCanvas(1, 1).getContext('2d');
      context.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
      return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    },
    [...png],
  );
}

export async function expectAccessible(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ['violations'] }));
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  expect(
    serious.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    ),
  ).toEqual([]);
}
