import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Opens the control room with nothing cached. Gives the milliseconds until every vehicle is in the list, until all is
 * drawn (every vehicle on the map too, the field, and the history), and until the map can also be moved.
 */
export async function openRoom(browser, link, vehicles) {
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  page.setDefaultTimeout(300_000);
  await page.addInitScript((count) => {
    const { document, performance } = globalThis;
    const hasAll = (part) => document.querySelectorAll(part).length === count;
    let listed, drawn;
    const timer = globalThis.setInterval(() => {
      if (!hasAll('article')) return;
      listed ??= performance.now();
      const hasHistory = performance.getEntriesByName('trails drawn').length > 0;
      if (!hasAll('button.vehicle') || !hasHistory || !document.querySelector('.legend[aria-busy=false]'))
        return;
      drawn ??= performance.now();
      if (document.querySelector('.map[aria-busy=true]')) return;
      globalThis.times = { listed, drawn, movable: performance.now() };
      globalThis.clearInterval(timer);
    }, 20);
  }, vehicles);
  // Chromium is still building the new window, which is no part of loading a page.
  await sleep(3000);
  await page.goto(link);
  const times = await page.waitForFunction(() => globalThis.times, null, { polling: 250 });
  return { page, ...(await times.jsonValue()) };
}

/** From the write to a vehicle's socket until its marker shows that position or a later one, in milliseconds. */
export async function markerDelays(page, sentAt, seconds) {
  await sleep(2000);
  await page.evaluate(() => {
    const seen = (globalThis.seen = []);
    const note = ({ target }) =>
      seen.push([target.ariaLabel.split(' ')[0], Date.parse(target.dataset.time) / 1000, Date.now()]);
    globalThis.observer = new globalThis.MutationObserver((changes) => changes.forEach(note));
    globalThis.observer.observe(globalThis.document.body, { subtree: true, attributeFilter: ['data-time'] });
  });
  sentAt.clear();
  await sleep(1000 * seconds);
  const watched = [...sentAt];
  await sleep(3000);
  const seen = await page.evaluate(() => (globalThis.observer.disconnect(), globalThis.seen.splice(0)));
  return watched.map(([key, sent]) => {
    const [name, time] = key.split(' ');
    return (seen.find((entry) => entry[0] === name && entry[1] >= Number(time))?.[2] ?? Infinity) - sent;
  });
}

/** What outlives a collection. */
export async function heapOf(page) {
  await sleep(2000);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('HeapProfiler.collectGarbage');
  const { usedSize } = await devtools.send('Runtime.getHeapUsage');
  return `${(usedSize / 2 ** 20).toFixed(1)} MB, ${(await devtools.send('Memory.getDOMCounters')).nodes} DOM nodes`;
}
