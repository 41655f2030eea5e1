import { chromium } from 'playwright-core';
import { beforeAll, expect, it } from 'vitest';
import { fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { program } from '#test/needs';
import { afterFile, up, writeCampaign } from '#test/processes';

const MARKUP = '<img src=x onerror=alert(1)>';

/** Counts the pixels of a screenshot by a test on their colour. */
async function countPixels(page, isWanted) {
  const png = (await page.locator('canvas').screenshot()).toString('base64');
  const pixels = await page.evaluate(async (data) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    // Below the panel, whose legend has the same colours.
    const words = new Uint32Array(context.getImageData(0, 220, image.width, image.height - 220).data.buffer);
    const counts = {};
    for (const word of words) counts[word] = (counts[word] ?? 0) + 1;
    return counts;
  }, png);
  return Object.entries(pixels).reduce(
    (sum, [word, count]) => sum + (isWanted(word & 255, (word >> 8) & 255, (word >> 16) & 255) ? count : 0),
    0,
  );
}

describeWith('chromium', 'the control room, on a campaign across 180°', () => {
  const args = [
    writeCampaign(
      fjord({
        description: MARKUP,
        origin: { lat: -16.8, lon: 179.997 },
        vehicle: { control: 'approve', budget: { distance: 90_000 } },
      }),
    ),
    '--simulate',
    '--speed',
    '30',
  ];
  const [errors, requested] = [[], new Set()];
  let shore, page;

  beforeAll(async () => {
    shore = await up(args);
    const flags = ['--disable-background-networking', '--disable-component-update'];
    const browser = await chromium.launch({ executablePath: program('chromium'), args: flags });
    afterFile(() => browser.close());
    page = await browser.newPage({ viewport: { width: 1100, height: 700 } });
    page.setDefaultTimeout(90_000);
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => requested.add(new URL(request.url()).origin));
  });

  it('asks for a token, and takes the one in the sign-in link out of the address', async () => {
    await page.goto(shore.url);
    await page.getByLabel('Token').waitFor();
    await page.goto(shore.link);
    await page.getByRole('article', { name: 'auv-1' }).waitFor();
    expect(page.url()).not.toContain('token');
    await page.getByText(MARKUP).waitFor();
  });

  it('shows a proposal, and draws the track once the vehicle is let go', async () => {
    await page.getByRole('img', { name: 'Next waypoint of auv-1' }).waitFor();
    const track = () => countPixels(page, (r, g, b) => r > 235 && g > 120 && g < 155 && b < 90);
    const before = await track();
    await page.locator('button.primary', { hasText: 'Approve' }).click();
    await expect.poll(async () => (await shore.api.list('campaigns/fjord/commands'))[0].stage).toBe('done');
    await page.getByRole('button', { name: 'auto' }).click();
    await expect.poll(track).toBeGreaterThan(before + 300);
  });

  it('draws the mean, the uncertainty and the excursion probability by depth', async () => {
    await page.getByText('Mean salinity (PSU)').waitFor();
    expect(await countPixels(page, (r, g, b) => g > r + 40 && g > b)).toBeGreaterThan(5000);
    await page.getByRole('button', { name: 'Uncertainty' }).click();
    await page.getByText('Standard deviation of salinity').waitFor();
    await expect.poll(() => countPixels(page, (r, g, b) => r > g + 30 && b > g + 30)).toBeGreaterThan(5000);
    await page.getByRole('button', { name: 'Excursion' }).click();
    await page.getByText('Probability that salinity is below 28 PSU').waitFor();
    const loaded = page.waitForResponse(/fields\/salinity\?depth=1.5/);
    await page.getByLabel('Depth').selectOption('1.5');
    expect(new Set((await (await loaded).json()).nodes.depth)).toEqual(new Set([1.5]));
  });

  it('has logged no error, and asked no other server for anything', () => {
    expect(errors).toEqual([]);
    expect([...requested]).toEqual([shore.url]);
  });

  it('says when the server is lost, and carries on when it is back', async () => {
    await shore.stop();
    await page.getByText('The connection to the server is lost').waitFor();
    const position = () => page.locator('dd').first().textContent();
    const stale = await position();
    await up(args, { data: shore.data, port: new URL(shore.url).port });
    await page.getByText('Live', { exact: true }).waitFor();
    await expect.poll(position).not.toBe(stale);
  });
});
