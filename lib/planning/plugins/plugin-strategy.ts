import { z } from 'zod';
import { pathLength, type Point, type Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { parseDocument } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { canAfford } from '../budget.js';
import { layersFor, stepFrom } from '../choose.js';
import { inLegsOf } from '../cut-path.js';
import { thresholdNow } from '../local-field.js';
import { MAX_LEG, motionFault, waterFault } from '../safety-check.js';
import type { Mission, Situation, Step, Strategy } from '../strategy.js';
import { consultant } from './consult.js';
import { installedAdditions } from './installed.js';
import { criterionOptionWith, strategySchema } from './option-schemas.js';
import { chartQuestions, fieldQuestions, MAX_PATH, point, position } from './questions.js';

/** Metres. A vehicle that is sent nowhere would never use up its budget. */
const SHORTEST_LEG = 1;
const MAX_CANDIDATES = 10_000;

const waypoints = z.array(position).min(1).max(MAX_PATH);
const stepped = z.object({
  step: strictObject({
    waypoints,
    candidates: z
      .array(z.object({ waypoints, score: z.number() }))
      .max(MAX_CANDIDATES)
      .default([]),
    progress: z.number().optional(),
    tour: z.array(point).max(MAX_PATH).optional(),
  }).nullish(),
});

/** A strategy whose steps come from a plug-in's process. It rejects with a PluginError when that fails. */
export function pluginStrategy(settings: { name: string; depths?: number[] }, mission: Mission): Strategy {
  const consult = consultant('strategies');
  const { criteria } = installedAdditions();
  const criterion = criterionOptionWith(criteria);
  return async (situation) =>
    consult({
      settings,
      schemaOf: (routine) => strategySchema(routine, criteria),
      facts: {
        seed: Math.floor(2 ** 32 * situation.random.uniform()),
        threshold: await thresholdNow(mission.field),
        view: viewOf(mission, situation, layersFor(mission, settings.depths)),
      },
      questions: {
        ...fieldQuestions(mission.field, mission.chart.lattice, situation.pending, criterion),
        ...chartQuestions(mission, situation),
      },
      read: (result) => readStep(mission, situation, result),
    });
}

/** Each fact is named, since the objects at hand hold more, such as the addresses of a vehicle's links. */
function viewOf({ chart, vehicle, share }: Mission, situation: Situation, depths: number[]): object {
  const flat = ({ east, north }: Point): Point => ({ east, north });
  const deep = (place: Position): Position => ({ ...flat(place), depth: place.depth });
  const { name, kind, speed, maxDepth, maxPitch, turnRadius, surfaceEvery, start, end, current, budget } =
    vehicle;
  return {
    position: deep(situation.position),
    previous: situation.previous && flat(situation.previous),
    progress: situation.progress,
    tour: situation.tour.map(flat),
    pending: situation.pending.map(deep),
    otherTours: situation.otherTours.map((tour) => tour.map(flat)),
    share: share ?? { index: 0, count: 1 },
    vehicle: { name, kind, speed, maxDepth, maxPitch, turnRadius, surfaceEvery, start, end, current },
    water: { depths, spacing: chart.lattice.shape.spacing },
    budget: { total: budget, left: Math.max(0, budget - situation.travelled) },
  };
}

function readStep(mission: Mission, situation: Situation, result: unknown): Step | undefined {
  const { step } = parseDocument(stepped, { step: result });
  if (!step) return undefined;
  const { position: from } = situation;
  if (pathLength(from, step.waypoints) < SHORTEST_LEG * step.waypoints.length)
    throw new InputError(
      `a step of less than ${SHORTEST_LEG} m for each waypoint. Return nothing to end the mission.`,
    );
  checkLegs(mission, from, step.waypoints);
  // As with any strategy, the end of the budget is the end of the mission, and no fault.
  const affordable = step.waypoints.findLastIndex((_, k, all) =>
    canAfford(mission, situation, all.slice(0, k + 1)),
  );
  const kept = step.waypoints.slice(0, affordable + 1);
  if (pathLength(from, kept) < SHORTEST_LEG) return undefined;
  const candidates = step.candidates
    .filter((candidate) => !candidate.waypoints.some((place) => mission.chart.water.hazardAt(place)))
    .sort((a, b) => b.score - a.score);
  return { ...step, candidates: stepFrom(candidates)?.candidates, waypoints: kept };
}

/** The whole plan is checked later in any case. This is so that a plain fault is laid at the plug-in's door. */
function checkLegs({ chart, vehicle }: Mission, start: Position, path: readonly Position[]): void {
  for (const [k, to] of path.entries()) {
    const from = k === 0 ? start : path[k - 1];
    // A leg that is too long for a vehicle will be cut into equal ones.
    const fault =
      waterFault(chart, from, to) ?? motionFault(vehicle, inLegsOf(MAX_LEG, from, [to]).at(-2) ?? from, to);
    if (fault) throw new InputError(`an unsafe step. Leg ${k + 1} ${fault}.`);
  }
}
