// All that a plug-in can ask. Answers are copies, so it can change nothing that the safety check or a model uses.
import { z } from 'zod';
import type { Lattice } from '#lib/core/geo/lattice';
import { pathLength, type Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { parseDocument } from '#lib/core/schema/problems';
import { latitude, longitude, MAX_DEPTH } from '#lib/core/schema/values';
import type { Estimate } from '#lib/field/estimate';
import type { Design } from '#lib/field/field-model';
import { canAfford, pathCost } from '../budget.js';
import { type criterionOption, mapCriterion, routeTo } from '../choose.js';
import { cellsAlong } from '#lib/planning/expected-readings';
import type { FieldView, Mission, Situation } from '../strategy.js';

export type Questions = Record<string, (given: unknown) => unknown>;

// Models answer other vehicles too, and these bound how long one question can keep them.
const MAX_PLACES = 50_000;
const MAX_JOINT_PLACES = 500;
export const MAX_PATH = 1000;

const coordinate = z.number().min(-1e7).max(1e7);
export const point = z.object({ east: coordinate, north: coordinate });
export const position = point.extend({ depth: z.number().min(0).max(MAX_DEPTH) });
const path = z.array(position).max(MAX_PATH);
const design = z.array(position).max(MAX_JOINT_PLACES);

function asking<Shape extends z.ZodRawShape>(
  shape: Shape,
  answer: (given: z.output<z.ZodObject<Shape>>) => unknown,
): Questions[string] {
  return (given) => answer(parseDocument(z.object(shape), given));
}

function plain({ mean, variance }: Estimate): { mean: number[]; sd: number[] } {
  return { mean: [...mean], sd: Array.from(variance, (value) => Math.sqrt(Math.max(0, value))) };
}

/** `criterion` is the schema of the criteria that it may score by. */
export function fieldQuestions(
  field: FieldView,
  lattice: Lattice,
  pending: Design,
  criterion: typeof criterionOption,
  time?: number,
): Questions {
  return {
    'field.nodes': () => lattice.nodes,
    'field.map': async () => plain(await field.map(time)),
    'field.priorMap': async () => plain(await field.priorMap(time)),
    'field.predict': asking({ places: z.array(position).max(MAX_PLACES) }, async ({ places }) =>
      places.length > 0 ? plain(await field.predict(places, time)) : { mean: [], sd: [] },
    ),
    'field.score': asking(
      { designs: z.array(design).max(MAX_PLACES), criterion, after: design.default([]) },
      ({ designs, criterion: by = mapCriterion(field), after }) => {
        if (designs.flat().length > MAX_PLACES)
          throw new InputError(`the designs may have ${MAX_PLACES} places in all. Ask in parts.`);
        return designs.length > 0 ? field.score(by, designs, [...pending, ...after], time) : [];
      },
    ),
    'field.joint': asking({ places: design }, async ({ places }) => {
      const { length } = places;
      if (length === 0) return { mean: [], covariance: [], noiseVariance: [] };
      const { mean, covariance, noiseVariance } = await field.joint(places, pending, time);
      const rows = places.map((_, k) => [...covariance.subarray(k * length, (k + 1) * length)]);
      return { mean: [...mean], covariance: rows, noiseVariance: [...noiseVariance] };
    }),
  };
}

/** The water is the situation's, in which ships and other vehicles are keep-outs too. */
export function chartQuestions(mission: Mission, situation: Situation): Questions {
  const { chart, position: here } = situation;
  const { water, lattice, frame, seabed } = chart;
  const readingsAlong = (from: Position, along: Position[]): Position[] => {
    if (pathLength(from, along) > MAX_PLACES * lattice.shape.spacing)
      throw new InputError(`the path crosses more than ${MAX_PLACES} cells.`);
    return cellsAlong(mission, from, along);
  };
  return {
    'field.readingsAlong': asking({ path, from: position.default(here) }, (given) =>
      readingsAlong(given.from, given.path),
    ),
    'water.outline': () => ({ boundary: water.boundary, keepOuts: water.keepOuts }),
    'water.waypoints': () => chart.waypoints,
    'water.isSafe': asking({ point }, (given) => water.hasRoomAt(given.point, chart.margin)),
    'water.isClear': asking({ from: point, to: point }, ({ from, to }) => chart.router.isClear(from, to)),
    'water.route': asking({ to: position }, ({ to }) => routeTo(mission, situation, to)),
    'water.deepestAt': asking({ point }, (given) =>
      Math.max(0, Math.min(mission.vehicle.maxDepth, seabed?.floorAt(given.point) ?? Infinity)),
    ),
    'water.toLatLon': asking({ point }, (given) => frame?.toLatLon(given.point)),
    'water.fromLatLon': asking({ lat: latitude, lon: longitude }, (given) => frame?.toPoint(given)),
    'budget.cost': asking({ path }, (given) => pathCost(mission.vehicle, here, given.path)),
    'budget.allows': asking({ path }, (given) => canAfford(mission, situation, given.path)),
  };
}
