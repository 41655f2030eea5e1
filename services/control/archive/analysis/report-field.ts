import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { hindcast } from '#lib/field/hindcast';
import type { Bounds } from '#lib/data/formats/data-file';
import { METRES_PER_DEGREE } from '#lib/core/geo/earth';
import { InputError } from '#lib/core/input-error';
import { evenSample } from '#lib/core/numerics/even-sample';
import { lerp } from '#lib/core/numerics/scalar';
import { cubeAxes, cubePlaces } from '#lib/results/sampling';
import type { FieldReport } from '#lib/results/report/report';
import type { Archive, Basis } from './archive.js';
import { estimatesAt, fittedField } from './estimate-field.js';
import { toCubeView, toSectionView } from './estimate-views.js';
import { reportAnswer } from './report-answer.js';

const MAP_ROWS = 36;
const [STATIONS, LEVELS] = [120, 20];
/** Nodes by which the share of the area that is mapped is judged. */
const NODES = 1000;

/** A map at the readings' median depth and time, a section under the busiest platform, and how much is covered. */
export async function reportField(
  archive: Archive,
  given: Field,
  basis: Basis,
  bounds: Bounds,
): Promise<FieldReport> {
  const { campaign } = archive;
  const {
    frame,
    chart: { lattice },
  } = campaign;
  const [readings] = await archive.readings([given], basis);
  const field = fittedField(campaign, given, readings);
  if (readings.length === 0) throw new InputError(`there are no readings of ${field.name} to map.`);
  const [depths, times] = (['depth', 'time'] as const).map((axis) =>
    Float64Array.from(readings, (reading) => reading[axis]).sort(),
  );
  const share = (sorted: Float64Array, part: number): number =>
    sorted[Math.floor(part * (sorted.length - 1))];
  const time = share(times, 0.5);

  const spacing = (METRES_PER_DEGREE * (bounds.north - bounds.south)) / MAP_ROWS;
  const axes = cubeAxes(campaign, {
    bbox: bounds,
    spacing,
    depths: [Number(share(depths, 0.5).toPrecision(2))],
    times: [time],
  });
  const map = toCubeView(axes, estimatesAt(campaign, field, readings, cubePlaces(axes)));

  const nodes = evenSample(lattice.nodes, NODES).map((node) => ({ ...node, time }));
  const { variance } = hindcast(field, lattice, readings, nodes);
  const known = nodes.filter((node, k) => Math.sqrt(variance[k]) < field.covariance.sdAt(node) / 2);
  const [top] = lattice.shape.depths;
  const visited = new Set(readings.map((reading) => lattice.cellAt({ ...reading, depth: top }).node));
  visited.delete(undefined);
  const whole = {
    answer: reportAnswer(campaign, field, readings),
    visited: visited.size / lattice.columns.length,
    mapped: known.length / nodes.length,
  };

  const [shallowest, deepest] = [share(depths, 0.002), share(depths, 0.998)];
  const track = busiestTrack(readings);
  const [first, last] = [track[0], track[track.length - 1]];
  if (field.covariance.depthDecay === 0 || deepest - shallowest < 0.1 || first.time === last.time)
    return { map, section: undefined, ...whole };
  let next = 0;
  const stations = Array.from({ length: STATIONS }, (_, k) => {
    const at = lerp(first.time, last.time, k / (STATIONS - 1));
    while (next < track.length - 1 && track[next].time < at) next++;
    return { ...frame.toLatLon(track[next]), time: at, distance: 0 };
  });
  const levels = Array.from({ length: LEVELS }, (_, k) => lerp(shallowest, deepest, k / (LEVELS - 1)));
  const places = levels.flatMap((depth) => stations.map((station) => ({ ...station, depth })));
  const section = toSectionView(stations, levels, estimatesAt(campaign, field, readings, places));
  return { map, section: { ...section, platform: first.platform }, ...whole };
}

function busiestTrack(readings: readonly Reading[]): Reading[] {
  const counts = new Map<string, number>();
  for (const { platform } of readings) counts.set(platform, (counts.get(platform) ?? 0) + 1);
  const [busiest] = [...counts].reduce((most, each) => (each[1] > most[1] ? each : most));
  return readings.filter(({ platform }) => platform === busiest);
}
