import { expect, it } from 'vitest';
import { createModel } from '#lib/field/create-model';
import { at, box, fjord, open } from '#test/campaigns';

const fieldOf = async (field, files) => (await open(fjord({ field }), files)).fields[0];
const place = (depth, hours = 0) => ({ east: 100, north: 100, depth, time: 3600 * hours });
const table = (heading, rows) =>
  [
    heading,
    ...rows.map(([east, north, ...rest]) => [at(east, north).lat, at(east, north).lon, ...rest].join()),
  ].join('\n');

it('follows a depth profile through the day', async () => {
  const profile = [
    [6, 0, 10],
    [6, 10, 20],
    [18, 0, 30],
    [18, 4, 30],
  ].map(([hour, depth, value]) => ({ hour, depth, value }));
  const campaign = await open(fjord({ field: { prior: { profile } } }));
  const [{ prior }] = campaign.fields;
  expect([place(5, 6), place(50, 30), place(0, 12), place(0, 3), place(0, -3)].map(prior)).toEqual([
    15, 20, 20, 15, 25,
  ]);
  expect(createModel(campaign.fields[0], campaign.chart.lattice).map(18 * 3600).mean[0]).toBe(30);
});

it("takes the mean and sd over a file's time steps", async () => {
  const corners = [
    [0, 0],
    [600, 0],
    [0, 600],
    [600, 600],
  ];
  const rows = [-1, 0, 1].flatMap((swing, k) =>
    corners.map(([east, north]) => [east, north, `2024-01-01T0${k}:00:00Z`, 30 + swing * (1 + east / 100)]),
  );
  const field = await fieldOf(
    { prior: { file: 'run.csv' }, covariance: { sd: 0.5, sdScale: 'prior', range: {} } },
    { 'run.csv': table('lat,lon,time,salinity', rows) },
  );
  expect(field.prior(place(1))).toBeCloseTo(30, 6);
  expect(field.covariance.sdAt(place(1))).toBeCloseTo(0.5 * 2, 4);
});

it('calibrates a prior on a pre-survey, overall or layer by layer', async () => {
  const { prior } = await fieldOf({});
  const survey = (lines) => ({
    'survey.csv': table(
      'lat,lon,depth,salinity',
      [0.5, 1.5].flatMap((depth, k) =>
        [0, 100, 200, 300].map((north) => [300, north, depth, lines[k](prior({ east: 300, north, depth }))]),
      ),
    ),
  });
  const [upper, lower] = [(x) => 3 + 0.8 * x, (x) => 1.1 * x - 2];
  const overall = await fieldOf({ calibration: { file: 'survey.csv' } }, survey([upper, upper]));
  const layered = await fieldOf(
    { calibration: { file: 'survey.csv', perLayer: true } },
    survey([upper, lower]),
  );
  expect(overall.prior(place(1.5))).toBeCloseTo(upper(prior(place(1.5))), 5);
  expect(layered.prior(place(0.5))).toBeCloseTo(upper(prior(place(0.5))), 5);
  expect(layered.prior(place(1.5))).toBeCloseTo(lower(prior(place(1.5))), 5);
});

it('puts a lognormal prior and threshold on the log scale', async () => {
  const field = await fieldOf({ likelihood: 'lognormal', floor: 0.1, prior: 5 });
  expect([field.prior(place(1)), field.threshold]).toEqual([Math.log(5), Math.log(28)]);
});

const drifting = { model: 'advection', advection: { currents: { east: 0.1, north: 0 }, processNoise: 0.1 } };

it.each([
  [{ field: { likelihood: 'lognormal' } }, 'lognormal needs a floor'],
  [{ field: { likelihood: 'poisson' } }, 'noise: does not apply to counts'],
  [{ field: { noise: undefined } }, 'noise: is missing'],
  [{ field: { model: 'gmrf' }, area: { lattice: 'hex' } }, 'needs a square lattice'],
  [{ field: { model: 'gmrf' }, area: { depths: [1, 2, 5] } }, 'evenly spaced layers'],
  [{ field: { model: 'advection' } }, 'needs currents'],
  [{ field: { ...drifting, prior: 'estimate' } }, 'needs a known prior'],
  [{ field: { ...drifting, model: 'grid' } }, 'applies only to model: advection'],
  [{ field: { covariance: { sd: 1, sdScale: 'prior', range: {} } } }, 'needs a prior from a file'],
])('refuses %j', async (change, message) => {
  await expect(open(fjord(change))).rejects.toThrow(message);
});

it.each([drifting, { maxPoints: 8000 }])(
  'refuses a model too large for memory, with a spacing that fits: %j',
  async (field) => {
    const withSpacing = (spacing) =>
      open(fjord({ field, area: { boundary: box(0, 0, 3000, 3000), spacing } }));
    const { message } = await withSpacing(20).catch((error) => error);
    const [, spacing] = /on \d+ nodes needs [\d.]+ GB.*spacing of (\d+) m/.exec(message);
    await expect(withSpacing(Number(spacing))).resolves.toBeDefined();
  },
);

it("sums terms, with the prior's contrast and its displacement", async () => {
  const files = {
    'prior.csv': table('lat,lon,salinity', [
      [-200, -200, 18],
      [800, -200, 28],
      [-200, 800, 18],
      [800, 800, 28],
    ]),
  };
  const sum = [
    { kernel: 'exponential', sd: 2, range: { depth: 1 }, logDepth: true },
    { forecast: 'displacement', sd: 50, range: { lateral: 300 } },
  ];
  const [a, b] = [place(0.5), { ...place(Math.E - 0.5), east: 400 }];
  const { covariance } = await fieldOf({ prior: { file: 'prior.csv' }, covariance: { sum } }, files);
  // The prior rises by 0.01 a metre, and both terms are one range apart.
  expect(covariance.between(a, b)).toBeCloseTo((2 ** 2 + 0.5 ** 2) * 0.05, 4);
  const contrast = { sum: [{ sd: 1e-6 }, { forecast: 'contrast', sd: 0.5 }] };
  const scaled = (await fieldOf({ prior: { file: 'prior.csv' }, covariance: contrast }, files)).covariance;
  expect(scaled.sdAt({ ...a, east: 0 }) - scaled.sdAt(a)).toBeCloseTo(0.5, 3);
});

it.each([
  [{ covariance: 'automatic' }, 'covariance: must be auto, { sd, range } or { sum: [...] }'],
  [{ covariance: { range: {} } }, 'covariance.sd: is missing'],
  [{ covariance: { sum: [{ sd: 1, rnage: {} }] } }, 'Did you mean "range"'],
  [{ covariance: { auto: { variesWith: ['tide'] } } }, 'covariance.auto.variesWith[0]'],
  [
    { prior: 3, covariance: { sum: [{ sd: 1 }, { sd: 1, forecast: 'contrast' }] } },
    'needs a prior that varies',
  ],
])('refuses the covariance of %j', (field, message) => expect(fieldOf(field)).rejects.toThrow(message));
