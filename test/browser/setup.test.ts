import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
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
} from '#test/browser';
import { at, box, fjord, open } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { scratch, up, writeCampaign } from '#test/processes';
import { solidPng, writeMbTiles } from '#test/tiles';

const origin = { lat: 41.1, lon: -8.75 };
const SAND = [200, 170, 110];
const asUpload = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
const ring = (corners) => [...corners, corners[0]].map(({ lat, lon }) => [lon, lat]);

/** Salinity rises by one for every 100 m east. */
const PRIOR = [
  'lat,lon,salinity',
  ...Array.from({ length: 121 }, (_, k) => {
    const [east, north] = [100 * (k % 11) - 100, 100 * Math.floor(k / 11) - 100];
    const { lat, lon } = at(east, north, origin);
    return `${lat},${lon},${24 + east / 100}`;
  }),
].join('\n');

describeWith('chromium', 'setting up and running a campaign with no terminal', () => {
  let shore, page;
  const verdict = () => page.locator('.launch').getByRole('status');

  beforeAll(async () => {
    const tiles = join(scratch(), 'chart.mbtiles');
    writeMbTiles(tiles, [[0, 0, 0, solidPng(SAND)]]);
    shore = await up([writeCampaign(fjord({ vehicles: [] }))], { env: { HALOCLINE_TILES: tiles } });
    page = await openPage(shore.link, { colorScheme: 'light' });
  });

  it('draws a local tile file under the chart', async () => {
    await page.getByText('No vehicles').waitFor();
    await expect.poll(async () => colourAt(page, await inArea(page, 1.07, 0.37))).toEqual(SAND);
  });

  it('starts from an example, and takes an uploaded area and then a drawn one', async () => {
    await page.getByRole('link', { name: 'New campaign' }).click();
    await button(page, /^plume/).waitFor();
    await expectAccessible(page);
    await button(page, /^plume/).click();
    await verdict().getByText('The campaign is valid.').waitFor();
    await page.getByLabel('Campaign name').fill(MARKUP);
    await verdict()
      .getByText(/name: .*use up to 64 letters/)
      .waitFor();
    expect(await button(page, 'Rehearse').isDisabled()).toBe(true);
    await page.getByLabel('Campaign name').fill('douro');

    const outline = {
      type: 'Polygon',
      coordinates: [ring(box(0, 0, 800, 800, origin)), ring(box(300, 300, 400, 400, origin))],
    };
    await page.getByLabel('Upload area').setInputFiles(asUpload('área 1.geojson', JSON.stringify(outline)));
    await page.getByRole('img', { name: 'The area, with 1 keep-outs' }).waitFor();
    await page
      .getByText(/^41°06/)
      .first()
      .waitFor();

    await button(page, 'Draw area').click();
    await typePoints(page, ['41 06.000 N 8 45.000 W']);
    for (const corner of [
      [0.75, 0.15],
      [0.75, 0.75],
      [0.1, 0.75],
    ])
      await page.mouse.click(...(await inArea(page, ...corner)));
    await button(page, 'Use this area').click();
    await page.getByRole('img', { name: 'The area, with 0 keep-outs' }).waitFor();
  });

  it('lets the model tune itself, unless it is given parameters', async () => {
    const sd = page.getByLabel('Standard deviation');
    await button(page, 'More settings').click();
    await page.getByRole('button', { name: 'Give parameters' }).click();
    expect(await sd.inputValue()).toBe('1');
    await page.getByRole('button', { name: 'Let it tune itself' }).click();
    await page.getByText('The model tunes itself').waitFor();
    expect(await sd.count()).toBe(0);
  });

  it('takes a prior and a vehicle, survives a reload, and downloads a file that opens', async () => {
    await page.getByLabel('Upload a forecast').setInputFiles(asUpload('forecast.csv', PRIOR));
    await page.getByText('forecast.csv', { exact: true }).waitFor();
    await page.getByLabel('Node spacing (m)').fill('50');
    await button(page, 'Add an AUV').click();
    const second = page.getByRole('group', { name: 'auv-2' });
    await second.getByLabel('Start').fill('41.1030, -8.7480');
    await second.getByLabel('Strategy').selectOption('myopic');
    await second.getByLabel('Speed (m/s)').fill('fast');
    await verdict().getByText(/speed/).waitFor();
    await second.getByLabel('Speed (m/s)').fill('1,8');
    await button(second, 'Add link').click();
    await second.getByLabel('Host').fill('localhost');
    await button(second, 'Add link').click();
    await second.getByRole('combobox', { name: 'Link 2' }).selectOption('iridium');
    await second.getByLabel('IMEI').fill('000000000000001');
    await second.getByLabel('IMC id').fill('30');
    await page.reload();
    await verdict().getByText('The campaign is valid.').waitFor();
    await expectAccessible(page);

    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
    expect(download.suggestedFilename()).toBe('douro.yaml');
    const campaign = await open(parse(readFileSync(await download.path(), 'utf8')), {
      'forecast.csv': PRIOR,
    });
    expect(campaign.frame.origin).toEqual(origin);
    expect(campaign.vehicles.map(({ name, speed }) => [name, speed])).toEqual([
      ['auv-1', 1.5],
      ['auv-2', 1.8],
    ]);
    expect(campaign.vehicles[1].links.map(({ settings }) => settings)).toMatchObject([
      { type: 'imc-tcp', host: 'localhost', port: 6006 },
      { type: 'iridium', imei: '000000000000001', imcId: 30 },
    ]);
    expect(campaign.fields[0].prior({ east: 300, north: 300, depth: 0.5 })).toBeCloseTo(27, 1);
  });

  it('rehearses it', async () => {
    await button(page, 'Rehearse').click();
    await page.getByText('Rehearsal ×10').waitFor();
    await button(card(page, 'auv-2'), 'Approve').click();
    const travelled = async () =>
      (await shore.api.list('campaigns/douro-rehearsal-1/vehicles')).map(({ budget }) => budget.used > 20);
    await expect.poll(travelled).toEqual([true, true]);
    await page.getByRole('img', { name: 'The front' }).waitFor();
    expect(page.errors).toEqual([]);
    expect([...page.origins].filter((each) => each !== 'null')).toEqual([shore.url]);
    await page.close();
  });

  it('fits a phone in the dark theme, and gives the crew a range and bearing in either notation', async () => {
    const { position } = await shore.api.get('campaigns/douro-rehearsal-1/vehicles/auv-2');
    const phone = await openPage(shore.link.replace('fjord', 'douro-rehearsal-1'), {
      ...{ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true, colorScheme: 'dark' },
      geolocation: { latitude: position.lat - 0.18, longitude: position.lon },
      permissions: ['geolocation'],
    });
    const own = await select(phone, 'auv-2');
    await button(own, 'Range and bearing from me').click();
    await own.getByText(/^(19\.[7-9]|20\.[0-3]) km from you, bearing (359|00[01])° true$/).waitFor();
    await own.getByText(/^41°06\.\d{3}′N 8°4[45]\.\d{3}′W$/).waitFor();
    await expectAccessible(phone);
    await button(phone, /account and display/).click();
    await button(phone, 'Decimal degrees').click();
    await own.getByText(/^41\.10\d{3}°N 8\.7\d{4}°W$/).waitFor();
    expect(await phone.evaluate(() => globalThis.document.documentElement.scrollWidth)).toBe(390);
    const abort = await button(phone, 'Abort all').boundingBox();
    expect(abort.x + abort.width).toBeLessThanOrEqual(390);
    expect(phone.errors).toEqual([]);
  });
});
