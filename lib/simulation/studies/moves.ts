import { bearingOf, distance, type Position, positionBetween, vectorTo } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';
import { legCost } from '#lib/planning/budget';
import { type Motion, motionFrom } from '#lib/planning/motion/dynamics';
import { flyLeg, type Trace } from '#lib/planning/motion/flight';
import { offsetsOn } from '#lib/planning/motion/guidance';
import type { Outset } from '#lib/planning/plan-ahead';
import type { Mission } from '#lib/planning/strategy';

/** A small part of a cell's travel. */
export interface Move {
  motion: Motion;
  /** Made good along the leg, which is what budgets count. */
  metres: number;
  seconds: number;
  /** The waypoint, if this move ends its leg. */
  reached?: Position;
}

const MOVES_PER_CELL = 16;

/** How a study's vehicle flies its legs. */
export function* movesAlong(
  mission: Mission,
  outset: Outset,
  legs: readonly Position[],
): Generator<Move, undefined> {
  const { position } = outset;
  let motion = motionFrom({
    ...position,
    heading: bearingOf(vectorTo(position, legs.at(0) ?? position)),
    ...outset.motion,
  });
  for (const [k, to] of legs.entries()) {
    const fly = mission.vehicle.hull.isIdeal ? idealLeg : realLeg;
    for (const move of fly(mission, motion, k === 0 ? position : legs[k - 1], to)) {
      ({ motion } = move);
      yield move;
    }
  }
}

function* idealLeg({ chart, vehicle }: Mission, _: Motion, start: Position, end: Position): Generator<Move> {
  for (let from = start; from !== end;) {
    // Uneven moves keep a diagonal step from stopping on the very corner that four cells share.
    const moves = Math.ceil((MOVES_PER_CELL * distance(from, end)) / chart.lattice.shape.spacing - 1e-6);
    const to = moves > 1 ? positionBetween(from, end, (moves % 2 ? 1 : 0.97) / moves) : end;
    const seconds = legCost(vehicle, from, to) / vehicle.speed;
    yield {
      motion: motionFrom(to),
      metres: distance(from, to),
      seconds,
      reached: to === end ? end : undefined,
    };
    from = to;
  }
}

function* realLeg(
  { chart, vehicle }: Mission,
  motion: Motion,
  from: Position,
  to: Position,
): Generator<Move> {
  const stride = chart.lattice.shape.spacing / MOVES_PER_CELL;
  const manner = { guidance: vehicle.guidance[0], hand: 0, delay: 0 };
  let told: Trace = { motion, leg: 0, metres: 0, seconds: 0 };
  let [latest, left] = [told, distance(from, to)];
  for (latest of flyLeg(vehicle, told, from, to, manner, () => Math.max(stride, 2 * vehicle.speed))) {
    // A dive passes through a layer in a metre or two.
    if (
      latest.metres - told.metres < 0.9 * stride &&
      Math.abs(latest.motion.depth - told.motion.depth) < 0.15
    )
      continue;
    const metres = left - clamp(offsetsOn(latest.motion, from, to).toGo, 0, left);
    yield { motion: latest.motion, metres, seconds: latest.seconds - told.seconds };
    [told, left] = [latest, left - metres];
  }
  yield { motion: latest.motion, metres: left, seconds: latest.seconds - told.seconds, reached: to };
}
