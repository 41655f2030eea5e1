// The control room under a large fleet with a long history, beside the first release's: the time until it is drawn, a
// position's delay, and memory. With DATA, that folder is kept, and a later run skips storing the history.
import console from 'node:console';
import { mkdtempSync, rmSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { chromium } from 'playwright-core';
import { median, RELEASE, releaseFolder, ROOT } from './release.js';
import { withFleet } from './room/fleet.js';
import { heapOf, markerDelays, openRoom } from './room/page.js';

const { DATA, SCREENSHOT, CHROMIUM = '/usr/bin/chromium' } = process.env;
/** The history has a sample `every` so many seconds. Markers are watched for `seconds`, and the heap for `further` hours. */
const SIZES = { runs: 3, vehicles: 20, hours: 24, every: 1, seconds: 60, further: 4 };
const mapped = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const options = mapped(SIZES, (value) => ({ type: 'string', default: String(value) }));
const { alone, ...given } = parseArgs({ options: { ...options, alone: { type: 'boolean' } } }).values;
const size = mapped(given, Number);
const folder = DATA ?? mkdtempSync(join(tmpdir(), 'halocline-bench-'));

async function measure(name, { link, sentAt, store, silence }) {
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: ['--disable-background-networking'],
  });
  try {
    const loads = [];
    while (loads.length < size.runs) {
      await loads.at(-1)?.page.close();
      loads.push(await openRoom(browser, link, size.vehicles));
    }
    console.log(`${name} was drawn after ${loads.map(({ drawn }) => drawn.toFixed(0)).join(', ')} ms.`);
    const { page } = loads.at(-1);
    const delays = (await markerDelays(page, sentAt, size.seconds)).sort((a, b) => a - b);
    silence();
    if (name === 'now' && size.further > 0) {
      console.log(`Heap at the start: ${await heapOf(page)}`);
      // Further hours arrive through the live feed, five minutes at a time.
      for (let hour = 1; hour <= size.further; hour++) {
        for (let part = 0; part < 12; part++) await store(300);
        console.log(`Heap after ${hour} h more: ${await heapOf(page)}`);
      }
    }
    if (name === 'now' && SCREENSHOT) await page.screenshot({ path: SCREENSHOT });
    return {
      'ms until the fleet is listed': median(loads.map(({ listed }) => listed)),
      'ms until all is drawn': median(loads.map(({ drawn }) => drawn)),
      'ms until the map can also be moved': median(loads.map(({ movable }) => movable)),
      'ms from a position to its marker, p50': median(delays),
      'ms from a position to its marker, p95': delays[Math.ceil(0.95 * delays.length) - 1],
    };
  } finally {
    await browser.close();
  }
}

try {
  console.log(`Load ${loadavg()[0].toFixed(1)}: ${JSON.stringify(size)}`);
  const run = (name, root) => withFleet(root, join(folder, name), size, (fleet) => measure(name, fleet));
  const now = await run('now', ROOT);
  const rival = alone ? undefined : await run(RELEASE, releaseFolder());
  console.table(
    mapped(now, (value, what) => ({
      now: Math.round(value),
      ...(rival && { [RELEASE]: Math.round(rival[what]), ratio: Number((value / rival[what]).toFixed(2)) }),
    })),
  );
} finally {
  if (!DATA) rmSync(folder, { recursive: true, force: true });
}
