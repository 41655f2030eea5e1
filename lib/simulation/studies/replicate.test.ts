import { expect, it } from 'vitest';
import { at, box, fjord, open } from '#test/campaigns';
import { runReplicate } from './replicate.js';
import { summariseStudy } from './study.js';

const lookahead = { name: 'lookahead', effort: 0.3 };
const lawnmower = { name: 'lawnmower' };
const run = async (changes, strategy = lookahead, plan = {}) =>
  (
    await runReplicate(
      await open(fjord(changes)),
      { strategies: { one: strategy }, seed: 1, isFinalOnly: true, ...plan },
      0,
    )
  ).one;
const final = async (...study) => (await run(...study)).curve.at(-1);
const shareOf = ({ tracks }, isIn) => tracks.flat().filter(isIn).length / tracks.flat().length;
const imc = { type: 'imc-tcp', host: '127.0.0.1' };

it('spends time at the surface after each dive, and less often with an agent on board', async () => {
  const seconds = async (vehicle, study) => (await final({ vehicle, study }, lawnmower)).time;
  const ideal = await final({ study: { motion: 'ideal' } }, lawnmower);
  expect(ideal.time).toBeCloseTo(ideal.distance / 1.5, 6);
  const pauses = async (vehicle) =>
    ((await seconds(vehicle, { surfaceTime: 120 })) - (await seconds(vehicle, { surfaceTime: 20 }))) / 100;
  // 2,000 m in dives of about 200 m, or of ten minutes.
  expect(Math.abs((await pauses({ link: imc })) - 10)).toBeLessThanOrEqual(2);
  expect(await pauses({ link: { type: 'onboard' } })).toBeCloseTo(2, 0);
});

it('runs a budget in time down at the surface too', async () => {
  const { time, distance } = await final({
    vehicle: { budget: { time: 1000 } },
    study: { surfaceTime: 120 },
  });
  expect(time).toBeLessThan(1000 + 150);
  expect(distance).toBeLessThan(1000);
});

it('learns only from the readings that arrive', async () => {
  const area = { depths: [0, 4, 8] };
  const variance = async (link) => (await final({ area, vehicle: { link } }, lawnmower)).variance;
  const [fetched, radioOnly] = [await variance(imc), await variance({ ...imc, ftp: false })];
  expect(fetched).toBeLessThan(0.8 * radioOnly);
  expect(radioOnly).toBeLessThan(0.9 * 1.5 ** 2);
});

it('goes where a region says', async () => {
  const changes = { field: { threshold: undefined }, vehicle: { budget: { distance: 1500 } } };
  const isIn = ({ east, north }) => east > 350 && north > 350;
  const regions = [{ boundary: box(375, 375, 610, 610), weight: 100 }];
  expect(shareOf(await run(changes), isIn)).toBeLessThan(0.3);
  expect(shareOf(await run({ ...changes, regions }), isIn)).toBeGreaterThan(0.5);
});

it('maps two fronts at once better than it maps the other when told of one', async () => {
  const front = (east) => ({
    ...fjord().fields.salinity,
    prior: { plume: { ...fjord().fields.salinity.prior.plume, mouth: at(east, 0), width: 120 } },
    covariance: { sd: 0.7, range: { lateral: 150, depth: 4 } },
  });
  const campaign = await open(
    fjord({ fields: { salinity: front(100), other: front(500) }, vehicle: { budget: { distance: 1300 } } }),
  );
  const strategies = { one: lookahead, both: { ...lookahead, fields: { salinity: 1, other: 1 } } };
  const { one, both } = await runReplicate(campaign, { strategies, seed: 1 }, 0);
  expect(both.others.other.ibv).toBeLessThan(0.8 * one.others.other.ibv);
  expect(both.curve.at(-1).ibv).toBeLessThan(0.8 * both.curve[0].ibv);
});

it('finds the freshest fifth of a field whose level it was not told', async () => {
  const field = { prior: 'estimate', covariance: 'auto', noise: undefined, threshold: { quantile: 0.2 } };
  const truth = { salinity: fjord().fields.salinity.prior };
  // A map that knew nothing would have a fifth wrong.
  expect((await final({ field, simulation: { truth } })).classificationError).toBeLessThan(0.05);
});

it('says how long a goal takes, and that more vehicles take less', async () => {
  const campaign = await open(
    fjord({ field: { threshold: undefined }, vehicle: { budget: { distance: 3000 } } }),
  );
  const plan = {
    strategies: { one: lookahead, three: lookahead },
    fleets: { three: 3 },
    seed: 1,
    goal: { rmse: 1.1 },
  };
  const { one, three } = summariseStudy('', '', plan, [await runReplicate(campaign, plan, 0)]).strategies;
  const isMet = ({ rmse }) => rmse <= 1.1;
  const from = one.curve.findIndex(({ distance }) => distance === one.goal.met.distance);
  expect([isMet(one.curve[from - 1]), one.curve.slice(from).every(isMet)]).toEqual([false, true]);
  expect(three.goal.met.time).toBeLessThan(0.8 * one.goal.met.time);
  expect(one.goal.declared).toMatchObject({ share: 1, right: 1 });
});
