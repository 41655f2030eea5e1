import { beforeAll, expect, it } from 'vitest';
import {
  button,
  card,
  colourAt,
  expectAccessible,
  inArea,
  MARKUP,
  openPage,
  select,
  typePoints,
  vital,
} from '#test/browser';
import { at, fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { up, writeCampaign } from '#test/processes';

const origin = { lat: -16.8, lon: 179.997 };

describeWith('chromium', 'commanding a simulated AUV, in a campaign across 180°', () => {
  let shore, page;
  const vehicle = () => shore.api.get('campaigns/fjord/vehicles/auv-1');
  const commands = () => shore.api.list('campaigns/fjord/commands');
  const proposal = () => page.getByRole('group', { name: 'Proposal for auv-1' });
  const order = () => page.getByRole('region', { name: /: auv-1$/ });

  beforeAll(async () => {
    const document = fjord({
      description: MARKUP,
      origin,
      vehicle: { control: 'approve', budget: { distance: 90_000 } },
    });
    shore = await up([writeCampaign(document), '--simulate', '--speed', '30']);
    page = await openPage(shore.link);
  });

  it('takes the token out of the address, and draws the area in one piece', async () => {
    await page.getByText('Mean salinity (PSU)').waitFor();
    expect(page.url()).not.toContain('token');
    const [[west, south], [east, north]] = [await inArea(page, 0, 0), await inArea(page, 1, 1)];
    expect(east - west).toBeGreaterThan(400);
    expect((east - west) / (south - north)).toBeCloseTo(1, 1);
    await page.mouse.move(...(await inArea(page, 0.1, 0.8)));
    await page
      .getByRole('group', { name: 'Under the cursor' })
      .getByText(/16°47\.7\d\d′S 179°59\.8\d\d′E/)
      .waitFor();
    await page.mouse.move(...(await inArea(page, 0.9, 0.8)));
    await page
      .getByRole('group', { name: 'Under the cursor' })
      .getByText(/179°59\.8\d\d′W/)
      .waitFor();
  });

  it('colours the fresh plume and the salt sea apart, on both sides of 180°', async () => {
    const [plume, sea] = [await inArea(page, 0.55, 0.04), await inArea(page, 0.9, 0.93)];
    const blueness = async (point) => (([, green, blue]) => blue - green)(await colourAt(page, point));
    await expect.poll(() => blueness(plume)).toBeGreaterThan(40);
    expect(await blueness(sea)).toBeLessThan(-40);
    await page.getByRole('img', { name: 'The front' }).waitFor();
    await button(page, 'Excursion').click();
    await page.getByText('Probability that salinity is below 28 PSU').waitFor();
    await expect
      .poll(async () => (([red, , blue]) => red - blue)(await colourAt(page, sea)))
      .toBeGreaterThan(40);
    for (const [measure, title] of [
      ['Uncertainty', 'Standard deviation of salinity'],
      ['Score', 'Score: fall in Bernoulli variance'],
      ['Mean', 'Mean salinity'],
    ]) {
      await button(page, measure).click();
      await page.getByText(title).waitFor();
    }
  });

  it('shows a proposal with its candidates and gain, and rejects and approves', async () => {
    const own = await select(page, 'auv-1');
    await page.getByRole('img', { name: 'Proposed path of auv-1' }).waitFor({ state: 'attached' });
    const [first] = await commands();
    const gain = Number(first.decision.candidates[0].score.toPrecision(3));
    await proposal().getByText(`an expected gain of ${gain}.`).waitFor();
    await own.getByText(`its first step from ${first.decision.candidates.length},`).waitFor();
    await own.getByRole('cell', { name: /^2\. \S+/ }).waitFor();
    await expectAccessible(page);

    await button(proposal(), 'Reject').click();
    await proposal().waitFor({ state: 'detached' });
    await button(proposal(), 'Approve').click();
    await expect
      .poll(async () => (await commands()).slice(0, 2).map(({ stage }) => stage))
      .toEqual(['rejected', 'done']);
    await proposal().waitFor();
    await own.getByText('Earlier commands').click();
    await own.locator('summary', { hasText: 'done' }).click();
    const stages = own.getByRole('list', { name: `Stages of command ${(await commands())[1].id}` });
    expect(await stages.locator('strong').allTextContents()).toEqual(
      (await commands())[1].history.map(({ stage }) => stage[0].toUpperCase() + stage.slice(1)),
    );
  });

  it('sends an edited proposal, after which the planner goes on proposing', async () => {
    const proposed = (await vehicle()).command;
    await button(proposal(), 'Edit').click();
    const last = proposed.waypoints.length;
    await button(page, `Move point ${last}`).hover();
    await page.mouse.down();
    await page.mouse.move(...(await inArea(page, 0.1, 0.25)), { steps: 3 });
    await page.mouse.up();
    while ((await button(order(), /^Remove point/).count()) > 1)
      await button(order(), 'Remove point 1').click();
    await order()
      .getByText(/It passes|refuses it/)
      .waitFor();
    if (await button(order(), 'Use a safe route').isVisible())
      await button(order(), 'Use a safe route').click();
    await button(order(), 'Send').click();
    const edit = async () =>
      (await commands()).find(({ history }) => history[0].reason.startsWith('An edit'));
    await expect.poll(async () => (await edit())?.stage).toBe('done');
    expect((await edit()).waypoints.at(-1)).toMatchObject({
      lat: expect.closeTo(at(60, 150, origin).lat, 4),
      lon: expect.closeTo(at(60, 150, origin).lon, 4),
    });
    await proposal().waitFor();
    expect((await vehicle()).control).toBe('approve');
  });

  it('overrides by a click on the map, with the verdict shown before anything is sent', async () => {
    const count = (await commands()).length;
    await button(card(page, 'auv-1'), 'Go to').click();
    await page.mouse.click(...(await inArea(page, 0.85, 0.72)));
    await order()
      .getByText(/The safety check refuses it\. Leg 1 passes inside keep-out 1/)
      .waitFor();
    expect(await button(order(), 'Send').isDisabled()).toBe(true);
    expect(await commands()).toHaveLength(count);
    await expectAccessible(page);

    await button(order(), 'Use a safe route').click();
    await order().getByText('It passes the safety check.').waitFor();
    await button(order(), 'Send').click();
    await expect.poll(async () => (await vehicle()).command).toMatchObject({ decision: null, stage: 'done' });
    const { position, control } = await vehicle();
    expect(control).toBe('manual');
    expect(position.lon).toBeCloseTo(at(510, 432, origin).lon, 3);
    const { x, y, width, height } = await button(page, /^auv-1 .*on the map/).boundingBox();
    const [wantedX, wantedY] = await inArea(page, 0.85, 0.72);
    expect(Math.hypot(x + width / 2 - wantedX, y + height / 2 - wantedY)).toBeLessThan(40);
  });

  it('measures, and plots a section, a profile and a time series', async () => {
    await page.keyboard.press('m');
    await typePoints(page, ['16 48.000 S 179 59.900 E', '-16.8, -179.99']);
    // 0.011667° of longitude at 16.8° S, on the WGS84 ellipsoid.
    await page.getByText('1.24 km in all. The last leg bears 090° true.').waitFor();
    await typePoints(page, ['somewhere']);
    await page.getByText('"somewhere" is not a position.').waitFor();

    await button(page, 'Draw a section').click();
    await page.getByText('Click two or more points').waitFor();
    await typePoints(page, [at(300, 20, origin), at(300, 580, origin)]);
    const section = page.getByRole('img', { name: 'Section: Mean salinity (PSU)' });
    const salinityAt = async (share) => {
      await section.hover({ position: { x: share * (await section.boundingBox()).width, y: 5 } });
      return Number.parseFloat(
        await page
          .getByText(/m deep:/)
          .locator('strong')
          .textContent(),
      );
    };
    expect(await salinityAt(0.98)).toBeGreaterThan((await salinityAt(0.02)) + 3);
    await page.keyboard.press('Escape');

    await button(page, 'Depth profile').click();
    await page.getByRole('figure', { name: "The model's salinity by depth" }).waitFor();
    await button(page, 'Time series').click();
    const series = page.getByRole('figure', { name: 'salinity against time' });
    await series.locator('.u-over').hover();
    const [time, value] = await series.locator('.u-value').allTextContents();
    const reading = (await shore.api.list('campaigns/fjord/observations')).find((item) =>
      item.time.startsWith(time.replace(' ', 'T')),
    );
    expect(Number(value)).toBeCloseTo(reading.values.salinity, 1);
    await expectAccessible(page);
    await button(page, 'Close the plots').click();
  });

  it('changes the strategy and the control mode', async () => {
    await button(page, 'Change strategy').click();
    await page.getByRole('dialog').getByLabel('Strategy').selectOption('lawnmower');
    await page.getByRole('dialog').getByLabel('Spacing').fill('70');
    await button(page.getByRole('dialog'), 'Change strategy').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await card(page, 'auv-1').getByText('Strategy: lawnmower').waitFor();
    expect((await shore.api.get('campaigns/fjord')).document.vehicles[0].strategy).toEqual({
      name: 'lawnmower',
      spacing: 70,
    });
    await button(page, 'Auto').click();
    await expect
      .poll(async () => (await vehicle()).command)
      .toMatchObject({ decision: { strategy: 'lawnmower' }, stage: 'executing' });
    await expect.poll(() => vital(page, 'auv-1', 'Link')).toBe('imc-tcp');
  });

  it('aborts in two presses, of which the first alone does nothing', async () => {
    await button(page, 'Abort auv-1').click();
    await page.keyboard.press('Enter');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect((await vehicle()).aborted).toBe(false);

    await button(page, 'Abort auv-1').click();
    await button(page, 'Abort now').click();
    await card(page, 'auv-1').getByText('The abort is latched.').waitFor();
    await expect.poll(async () => (await vehicle()).command).toMatchObject({ type: 'abort', stage: 'done' });
    expect(await button(page, 'Go to').isDisabled()).toBe(true);
    await button(page, 'Release abort').click();
    await expect.poll(async () => (await vehicle()).aborted).toBe(false);
  });

  it('reviews a refit beside its variogram, and accepts it', async () => {
    await page.getByRole('tab', { name: 'Progress' }).click();
    await page.getByLabel('Method').selectOption('variogram');
    await button(page, 'Start a refit').click();
    await button(page.getByRole('tabpanel'), 'Review').click();
    await page.getByRole('figure', { name: 'Variogram' }).locator('canvas').waitFor();
    const sd = await page
      .getByRole('dialog')
      .getByRole('row', { name: 'Standard deviation' })
      .locator('strong')
      .textContent();
    await expectAccessible(page);
    await button(page, 'Accept').click();
    await expect
      .poll(
        async () => (await shore.api.get('campaigns/fjord/fields/salinity/status')).parameters.covariance.sd,
      )
      .toBe(Number(sd));
  });

  it('draws a keep-out over 180° and changes the threshold, during the mission', async () => {
    await page.getByRole('tab', { name: 'Mission' }).click();
    await page.getByText(MARKUP).waitFor();
    await button(page, 'Draw a keep-out').click();
    for (const corner of [
      [0.45, 0.8],
      [0.65, 0.8],
      [0.65, 0.9],
      [0.45, 0.9],
    ])
      await page.mouse.click(...(await inArea(page, ...corner)));
    await button(page, 'Save keep-out').click();
    await page.getByRole('img', { name: 'The area, with 2 keep-outs' }).waitFor();
    const verdict = await shore.api.post('campaigns/fjord/commands/check', {
      vehicle: 'auv-1',
      type: 'goto',
      ...at(330, 510, origin),
    });
    expect(verdict.body.reason).toContain('inside keep-out 2');

    await page.getByLabel('salinity (PSU)').fill('26.5');
    await button(page, 'Set thresholds').click();
    await page
      .getByRole('dialog')
      .getByRole('status')
      .getByText(/^(?!Working)/)
      .waitFor();
    await button(page, 'Save the change').click();
    await page.getByText('Front at 26.5').waitFor();
    await expectAccessible(page);
  });

  it('has logged no error, and asked no other server for anything', () => {
    expect(page.errors).toEqual([]);
    expect([...page.origins]).toEqual([shore.url]);
  });
});
