import { pathLength, type Position } from '#lib/core/geo/point';
import { layersFor } from '#lib/planning/choose';
import { cutAt } from '#lib/planning/cut-path';
import { fitLanes } from '#lib/planning/lanes';
import type { Fleet, FleetMember } from '../fleet.js';
import { hearingOf } from '../steering/heard.js';
import { budgetUsed, intentionsOfOthers } from '../steering/outset.js';
import type { Milestone } from './assess.js';
import { isCalledHome } from './goal.js';

const MILESTONES = 4;
/** The most readings in a forecast, and the most of them times the map's nodes. */
const MOST = { readings: 240, terms: 4e6, withLanes: 8 };

interface Course {
  from: Position;
  path: Position[];
  length: number;
  depths: number[];
}

/** Metres that the whole fleet has travelled, in all its sorties. */
export function fleetDistance({ record }: Fleet): number {
  const metres = [...record.states.values()].flatMap(({ sorties, travelled }) => [
    ...sorties.all.map(({ recovery }) => recovery?.metres ?? 0),
    sorties.isOnDeck ? 0 : travelled,
  ]);
  return metres.reduce((a, b) => a + b, 0);
}

/** Where the rest of the budget will be spent, at even shares of it. None if no reading of the field is to come. */
export function milestonesOf(fleet: Fleet, field: string): Milestone[] {
  const { nodes, shape } = fleet.campaign.chart.lattice;
  const courses = isCalledHome(fleet) ? [] : coursesOf(fleet, field);
  const whole = courses.reduce((sum, { length }) => sum + length, 0);
  if (whole < shape.spacing) return [];
  const most = Math.max(MILESTONES, Math.min(MOST.readings, MOST.terms / nodes.length));
  const start = fleetDistance(fleet);
  const readings = courses
    .flatMap(({ from, path, length, depths }) => {
      // A yo-yo reads about two layers in each cell.
      const passes = (Math.min(2, depths.length) * length) / shape.spacing;
      const count = Math.round(Math.min(passes, (most * length) / whole));
      return Array.from({ length: count }, (_, k) => {
        const share = (k + 0.5) / count;
        const place = cutAt(from, path, share * length)[0].at(-1) ?? from;
        return { share, place: { ...place, depth: depths[k % depths.length] } };
      });
    })
    .sort((a, b) => a.share - b.share);
  return Array.from({ length: MILESTONES }, (_, k) => (k + 1) / MILESTONES).map((part) => ({
    distance: start + part * whole,
    readings: readings.filter(({ share }) => share <= part).map(({ place }) => place),
  }));
}

/** A strategy that looks no further than its next step is taken to do as well as lanes would. */
function coursesOf(fleet: Fleet, field: string): Course[] {
  const { campaign } = fleet;
  const intentions = new Map(
    intentionsOfOthers(fleet, '').map((intention) => [intention.vehicle, intention]),
  );
  const hearing = ({ vehicle, state }: FleetMember): ReturnType<typeof hearingOf>['heard'] =>
    hearingOf(campaign, vehicle, field, state.logFetch).heard;
  const active = [...fleet.members.values()].filter(
    (member) =>
      hearing(member) !== 'nowhere' && !member.state.aborted && member.state.note?.outcome !== 'finished',
  );
  return active.map((member, index) => {
    const { vehicle, state } = member;
    const intention = intentions.get(vehicle.name);
    const from = intention?.position
      ? campaign.frame.toPosition(intention.position)
      : { ...vehicle.start, depth: 0 };
    const known = [...(intention?.path ?? []), ...(intention?.tour ?? [])].map((at) =>
      campaign.frame.toPosition(at),
    );
    const travelled = budgetUsed(member);
    const left = Math.max(0, vehicle.budget - travelled);
    const chart = campaign.chart.suitedTo(vehicle);
    const mission = { chart, vehicle, heard: hearing(member), share: { index, count: active.length } };
    const needsLanes =
      state.control !== 'manual' && pathLength(from, known) < left / 2 && active.length <= MOST.withLanes;
    const lanes =
      needsLanes && fitLanes(mission, { chart, position: from, travelled }, chart.lattice.shape.bearing);
    const [path] = cutAt(from, lanes ? lanes.map((point) => ({ ...point, depth: 0 })) : known, left);
    return {
      from,
      path,
      length: pathLength(from, path),
      depths: layersFor(mission, 'depths' in vehicle.strategy ? vehicle.strategy.depths : undefined),
    };
  });
}
