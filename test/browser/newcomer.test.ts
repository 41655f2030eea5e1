import { expect, it } from 'vitest';
import { button, card, expectAccessible, openPage } from '#test/browser';
import { fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { up, writeCampaign } from '#test/processes';

const JARGON =
  /yaml|prior|covariance|varian|kernel|deviation|quantile|gaussian|bernoulli|eibv|excursion|lattice|\bnodes?\b/i;

describeWith('chromium', 'a newcomer at a server with no campaign', () => {
  it('rehearses on a polygon of their own in under 15 actions, and meets no jargon', async () => {
    const shore = await up([writeCampaign(fjord({ vehicles: [] }))]);
    await shore.api.post('campaigns/fjord/finish', {});
    await shore.api.request('DELETE', 'campaigns/fjord?confirm=fjord');
    expect(await shore.api.list('campaigns')).toEqual([]);
    const page = await openPage(shore.link);
    let actions = 0;
    const act = async (action) => {
      expect(await page.locator('body').innerText()).not.toMatch(JARGON);
      await action();
      actions++;
    };

    await page.getByRole('link', { name: 'Set one up' }).waitFor();
    await expectAccessible(page);
    await act(() => page.getByRole('link', { name: 'Set one up' }).click());
    await act(() => button(page, /^Find a front/).click());
    await act(() => page.getByLabel('Position to move the map to').fill('43.30, -2.20'));
    await act(() => button(page, 'Go there').click());
    const { x, y, width, height } = await page.locator('.stage').boundingBox();
    for (const [east, south] of [
      [-90, -70],
      [80, -90],
      [110, 60],
      [0, 100],
      [-100, 50],
    ])
      await act(() => page.mouse.click(x + width / 2 + east, y + height / 2 + south));
    await expectAccessible(page);
    await act(() => button(page, 'Use this area').click());
    await page.getByText('The campaign is valid.').waitFor();
    await expectAccessible(page);
    await act(() => button(page, 'Rehearse').click());
    await page.getByText('Rehearsal ×10').waitFor();
    await button(card(page, 'auv-1'), 'Approve').click();
    expect(actions + 1).toBeLessThan(15);

    const path = 'campaigns/front-rehearsal-1';
    await expect
      .poll(async () => (await shore.api.get(`${path}/vehicles/auv-1`)).budget.used)
      .toBeGreaterThan(20);
    const { area } = await shore.api.get(path);
    expect(area.boundary).toEqual(
      Array(5).fill({ lat: expect.closeTo(43.3, 1), lon: expect.closeTo(-2.2, 1) }),
    );
    await expect
      .poll(async () => (await shore.api.list(`${path}/observations?minDepth=1`)).length)
      .toBeGreaterThan(0);
    await page.getByRole('img', { name: 'Band of doubt' }).waitFor();
    expect(page.errors).toEqual([]);
  });
});
