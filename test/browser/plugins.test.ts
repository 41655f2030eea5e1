import { beforeAll, expect, it } from 'vitest';
import { button, expectAccessible, MARKUP, openPage, select } from '#test/browser';
import { fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { writePlugin } from '#test/plugins';
import { up, writeCampaign } from '#test/processes';

describeWith('chromium', "a plug-in's options", () => {
  let shore, page;

  beforeAll(async () => {
    const options = {
      legLength: { type: 'number', min: 10, description: 'Metres between turns' },
      side: { type: 'string', default: 'port', choices: ['port', 'starboard'] },
      bold: { type: 'boolean', default: false },
      label: { type: 'string', default: 'none', description: MARKUP },
    };
    const plugin = writePlugin(
      'zigzag.mjs',
      `export default defineStrategy({ name: 'zigzag', description: 'Crosses the front.', options: ${JSON.stringify(options)}, step() {} });`,
    );
    shore = await up(
      [writeCampaign(fjord({ vehicle: { link: { type: 'http' }, control: 'manual' } })), '--plugin', plugin],
      {
        env: { HALOCLINE_LINK_PORT: 0 },
      },
    );
    page = await openPage(shore.link);
  });

  it('are set in the strategy dialog', async () => {
    await select(page, 'auv-1');
    await button(page, 'Change strategy').click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Strategy').selectOption('zigzag');
    await dialog.getByText('From the plug-in zigzag.mjs. Crosses the front.').waitFor();
    await dialog.getByLabel('Leg length').fill('5');
    await dialog.getByLabel('Bold').selectOption('true');
    await dialog.getByLabel('Label').fill('007');
    await button(dialog, 'Change strategy').click();
    expect(await dialog.getByRole('alert').textContent()).toMatch(/legLength: must be at least 10/);
    await dialog.getByLabel('Leg length').fill('120');
    await button(dialog, 'Change strategy').click();
    await expect
      .poll(async () => (await shore.api.get('campaigns/fjord')).document.vehicles[0].strategy)
      .toEqual({ name: 'zigzag', legLength: 120, side: 'port', bold: true, label: '007' });
  });

  it('are set and checked in the set-up form', async () => {
    await page.getByRole('link', { name: 'New campaign' }).click();
    await button(page, /^plume/).click();
    await button(page, 'More settings').click();
    const verdict = () => page.locator('.launch').getByRole('status').textContent();
    await page.getByLabel('Strategy').selectOption('zigzag');
    await expect.poll(verdict).toContain('strategy.legLength: is missing');
    await page.getByLabel('Side').selectOption('starboard');
    await page.getByLabel('Leg length').fill('120');
    await expect.poll(verdict).not.toContain('legLength');
    await page.getByText(MARKUP).waitFor();
    await expectAccessible(page);
    expect(page.errors.filter((error) => !error.includes('400'))).toEqual([]);
  });
});
