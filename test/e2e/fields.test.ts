import { expect, it } from 'vitest';
import { Covariance } from '#lib/field/covariance';
import { drawWaves } from '#lib/field/draw-waves';
import { seededRandom } from '#lib/core/numerics/random';
import { at, fjord } from '#test/campaigns';
import { largestGap } from '#test/dense';
import { up, writeCampaign } from '#test/processes';

const CAMPAIGN = 'campaigns/fjord';
const FIELD = `${CAMPAIGN}/fields/salinity`;
const covariance = { kernel: 'matern32', sd: 1.5, range: { lateral: 500 } };
const file = writeCampaign(
  fjord({
    vehicles: [],
    area: { depths: [0.5] },
    field: { prior: 28, covariance: { ...covariance, sd: 0.2 }, noise: 0.05 },
  }),
);
let run = await up([file]);

const random = seededRandom('fields');
const truth = drawWaves(new Covariance(covariance), random);
const iso = (seconds) => new Date(Date.UTC(2026, 4, 27) + 1000 * seconds).toISOString();

/** Lanes across the area, with several readings in each cell. */
async function survey(platform, start, offset) {
  const items = Array.from({ length: 7 * 13 * 12 }, (_, k) => {
    const [lane, cell] = [Math.floor(k / 156), Math.floor(k / 12) % 13];
    const [east, north] = [100 * lane, 50 * (lane % 2 ? 12 - cell : cell)];
    const salinity = 28 + truth({ east, north, depth: 0 }) + offset + 0.1 * random.normal();
    return {
      id: `${platform}/${k}`,
      platform,
      time: iso(start + 5 * k),
      ...at(east, north),
      depth: 0.5,
      values: { salinity },
    };
  });
  expect((await run.api.post(`${CAMPAIGN}/observations`, { items })).status).toBe(200);
}
const meanOf = async (query = '') => (await run.api.get(FIELD + query)).nodes.mean;

it('warns of an overconfident model, and uses a refit only once it is accepted', async () => {
  const early = await run.api.post(`${FIELD}/refits`);
  await expect
    .poll(() => run.api.get(`${FIELD}/refits/${early.body.id}`))
    .toMatchObject({ stage: 'failed', history: [{}, { reason: expect.stringContaining('at least 10') }] });

  await survey('ship', 0, 0);
  expect((await run.api.get(`${FIELD}/status`)).check.verdict).toBe('overconfident');
  const refit = async () => {
    const { status, body } = await run.api.post(`${FIELD}/refits`, { method: 'likelihood' });
    expect([status, (await run.api.post(`${FIELD}/refits`)).status]).toEqual([202, 409]);
    await expect.poll(async () => (await run.api.get(`${FIELD}/refits/${body.id}`)).stage).toBe('ready');
    return `${FIELD}/refits/${body.id}`;
  };
  const discarded = await refit();
  expect((await run.api.post(`${discarded}/discard`)).body.stage).toBe('discarded');
  expect((await run.api.post(`${discarded}/accept`)).status).toBe(409);
  expect((await run.api.get(`${FIELD}/status`)).parameters.covariance.sd).toBe(0.2);

  const { body } = await run.api.post(`${await refit()}/accept`);
  expect(body.history.map(({ stage, actor }) => [stage, actor])).toEqual([
    ['running', 'admin'],
    ['ready', 'model'],
    ['accepted', 'admin'],
  ]);
  expect(body.after.skill.logScore).toBeLessThan(body.before.skill.logScore);
  await expect
    .poll(() => run.api.get(`${FIELD}/status`))
    .toMatchObject({ rebuilding: false, parameters: body.after.parameters, check: { verdict: 'sound' } });
});

it('shows a miscalibrated CTD as a bias, and goes on from a snapshot after a kill', async () => {
  const alone = await meanOf();
  await survey('ctd', 9000, 1.5);
  const status = await run.api.get(`${FIELD}/status`);
  expect(status).toMatchObject({
    reference: 'ship',
    platforms: [{ name: 'ctd', bias: { corrected: true, offset: expect.closeTo(1.5, 1) } }, { bias: null }],
  });
  const fused = await meanOf();
  expect(largestGap(fused, alone)).toBeLessThan(0.2);
  expect(largestGap(await meanOf('?platform=ship'), alone)).toBeLessThan(1e-8);
  expect(largestGap(await meanOf('?platform=ctd'), alone)).toBeGreaterThan(1.4);

  await expect.poll(async () => (await run.api.get(`${FIELD}/status`)).snapshotSeq).toBeGreaterThan(0);
  await run.stop('SIGKILL');
  run = await up([file], { data: run.data });
  expect(largestGap(await meanOf(), fused)).toBeLessThan(1e-8);
  expect(await run.api.get(`${FIELD}/status`)).toMatchObject({
    parameters: status.parameters,
    snapshotSeq: expect.toSatisfy((seq) => seq > 0),
  });
});

it('keeps a rejected stretch out of the map until it is lifted', async () => {
  const [fused, alone] = [await meanOf(), await meanOf('?platform=ship')];
  const stretch = { platform: 'ctd', from: iso(0), to: iso(99_999), reason: 'Fouled.' };
  const { status, body } = await run.api.post(`${CAMPAIGN}/rejections`, stretch);
  expect([status, body]).toMatchObject([201, { ...stretch, actor: 'admin', lifted: null }]);
  expect(largestGap(await meanOf(), alone)).toBeLessThan(1e-8);
  await run.api.request('DELETE', `${CAMPAIGN}/rejections/${body.id}`);
  expect(largestGap(await meanOf(), fused)).toBeLessThan(1e-8);
  expect(await run.api.list(`${CAMPAIGN}/rejections`)).toMatchObject([{ lifted: { actor: 'admin' } }]);
});

it('takes parameters by hand, and maps ahead in time', async () => {
  await run.api.request('PUT', `${FIELD}/parameters`, {
    covariance: { sd: 2, range: { lateral: 500, time: 20_000 } },
    prior: 25,
  });
  const { nodes } = await run.api.get(`${FIELD}?time=${iso(1e6)}`);
  expect([nodes.mean[0], nodes.sd[0]]).toEqual([expect.closeTo(25, 6), expect.closeTo(2, 6)]);
});

it.each([
  ['GET', `${FIELD}?platform=shp`, undefined, 404, 'Did you mean "ship"?'],
  ['GET', `${FIELD}?time=soon`, undefined, 400, 'ISO 8601'],
  ['GET', `${FIELD}/refits/7777`, undefined, 404, 'no refit'],
  ['PUT', `${FIELD}/parameters`, { covariance: { sd: -1, range: {} } }, 400, 'covariance.sd'],
  ['POST', `${CAMPAIGN}/rejections`, { platform: 'ctd', from: iso(9), to: iso(0) }, 400, 'Swap them'],
  ['POST', `${CAMPAIGN}/rejections`, { platform: 'cdt', from: iso(0), to: iso(9) }, 422, 'no readings'],
])('refuses %s %s', async (method, path, body, status, detail) => {
  expect((await run.api.request(method, path, body)).body).toMatchObject({
    status,
    detail: expect.stringContaining(detail),
  });
});
