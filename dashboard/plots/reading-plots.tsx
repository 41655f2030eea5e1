import { ChartLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LiveSectionView, TrailPoint, TrailReading } from '#lib/api/room-views';
import { withUnit } from '#lib/core/units';
import { platformColour } from '#lib/results/figures/colours';
import { Chart, type Series } from '../charts/chart';
import { capitalised } from '../format/quantities';
import { useChoice } from '../layers/use-layer';
import { useModel } from '../layers/use-model';
import { useClock } from '../live/clock';
import { usePicture, useVehicleNames } from '../live/store';
import { stretchesOf } from '../live/trails';
import { useRoom } from '../room/room-state';
import { withQuery } from '../session/api';
import { usePreferences } from '../session/preferences';
import { usePath } from '../shell/campaign-name';
import { Empty } from '../ui/states';

/** More than this cannot be told apart. Selecting a vehicle shows it alone. */
const MOST_PLATFORMS = 8;
/** So that lines differ by more than their colour. */
const DASHES = [[], [8, 3], [2, 3], [8, 3, 2, 3]];

interface Measured {
  label: string;
  colour: string;
  dash: number[];
  readings: TrailReading[];
}

/** The readings of the field on the map, over the span of the tracks there, read anew each second. */
function useRecords(): Measured[] {
  const { name } = useChoice().field;
  const trails = usePicture((picture) => picture.trails);
  const names = useVehicleNames();
  const selected = useRoom((room) => room.selected);
  const seconds =
    usePreferences(({ trackSeconds }) => (trackSeconds === 0 ? null : trackSeconds)) ?? Infinity;
  useClock();
  const all = trails.measuring(name);
  return (selected && all.includes(selected) ? [selected] : all.slice(0, MOST_PLATFORMS)).map((label) => {
    const points = trails.platforms.get(label)?.readings.points ?? [];
    const from = (points.at(-1)?.time ?? 0) - seconds;
    return {
      label,
      colour: platformColour(label, names, all),
      dash: DASHES[all.indexOf(label) % DASHES.length],
      readings: points.filter(({ time, values }) => time >= from && Object.hasOwn(values, name)),
    };
  });
}

function NoReadings({ field }: { field: string }): ReactNode {
  return (
    <Empty Icon={ChartLine} title={`No readings of ${field} yet`}>
      They are plotted as they come ashore.
    </Empty>
  );
}

function againstTime<Point extends TrailPoint>(
  points: Point[],
  value: (point: Point) => number,
): Pick<Series, 'x' | 'y'> {
  const stretches = stretchesOf(points);
  return {
    x: stretches.flatMap((stretch, k) => [
      ...(k > 0 ? [stretch[0].time - 0.001] : []),
      ...stretch.map(({ time }) => time),
    ]),
    y: stretches.flatMap((stretch, k) => [...(k > 0 ? [null] : []), ...stretch.map(value)]),
  };
}

export function TimeSeries(): ReactNode {
  const { name, unit } = useChoice().field;
  const records = useRecords();
  if (records.length === 0) return <NoReadings field={name} />;
  const series = (value: (reading: TrailReading) => number): Series[] =>
    records.map(({ readings, ...look }) => ({ ...look, ...againstTime(readings, value) }));
  return (
    <>
      <Chart
        label={`${name} against time`}
        xLabel="Time (UTC)"
        yLabel={capitalised(withUnit(name, unit))}
        isTime
        series={series(({ values }) => values[name])}
      />
      <Chart
        label="Depth against time"
        xLabel="Time (UTC)"
        yLabel="Depth (m)"
        isTime
        isDownward
        series={series(({ depth }) => depth)}
      />
    </>
  );
}

/** Readings against depth, and beside them the model's profile where the selected vehicle is, or else the first. */
export function Profile(): ReactNode {
  const { field, platform } = useChoice();
  const { name, unit } = field;
  const records = useRecords();
  const selected = useRoom((room) => room.selected);
  const vehicle = usePicture(
    ({ vehicles }) =>
      vehicles.find((each) => each.name === (selected ?? records.at(0)?.label)) ?? vehicles.at(0),
  );
  // Rounded to some tens of metres, so that the model is not asked anew at every position.
  const line =
    vehicle?.position &&
    [vehicle.position.lat, vehicle.position.lon]
      .map((degrees) => (Math.round(2000 * degrees) / 2000).toFixed(4))
      .join();
  const path = usePath()('fields', name, 'section');
  const model = useModel<LiveSectionView>(line ? withQuery(path, { line, platform }) : null, 3000, path).data;
  const axes = { xLabel: 'Depth (m)', yLabel: capitalised(withUnit(name, unit)), isProfile: true };
  const band = (label: string, sds: number): Series => ({
    label,
    colour: sds === 0 ? '--accent' : '--muted',
    style: sds !== 0 ? 'dashed' : model?.depths.length === 1 ? 'points' : 'line',
    x: model?.depths ?? [],
    y: model?.mean.map(([mean], row) => mean + sds * model.sd[row][0]) ?? [],
  });
  const scatter = records.map(({ readings, ...look }): Series => {
    // A sensor repeats its depths, and the chart needs each to differ.
    const sorted = readings.toSorted((a, b) => a.depth - b.depth);
    return {
      ...look,
      style: 'points',
      x: sorted.map(({ depth }, k) => depth + 1e-9 * k),
      y: sorted.map(({ values }) => values[name]),
    };
  });
  return (
    <>
      {records.length > 0 ? (
        <Chart label={`Readings of ${name} by depth`} {...axes} series={scatter} />
      ) : (
        <NoReadings field={name} />
      )}
      {model && (
        <Chart
          label={`The model's ${name} by depth`}
          {...axes}
          series={[band(`Model at ${vehicle?.name ?? ''}`, 0), band('−2 sd', -2), band('+2 sd', 2)]}
        />
      )}
    </>
  );
}
