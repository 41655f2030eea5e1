import { pathToFileURL } from 'node:url';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { button, card, expectAccessible, inArea, MARKUP, openPage, select, typePoints } from '#test/browser';
import { at, fjord, ORIGIN } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { scratch, up, writeCampaign } from '#test/processes';

const frame = new LocalFrame(ORIGIN);

describeWith('chromium', 'a whole shift, in a current that sets east', () => {
  let shore, page;
  const vehicle = () => shore.api.get('campaigns/fjord/vehicles/auv-1');
  const tab = (name) => page.getByRole('tab', { name }).click();
  const dialog = () => page.getByRole('dialog');
  const proposed = async (other) => {
    let command;
    await expect
      .poll(
        async () =>
          ({ command } = await vehicle()) && command?.stage === 'proposed' && command.id !== other?.id,
      )
      .toBe(true);
    return command;
  };

  beforeAll(async () => {
    const current = { east: 0.2, north: 0 };
    const document = fjord({
      // With a prior at the threshold, all the water is in doubt alike.
      field: { prior: 28, covariance: { sd: 1.5, range: { lateral: 120, depth: 4 } } },
      vehicle: { control: 'approve', strategy: undefined, budget: { distance: 2500 }, end: 'start' },
      fleet: { current },
      simulation: { current, seed: 3 },
    });
    shore = await up([writeCampaign(document), '--simulate', '--speed', '20']);
    page = await openPage(shore.link);
  });

  it('checks the vehicle, and launches it', async () => {
    await proposed();
    await button(await select(page, 'auv-1'), 'Check and launch').click();
    await dialog().getByText('Link: good.').waitFor();
    expect(await dialog().getByRole('listitem').count()).toBe(8);
    await expectAccessible(page);
    await button(dialog(), /^Launch/).click();
    await card(page, 'auv-1')
      .getByText(/^Launched at/)
      .waitFor();
    expect((await vehicle()).launch.inferred).toBe(false);
  });

  it('approves a plan from the queue, and then draws a region that the plans move to', async () => {
    const first = await proposed();
    await tab(/^Needs you/);
    const queue = page.getByRole('list', { name: 'Queue' });
    await queue.getByText(/auv-1 would go \d+ m \S+, down to .* It surfaces after/).waitFor();
    await expectAccessible(page);
    await button(queue, 'Approve').click();
    const before = await proposed(first);

    // The corner that its tour keeps furthest from.
    const stops = ({ waypoints, decision }) =>
      [...waypoints, ...decision.tour].map((place) => frame.toPoint(place));
    const shareIn = ([west, south], command) =>
      stops(command).filter(
        ({ east, north }) => Math.max(Math.abs(east - west - 100), Math.abs(north - south - 100)) < 120,
      ).length / stops(command).length;
    const [corner] = [
      [380, 380],
      [20, 380],
      [380, 20],
    ].sort((a, b) => shareIn(a, before) - shareIn(b, before));
    await tab('Progress');
    await page.getByRole('figure', { name: /against distance$/ }).waitFor();
    await expectAccessible(page);
    await button(page, 'Draw a region').click();
    for (const [east, north] of [
      [0, 0],
      [200, 0],
      [200, 200],
      [0, 200],
    ])
      await page.mouse.click(...(await inArea(page, (corner[0] + east) / 600, (corner[1] + north) / 600)));
    await page.getByLabel('Name', { exact: true }).fill(MARKUP);
    await page.getByLabel('It matters').selectOption('100');
    await button(page, 'Save region').click();
    await page.getByRole('img', { name: `Region of interest: ${MARKUP}` }).waitFor();

    await tab('Fleet');
    await button(card(page, 'auv-1'), 'Reject').click();
    const after = await proposed(before);
    expect(shareIn(corner, after)).toBeGreaterThan(shareIn(corner, before) + 0.15);
    await button(page, 'Auto').click();
    await expect
      .poll(async () => shareIn(corner, { waypoints: [(await vehicle()).position], decision: { tour: [] } }))
      .toBe(1);
  });

  it('previews a transect, sends it, and has raised no alarm so far', async () => {
    await button(page, 'Transect').click();
    await typePoints(page, [at(150, 420), at(150, 300)]);
    await page.getByText('It passes the safety check.').waitFor();
    await expectAccessible(page);
    await button(page, 'Send').click();
    await expect.poll(async () => (await vehicle()).command).toMatchObject({ decision: null, stage: 'done' });
    expect((await shore.api.list('campaigns/fjord/alarms')).filter(({ kind }) => kind === 'drift')).toEqual(
      [],
    );
  });

  it('is warned of a drift onto the island before it happens, and aborts', async () => {
    await button(page, 'Stop').click();
    await button(page, 'Send').click();
    const strip = page.getByRole('region', { name: 'Most urgent' });
    await strip.getByText(/auv-1 is drifting towards 0?(8\d|9\d)° .* inside keep-out 1/).waitFor();
    await page.getByRole('img', { name: 'Drift of auv-1' }).waitFor();
    await button(page, 'Abort auv-1').click();
    await button(page, 'Abort now').click();
    await expect.poll(async () => (await vehicle()).command).toMatchObject({ type: 'abort', stage: 'done' });
    const alarms = await shore.api.list('campaigns/fjord/alarms');
    expect(
      alarms.map(({ kind }) => kind).filter((kind) => ['drift', 'outside', 'command'].includes(kind)),
    ).toSatisfy((kinds) => kinds[0] === 'drift' && !kinds.includes('command'));
    await expectAccessible(page);
  });

  it('recovers the vehicle, and finishes the campaign', async () => {
    await button(card(page, 'auv-1'), 'Recover').click();
    await button(dialog(), 'It is recovered').click();
    await card(page, 'auv-1').getByText('Not launched').waitFor();
    await tab('Mission');
    await button(page, 'Finish').click();
    await button(dialog(), 'Finish it').click();
    await button(page, 'Reopen').waitFor();
    await page.getByText('Nothing needs you, in any campaign.').waitFor();
    await expectAccessible(page);
    expect(await shore.api.list('campaigns/fjord/sorties')).toMatchObject([
      { recovery: { inferred: false } },
    ]);
  });

  it('imports a cast, after seeing how each column was read', async () => {
    const [{ lat, lon }, time] = [at(500, 100), new Date().toISOString()];
    const rows = [2, 4, 6].map((feet) => [time, lat, lon, feet, 28 + feet / 10, 'calm'].join());
    await page.getByRole('link', { name: 'Data' }).click();
    await button(page, 'Report').waitFor();
    await page.getByLabel('Import a file').setInputFiles({
      name: 'ship.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(['Time,Latitude,Longitude,Depth (ft),Sal (PSU),Sea', ...rows].join('\n')),
    });
    await dialog()
      .getByRole('row', { name: /^Depth \(ft\) depth m 3 0\.6096 1\.8288/ })
      .waitFor();
    await dialog()
      .getByRole('row', { name: /^Sea left out/ })
      .waitFor();
    await expectAccessible(page);
    await button(dialog(), 'Import 3 readings').click();
    await dialog().getByText('3 stored, and 0 already there.').waitFor();
    expect(await shore.api.list('campaigns/fjord/observations?platform=ship')).toHaveLength(3);
    await page.keyboard.press('Escape');
  });

  it(
    'gives a report that opens with the answer, and says that it is simulated',
    { timeout: 900_000 },
    async () => {
      const [download] = await Promise.all([
        page.waitForEvent('download', { timeout: 0 }),
        button(page, 'Report').click(),
      ]);
      const file = join(scratch(), 'report.html');
      await download.saveAs(file);
      const report = await openPage(pathToFileURL(file).href);
      expect(await report.getByRole('heading', { level: 2 }).first().textContent()).toBe('What was found');
      await report.getByText(/^Below 28 PSU: .*90% interval/).waitFor();
      await report
        .getByText(/simulated/i)
        .first()
        .waitFor();
      await expectAccessible(report);
      expect([page.errors, report.errors]).toEqual([[], []]);
    },
  );
});
