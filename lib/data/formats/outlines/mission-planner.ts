import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { circleOutline, type MissionItem, type Plan, planContents } from './mavlink-items.js';

/** MAV_CMD_NAV_FENCE_: a polygon's corner and a circle, each to stay inside and to stay out of. */
const [CORNER_INSIDE, CORNER_OUTSIDE, CIRCLE_INSIDE, CIRCLE_OUTSIDE] = [5001, 5002, 5003, 5004];
const WAYPOINT = 16;

/** The plain text of a MAVLink mission or fence, which starts with "QGC WPL". */
export function readWaypoints(text: string, context: ReadContext): Contents {
  const rows = numberRows(text.replace(/QGC WPL.*/, ''), 12, context);
  // ArduPilot keeps its home as item 0, above sea level.
  const hasHome = rows.at(0)?.[0] === 0 && rows[0][2] === 0 && rows[0][3] === WAYPOINT;
  if (hasHome) context.leftOut.set('item 0', 'it is the home position');
  const items = rows
    .slice(hasHome ? 1 : 0)
    .map(([, , frame, command, ...params]): MissionItem => ({ command, frame, params: params.slice(0, 7) }));

  const plan: Plan = { items: [], areas: [], keepOuts: [] };
  let corners: LatLon[] = [];
  for (const item of items) {
    const {
      command,
      params: [first, , , , lat, lon],
    } = item;
    const list = command === CORNER_INSIDE || command === CIRCLE_INSIDE ? plan.areas : plan.keepOuts;
    if (command === CIRCLE_INSIDE || command === CIRCLE_OUTSIDE)
      list.push(circleOutline({ lat, lon }, first, command === CIRCLE_INSIDE));
    else if (command !== CORNER_INSIDE && command !== CORNER_OUTSIDE) plan.items.push(item);
    // Each corner says how many its polygon has.
    else if (corners.push({ lat, lon }) >= first) [list[list.length], corners] = [corners, []];
  }
  if (corners.length > 0)
    throw new InputError(`${context.name} ends within a polygon of its fence. Save it again.`);
  return planContents('mavlink-waypoints', plan, context);
}

/** Mission Planner's .poly is a latitude and a longitude a line. A .fen has the point of return before them. */
export function readPoly(text: string, context: ReadContext): Contents {
  const corners = numberRows(text, 2, context).map(([lat, lon]) => ({ lat, lon }));
  const isClosedAt = (k: number): boolean =>
    corners.at(k)?.lat === corners.at(-1)?.lat && corners.at(k)?.lon === corners.at(-1)?.lon;
  const outer = corners.slice(!isClosedAt(0) && isClosedAt(1) ? 1 : 0);
  return planContents('mission-planner-poly', { items: [], areas: [outer], keepOuts: [] }, context);
}

function numberRows(text: string, width: number, { name }: ReadContext): number[][] {
  return text.split('\n').flatMap((line, k) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const words = line.trim().split(/\s+/);
    // Mission Planner has written the decimal commas of its user's language.
    const numbers =
      words.length === width
        ? words.map((word) => Number(word.replace(/,$/, '').replace(',', '.')))
        : line.split(',').map(Number);
    if (
      numbers.length === width &&
      !numbers.some((number, column) => Number.isNaN(number) && !/nan/i.test(words[column] ?? ''))
    )
      return [numbers];
    throw new InputError(
      `${name}, line ${k + 1}: it should hold ${width} numbers. Correct it, or save it again.`,
    );
  });
}
