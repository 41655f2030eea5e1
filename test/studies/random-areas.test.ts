import { expect, it } from 'vitest';
import { distance, pathLength } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { at, fjord, open } from '#test/campaigns';
import { fly, STRATEGIES, strayProbes } from '#test/flights';

/** `AREAS=1000` for the whole run. */
const AREAS = Number(process.env.AREAS ?? 12);

it(
  'in random bays with islands, every strategy stays in safe water and gets home within budget',
  { timeout: 180_000 + 5000 * AREAS },
  async () => {
    for (let seed = 0; seed < AREAS; seed++) {
      const { uniform } = seededRandom('bay', seed);
      const star = (count, centre, least, most) =>
        Array.from({ length: count }, (_, k) => {
          const [radius, angle] = [least + (most - least) * uniform(), (2 * Math.PI * k) / count];
          return at(centre + radius * Math.cos(angle), radius * Math.sin(angle));
        });
      const keepOut = [star(7, 0, 30, 120), star(5, 300, 20, 90)];
      const area = {
        boundary: star(14, 0, 250, 700),
        keepOut,
        lattice: seed % 2 ? 'hex' : 'square',
        spacing: 80,
        depths: [1, 9, 20],
      };
      const vehicle = {
        start: at(0, -190),
        end: at(0, 190),
        budget: { distance: 600 + 1800 * uniform() },
        surfaceEvery: seed % 3 ? undefined : 150,
      };
      const campaign = await open(fjord({ area, vehicle }));
      const [own] = campaign.vehicles;

      for (const strategy of STRATEGIES) {
        const { outcome, reason, path } = await fly(
          { ...campaign, vehicles: [{ ...own, strategy }] },
          uniform,
          { ending: 'surface' },
        );
        const name = `${strategy.name} in bay ${seed}: ${reason}`;
        expect([outcome, strayProbes(campaign, path)], name).toEqual(['finished', []]);
        expect(distance(path.at(-1), own.end), name).toBeLessThan(1e-5);
        expect(pathLength(own.start, path), name).toBeLessThanOrEqual(own.budget + 1e-5);
      }
    }
  },
);
