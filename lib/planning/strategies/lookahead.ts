import { z } from 'zod';
import { pathLength } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';
import { strictObject } from '#lib/core/schema/strict-object';
import { metres, name } from '#lib/core/schema/values';
import type { Design } from '#lib/field/field-model';
import { canAfford } from '../budget.js';
import {
  commonOptions,
  criterionOption,
  joinLattice,
  layersFor,
  mapCriterion,
  scoresApart,
  stepFrom,
} from '../choose.js';
import { cellsAlong } from '#lib/planning/expected-readings';
import { cutAt } from '../cut-path.js';
import { areTied, bestFirst } from '../ranking.js';
import type { FieldView, Mission, Situation, Strategy } from '../strategy.js';
import { depthProfiles } from '../tours/depth-profiles.js';
import type { Subject } from '../tours/prospect.js';
import { routeThrough, searchTours } from '../tours/search-tour.js';

export const lookaheadOptions = strictObject({
  name: z.literal('lookahead'),
  ...commonOptions,
  fields: z
    .record(name, z.number().positive().max(1e6))
    .refine((fields) => Object.keys(fields).length > 0, 'must name a field, such as { salinity: 1 }.')
    .optional()
    .describe('To map several at once: the weight of each'),
  criterion: criterionOption,
  step: metres
    .optional()
    .describe('Between decisions. Default: four to eight cells by the budget, or a sixtieth of it if more'),
  effort: z
    .number()
    .min(0.05)
    .max(100)
    .optional()
    .describe('Multiplies the length of the search. Default: 1'),
  allowance: z
    .number()
    .min(0.01)
    .max(60)
    .optional()
    .describe('Seconds, after which it takes its best plan so far. Default: 2'),
});
type Options = z.output<typeof lookaheadOptions>;

/**
 * Plans a tour for the whole of the remaining budget, flies its first step, and plans again from that tour.
 * The tour is searched in the plane, and the step's depths are chosen by the criterion itself.
 */
export function lookahead(options: Options, mission: Mission): Strategy {
  const { vehicle } = mission;
  const { spacing } = mission.chart.lattice.shape;
  const depths = layersFor(mission, options.depths);
  const subjects = subjectsOf(options, mission.field);
  const { effort = 1, allowance = 2 } = options;
  const usualStep = Math.max(4 * spacing, clamp(8 * spacing, vehicle.budget / 60, vehicle.budget / 30));
  /** A plan of up to two usual steps is one step, and a longer one gets just what it lacks. */
  const stepLength = ({ isContinuing, wanted = 0 }: Situation): number =>
    options.step ?? clamp(wanted, isContinuing ? spacing : usualStep, 2 * usualStep);

  return async (situation) => {
    const { position, travelled, isContinuing } = situation;
    const left = vehicle.budget - travelled;
    if (left < spacing / 2) return undefined;
    // Nothing has been read since the plan's first step, so its tour stands.
    const tours =
      isContinuing && situation.tour.length > 0
        ? []
        : await searchTours(mission, situation, { subjects, depths, effort, allowance });
    const tour = tours.at(0)?.waypoints ?? routeThrough(mission, situation, situation.tour).slice(1);
    const path = tour.map((point) => ({ ...point, depth: position.depth }));
    const length = Math.min(stepLength(situation), left / (vehicle.end ? 1.06 : 1));
    const cut = [1, 0.5, 0.25]
      .map((share) => cutAt(position, path, share * length))
      .find(([first]) => pathLength(position, first) > spacing / 4 && canAfford(mission, situation, first));
    if (!cut)
      return path.length === 0 || !vehicle.end ? joinLattice(mission, situation, depths[0]) : undefined;

    const [first, rest] = cut;
    const profiles = depthProfiles(vehicle, spacing, position, first, depths);
    const designs = profiles.map(({ waypoints }) => cellsAlong(mission, position, waypoints));
    const scores = await scoreFor(subjects, designs, situation.pending);
    const step = stepFrom(
      bestFirst(
        profiles.map((profile, k) => ({ ...profile, score: scores[k] })),
        ({ score }) => score,
      ),
    );
    return step && { ...step, tours, tour: rest.map(({ east, north }) => ({ east, north })) };
  };
}

function subjectsOf({ fields, criterion }: Options, own: FieldView): Subject[] {
  const weighed = fields
    ? Object.entries(fields).map(([field, weight]) => ({ field: own.named?.[field] ?? own, weight }))
    : [{ field: own, weight: 1 }];
  return weighed.map((subject) => ({ ...subject, criterion: criterion ?? mapCriterion(subject.field) }));
}

/** Several fields' scores have no common unit, so each counts by its share of the way from the worst design to the best. */
async function scoreFor(subjects: readonly Subject[], designs: Design[], pending: Design): Promise<number[]> {
  const totals = designs.map(() => 0);
  for (const { field, criterion, weight } of subjects) {
    const scores = await scoresApart(field, criterion, designs, pending);
    if (subjects.length === 1) return scores;
    const [worst, best] = [Math.min(...scores), Math.max(...scores)];
    if (!areTied(scores))
      scores.forEach((score, k) => (totals[k] += (weight * (score - worst)) / (best - worst)));
  }
  return totals;
}
