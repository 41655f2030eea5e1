// Most of it lies beyond 180° from its first corner.
import { expect, it } from 'vitest';
import { freePort } from '#runtime/system/ports';
import { card, colourAt, inArea, openPage } from '#test/browser';
import { at, fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { httpVehicle, iso } from '#test/http-vehicle';
import { up, writeCampaign } from '#test/processes';

const origin = { lat: -17, lon: 179.999 };

describeWith('chromium', 'the control room after mishaps', () => {
  it('draws a field across 180°, and tells of a late position and of a command past its expiry', async () => {
    const port = await freePort();
    const document = fjord({ origin, vehicle: { kind: 'asv', link: { type: 'http' }, control: 'manual' } });
    const { api, link } = await up([writeCampaign(document)], { env: { HALOCLINE_LINK_PORT: port } });
    const boat = await httpVehicle(api, `http://127.0.0.1:${port}/links/v1`, 'fjord', 'auv-1');
    await boat.report({ positions: [{ time: iso(-600), ...at(100, 100, origin) }] });
    await expect.poll(async () => (await boat.view()).position).not.toBeNull();
    await api.post('campaigns/fjord/commands', {
      vehicle: 'auv-1',
      type: 'goto',
      ...at(200, 100, origin),
      expiresIn: 15,
    });
    await boat.collect();

    const page = await openPage(link);
    await page.getByText('Mean salinity (PSU)').waitFor();
    const blueness = async (...share) =>
      (([, green, blue]) => blue - green)(await colourAt(page, await inArea(page, ...share)));
    await expect.poll(() => blueness(0.55, 0.04)).toBeGreaterThan(40);
    expect(await blueness(0.1, 0.93)).toBeLessThan(-40);
    await card(page, 'auv-1')
      .getByText(/Its position is 1\d min/)
      .waitFor();
    await card(page, 'auv-1').getByText('past its expiry, and unconfirmed').waitFor();
    expect(page.errors).toEqual([]);
  });
});
