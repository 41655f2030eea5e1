import { createSocket } from 'node:dgram';
import { beforeAll, expect, it } from 'vitest';
import { freePort } from '#runtime/system/ports';
import { aisSentence } from '#test/ais';
import { button, card, colourAt, expectAccessible, inArea, openPage, select, vital } from '#test/browser';
import { at, fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { afterFile, halocline, up, writeCampaign } from '#test/processes';

const viewport = { width: 1100, height: 640 };

/** The page's clock is an hour out, and it counts the notes that it plays. */
function prepare(page) {
  return page.addInitScript(() => {
    const [now, start] = [Date.now, globalThis.OscillatorNode.prototype.start];
    Date.now = () => now() + 3_600_000;
    globalThis.notes = 0;
    globalThis.OscillatorNode.prototype.start = function (...args) {
      globalThis.notes++;
      start.apply(this, args);
    };
  });
}

describeWith('chromium', 'outages and replay, with a vehicle in a process of its own', () => {
  let file, shore, page, vehicle, aisPort;
  const launch = () => halocline(['simulate', file, '--speed', '5']);
  const marker = () => button(page, /^auv-1 .*on the map/);
  const silence = async () => Number.parseInt(await vital(page, 'auv-1', 'Last contact'));
  const notes = () => page.evaluate(() => globalThis.notes);

  beforeAll(async () => {
    const link = { type: 'imc-tcp', host: '127.0.0.1', port: await freePort() };
    aisPort = await freePort();
    const fleet = { ais: { transport: 'udp', port: aisPort, silence: 0 } };
    file = writeCampaign(fjord({ vehicle: { link, control: 'manual' }, alarms: { overdue: 15 }, fleet }));
    shore = await up([file]);
    page = await openPage(shore.link, { viewport, before: prepare });
  });

  it('shows a vehicle that has not been heard, and then its link, in UTC by the server’s clock', async () => {
    await card(page, 'auv-1').getByText('Not heard yet').waitFor();
    vehicle = launch();
    await card(page, 'auv-1').getByText('At surface').waitFor();
    await expect.poll(() => vital(page, 'auv-1', 'Link')).toBe('imc-tcp');
    await expect.poll(silence).toBeLessThan(10);
    const [, shown] = /^(\S+) UTC$/.exec(await page.locator('.connection time').textContent());
    const lag = Date.now() - Date.parse(`${new Date().toISOString().slice(0, 10)}T${shown}Z`);
    expect(Math.cos((2 * Math.PI * lag) / 86_400_000)).toBeGreaterThan(
      Math.cos((2 * Math.PI * 300) / 86_400),
    );
  });

  it('counts the silence of a lost link, makes the position stale, sounds the alarm, and recovers', async () => {
    await select(page, 'auv-1');
    await vehicle.stop('SIGKILL');
    await expect.poll(() => vital(page, 'auv-1', 'Link')).toBe('None');
    const first = await silence();
    await expect.poll(silence).toBeGreaterThan(first + 1);
    await button(page, /^auv-1 .* old, on the map/).waitFor();
    await card(page, 'auv-1').getByText('Stale').waitFor();

    const strip = page.getByRole('region', { name: 'Most urgent' });
    await strip.getByText(/Overdue\. auv-1 has not been heard since/).waitFor();
    await expect.poll(notes).toBeGreaterThan(0);
    expect(await page.title()).toBe('(1) Halocline');
    await page.getByRole('tab', { name: 'Needs you' }).click();
    await expectAccessible(page);
    await button(strip, 'Acknowledge').click();
    await strip.getByText('Acknowledged, and still active: Overdue (auv-1).').waitFor();
    await page.getByText('Acknowledged by sign-in link.').waitFor();

    vehicle = launch();
    await button(page, 'auv-1 fixed, on the map').waitFor();
    await strip.getByText('Nothing needs you, in any campaign.').waitFor();
    await page.getByRole('tab', { name: 'Fleet' }).click();
  });

  it('replays the position, the logbook and the map as they were known, and returns to the present', async () => {
    const spot = await inArea(page, 0.8, 0.8);
    const blueness = async () => (([, green, blue]) => blue - green)(await colourAt(page, spot));
    await expect.poll(blueness).toBeLessThan(-40);
    const before = { second: Math.ceil(Date.now() / 1000), box: await marker().boundingBox() };
    await expect.poll(() => Date.now() / 1000).toBeGreaterThan(before.second + 1);

    // These were measured long before, but were not known then.
    const items = Array.from({ length: 9 }, (_, k) => ({
      id: `cast-${k}`,
      platform: 'winch',
      time: `2020-01-01T08:${10 + 5 * k}:00Z`,
      ...at(420 + 50 * (k % 3), 420 + 50 * Math.floor(k / 3)),
      depth: 0.5,
      values: { salinity: 22 + k / 50 },
    }));
    await shore.api.post('campaigns/fjord/observations', { items });
    await shore.api.post('campaigns/fjord/logbook', { text: 'Fresh water in the north-east.' });
    await shore.api.post('campaigns/fjord/commands', {
      vehicle: 'auv-1',
      type: 'goto',
      ...at(100, 200),
      depth: 1,
    });
    await button(page, /^auv-1 estimated.*on the map/).waitFor();
    await expect.poll(blueness).toBeGreaterThan(20);
    await expect.poll(async () => (await marker().boundingBox()).y).toBeLessThan(before.box.y - 30);

    await page.getByRole('slider', { name: 'Time' }).fill(String(before.second));
    await page
      .getByText(`${new Date(1000 * before.second).toISOString().slice(11, 19)} UTC`)
      .and(page.getByRole('status'))
      .waitFor();
    await expect.poll(blueness).toBeLessThan(-40);
    expect(Math.abs((await marker().boundingBox()).y - before.box.y)).toBeLessThan(15);
    expect(await button(page, 'Go to').isDisabled()).toBe(true);
    await page.getByRole('tab', { name: 'Logbook' }).click();
    await page.getByText('Nothing is written yet').waitFor();
    await expectAccessible(page);

    await button(page, 'Play a replay').click();
    await page.getByText('Fresh water in the north-east.').waitFor();
    await button(page, 'Back to live').waitFor({ state: 'detached' });
    await expect.poll(blueness).toBeGreaterThan(20);
  });

  it('draws a ship', async () => {
    const socket = createSocket('udp4');
    afterFile(() => socket.close());
    socket.send(
      aisSentence({ mmsi: 257000001, ...at(700, 300), knots: 10, course: 45 }),
      aisPort,
      '127.0.0.1',
    );
    await page.getByRole('img', { name: 'Ship 257000001' }).getByText('10.0 kn').waitFor();
    expect(page.errors).toEqual([]);
  });

  it('makes a lost server unmissable, and after a restart has missed nothing', async () => {
    const heard = await notes();
    await shore.stop('SIGKILL');
    await page.getByRole('alert').getByText('The connection to the server is lost.').waitFor();
    await expect.poll(() => page.title()).toMatch(/^OFFLINE/);
    await expect.poll(notes).toBeGreaterThan(heard);
    await expectAccessible(page);

    // On another port, so that these happen while the page cannot know.
    const meanwhile = await up([file], { data: shore.data });
    await meanwhile.api.post('campaigns/fjord/logbook', { text: 'Written while you were away.' });
    await meanwhile.api.request('PATCH', 'campaigns/fjord', { keepOut: [] });
    await meanwhile.api.post('campaigns/fjord/commands', { vehicle: 'auv-1', type: 'abort' });
    await meanwhile.stop();
    await up([], { data: shore.data, port: new URL(shore.url).port });

    await page.getByText('Live', { exact: true }).waitFor();
    await page.getByText('Written while you were away.').waitFor();
    await page.getByRole('img', { name: 'The area, with 0 keep-outs' }).waitFor();
    await page.getByRole('tab', { name: 'Fleet' }).click();
    await card(page, 'auv-1').getByText('Aborted', { exact: true }).waitFor();
    const resumed = await marker().getAttribute('data-time');
    await expect.poll(() => marker().getAttribute('data-time')).not.toBe(resumed);
    // The browser itself logs each connection that fails.
    expect(page.errors.filter((text) => !/net::ERR_|WebSocket connection to/.test(text))).toEqual([]);
  });
});
