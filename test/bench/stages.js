// The planning stages of the NumPy baseline, at its sizes. Each function opens a field, and returns a set-up,
// which gives a fresh model and the stage to time on it.
import { seededRandom } from '#lib/core/numerics/random';
import { tunedTo } from '#lib/field/auto/learner';
import { createModel } from '#lib/field/create-model';
import { openField } from './open-field.js';

const { uniform, normal } = seededRandom('stages');
const pick = (items, count) =>
  Array.from({ length: count }, () => items[Math.floor(uniform() * items.length)]);

/** As in the baseline, the prior mean is white noise about the threshold, so nearly every node counts in EIBV. */
async function gridStage(area, settings, readings, score) {
  const { newModel, nodes } = await openField(area, { noise: 0.2, threshold: 0, ...settings }, () =>
    normal(),
  );
  let time = 0;
  return () => {
    const model = newModel();
    const stage = (count = readings) => {
      model.assimilate(
        pick(nodes, count).map((node) => ({ ...node, platform: 'a', time: (time += 100), value: 0.3 })),
      );
      score(model, nodes);
    };
    stage(100);
    return { stage, model };
  };
}

const candidates = (count) => (model, nodes) =>
  model.score(
    'eibv',
    pick(nodes, count).map((node) => [node]),
    [],
  );

async function points() {
  const range = { lateral: 474, depth: 4.74, time: 3000 };
  const field = { model: 'points', covariance: { sd: 1, separable: true, range }, noise: 0.1 };
  const { newModel } = await openField({ cells: [11, 11, 1], spacing: 100 }, field);
  const place = () => ({
    east: 1000 * uniform(),
    north: 1000 * uniform(),
    depth: 9 * uniform(),
    time: 1000 * uniform(),
  });
  return () => {
    const model = newModel();
    const read = (count) =>
      model.assimilate(Array.from({ length: count }, () => ({ ...place(), platform: 'a', value: normal() })));
    read(1980);
    model.predict([place()]);
    const stage = () => {
      read(20);
      model.predict(Array.from({ length: 7 * 80 }, place));
    };
    return { stage, model };
  };
}

/** `myopic-3d` with the default covariance, fitted to a plume that is saltier than its forecast. */
async function auto() {
  const plume = { mouth: { lat: 63.45, lon: 10.41 }, bearing: 0, length: 600, width: 600, thickness: 3 };
  const { field, lattice, nodes } = await openField(
    { cells: [25, 25, 5], spacing: 40 },
    { prior: { plume: { ...plume, source: 20, ambient: 32 } }, threshold: 30 },
  );
  const read = (node, k) => {
    const value = field.prior(node) + 0.5 + 0.3 * Math.sin(node.east / 200) + 0.05 * normal();
    return { ...node, platform: 'a', time: 30 * k, value };
  };
  const earlier = pick(nodes, 100).map(read);
  const fitted = tunedTo(field, lattice, earlier);
  return () => {
    const model = createModel(fitted, lattice);
    model.assimilate(earlier);
    candidates(17)(model, nodes);
    const stage = () => {
      model.assimilate([read(pick(nodes, 1)[0], earlier.length)]);
      candidates(17)(model, nodes);
    };
    return { stage, model };
  };
}

export const STAGES = {
  'myopic-3d': () =>
    gridStage(
      { cells: [25, 25, 5], spacing: 40 },
      { covariance: { sd: 1, range: { lateral: 569, depth: 4.2 } } },
      1,
      candidates(17),
    ),
  'cost-valley': () =>
    gridStage(
      { cells: [33, 33, 1], spacing: 100 },
      { covariance: { sd: 1, range: { lateral: 741 } } },
      1,
      (model) => model.scoreNodes('eibv', []),
    ),
  gmrf: () =>
    gridStage(
      { cells: [50, 45, 6], spacing: 32 },
      { model: 'gmrf', covariance: { sd: 1, range: { lateral: 550, depth: 2.6 } } },
      5,
      candidates(9),
    ),
  points,
  auto,
  /** The same stage with spline weights, which needs the banded factor. */
  'gmrf-varying': () => {
    const centres = { logKappa2: -4.5, logGamma: -4.5, vx: 5, vy: 2, vz: 0.02, rho1: 3, rho2: 0.03 };
    const spde = Object.fromEntries(
      Object.entries(centres).map(([name, centre]) => [
        name,
        Array.from({ length: 27 }, () => centre * (1 + 0.1 * normal())),
      ]),
    );
    return gridStage(
      { cells: [50, 45, 6], spacing: 32 },
      { model: 'gmrf', spde, covariance: { sd: 1, range: { lateral: 550, depth: 2.6 } } },
      5,
      candidates(9),
    );
  },
  /** Not in the baseline: a beam search 12 deep and 12 wide on the first map, scored by whole-path EIBV. */
  'beam-search': () =>
    gridStage(
      { cells: [25, 25, 5], spacing: 40 },
      { covariance: { sd: 1, range: { lateral: 569, depth: 4.2 } } },
      1,
      (model, nodes) => {
        const moves = [-625, 0, 625].flatMap((dive) =>
          [-26, -25, -24, -1, 1, 24, 25, 26].map((step) => dive + step),
        );
        let beam = [[1562]];
        for (let depth = 0; depth < 12; depth++) {
          const paths = beam
            .flatMap((path) => moves.map((move) => [...path, path.at(-1) + move]))
            .filter((path) => nodes[path.at(-1)]);
          const gains = model.score(
            'eibv',
            paths.map((path) => path.map((node) => nodes[node])),
            [],
          );
          beam = [...paths.keys()]
            .sort((a, b) => gains[b] - gains[a])
            .slice(0, 12)
            .map((k) => paths[k]);
        }
      },
    ),
};
