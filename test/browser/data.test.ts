import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { button, expectAccessible, MARKUP, openPage } from '#test/browser';
import { describeWith } from '#test/describe-with';
import { ROOT } from '#test/needs';
import { finished, halocline, launch, scratch, up } from '#test/processes';

const EXAMPLE = join(ROOT, 'examples/plankton.yaml');
const folder = process.env.SCREENSHOTS ?? scratch();
const shoot = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });

describeWith('chromium', 'the plankton example', () => {
  let server;
  const cli = (...args) => finished(halocline([...args, '--data', server.data], { cwd: folder }));
  beforeAll(async () => {
    const survey = finished(launch(process.execPath, [join(ROOT, 'examples/plankton-survey.js')]));
    server = await up([EXAMPLE]);
    writeFileSync(join(folder, 'survey.csv'), (await survey).stdout);
    expect((await cli('import', 'survey.csv')).stdout).toContain('0 skipped');
    const post = async (path, body) =>
      expect((await server.api.post(`campaigns/plankton/${path}`, body)).status).toBeLessThan(300);
    await post('logbook', { text: `Net haul ${MARKUP}` });
    await post('commands', { vehicle: 'asv-1', type: 'stop', reason: `Ferry ${MARKUP}` });
    const place = { time: '2025-05-22T09:30:00Z', lat: 63.91, lon: 9.01 };
    await post('observations', {
      items: [{ id: 'bottle', platform: MARKUP, ...place, values: { salinity: 33 } }],
    });
  });

  it('gives a report that is one file, in which text is text', { timeout: 900_000 }, async () => {
    expect(await cli('report', '--fit', 'none')).toMatchObject({ code: 0 });
    const asked = [];
    const address = pathToFileURL(join(folder, 'plankton-report.html')).href;
    const page = await openPage(address, {
      before: (opened) => opened.on('request', (request) => asked.push(request.url())),
    });
    const part = (title) =>
      page.locator('section', { has: page.getByRole('heading', { name: title, exact: true, level: 2 }) });
    expect(await part('Coverage').textContent()).toContain(MARKUP);
    expect(await part('Maps and sections').locator('figcaption').allTextContents()).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^Uncertainty of copepods at/),
        'Model of chlorophyll under auv-1',
      ]),
    );
    expect(await part('Layers').locator('figcaption').count()).toBe(6);
    expect(
      await part('Comparisons')
        .locator('tr', { hasText: /log biomass\s*asv-1 echo\s*asv-2 echo/ })
        .textContent(),
    ).toMatch(/1\.[234]\d* ±/);
    expect(await part('Logbook').textContent()).toContain(`Net haul ${MARKUP}`);
    expect(await part('Commands').textContent()).toContain(`Ferry ${MARKUP}`);
    expect(parse(await part('Parameters').locator('pre').textContent())).toEqual(
      parse(readFileSync(EXAMPLE, 'utf8')),
    );
    expect([asked, page.errors, await page.locator('img, script').count()]).toEqual([[address], [], 0]);
    await page.close();
  });

  it('is queried, mapped, compared and downloaded on the Data page', { timeout: 900_000 }, async () => {
    const page = await openPage(server.link.replace('/#', '/data/#'), {
      viewport: { width: 1200, height: 1500 },
    });
    const figure = (caption) =>
      page
        .locator('figure', { has: page.locator('figcaption', { hasText: caption }) })
        .locator('svg path')
        .first()
        .waitFor({ state: 'attached', timeout: 400_000 });
    await figure('Mean and sd of the readings');
    await shoot(page, 'readings');
    await expectAccessible(page);

    await page.getByLabel('Platform', { exact: true }).selectOption('winch');
    await page.getByLabel('To (UTC)').fill('2025-05-22T09:30');
    await button(page, 'Apply').click();
    await page.getByLabel('Greatest depth').fill('2.1');
    await button(page, 'Select').click();
    // Half a metre between readings: five on the way down, and four on the way up.
    await page.getByRole('heading', { name: '9 readings' }).waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'CSV').click()]);
    expect(download.suggestedFilename()).toBe('plankton-observations.csv');
    expect(
      readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\n'),
    ).toHaveLength(10);
    expect(page.errors).toEqual([]);
    await page.getByLabel('Box or WKT').fill('1,2,3');
    await button(page, 'Select').click();
    await page.getByRole('alert').getByText('bbox: must be west,south,east,north').waitFor();
    page.errors.length = 0;

    await page.reload();
    await button(page, 'Platforms').click();
    await page.getByLabel("Each platform's parameters").selectOption('none');
    await button(page, 'Compare').click();
    await page.getByLabel('Cross-plots of').selectOption('asv-1 echo and asv-2 echo', { timeout: 400_000 });
    await figure('log biomass');
    await figure('camera: biomass');
    await shoot(page, 'platforms');

    await button(page, 'Model').click();
    await figure('Model of chlorophyll at 0 m');
    await figure('Uncertainty of chlorophyll below the line');
    await shoot(page, 'model');

    await button(page, 'Ocean model').click();
    const rows = [63.9, 63.94].flatMap((lat) => [9, 9.08].map((lon) => `${lat},${lon},1`));
    const buffer = Buffer.from(['lat,lon,chlorophyll', ...rows].join('\n'));
    await page
      .getByLabel('Compare with a file')
      .setInputFiles({ name: 'forecast.csv', mimeType: 'text/csv', buffer });
    await figure('Measured minus modelled chlorophyll');
    await shoot(page, 'residuals');

    await button(page, 'Tracks').click();
    await button(page.getByRole('row', { name: /auv-1/ }), 'Correct').click();
    await page.getByText('No dive of auv-1 ends in a jump').waitFor();
    await shoot(page, 'tracks');
    expect(page.errors).toEqual([]);
  });
});
