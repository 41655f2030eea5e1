import { Waves } from 'lucide-react';
import { type CSSProperties, type ReactNode, useMemo } from 'react';
import type { LiveSectionView, TrailPoint } from '#lib/api/room-views';
import { evenSample } from '#lib/core/numerics/even-sample';
import { platformColour } from '#lib/results/figures/colours';
import type { Layer } from '../layers/use-layer';
import { useModel } from '../layers/use-model';
import { useClock } from '../live/clock';
import { usePicture, useVehicleNames } from '../live/store';
import type { ShownTrails } from '../live/trails';
import { legBetween } from '../map/geometry';
import { useRoom } from '../room/room-state';
import { withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Empty, Failure, Loading } from '../ui/states';
import { SectionKey, SectionPlot } from './section-plot';

/** The corners of the line that the model is asked about, and the points of the path that is drawn on it. */
const [CORNERS, DRAWN] = [100, 400];
const MOST_CURTAINS = 3;
/** Seconds between askings. */
const REFRESH = 5;

/** The field under each vehicle's track, with the depths at which it went. Selecting a vehicle shows it alone. */
export function Curtains({ layer }: { layer: Layer }): ReactNode {
  const names = useVehicleNames();
  const selected = useRoom((room) => room.selected);
  const layers = usePicture(({ campaign }) => campaign.area.depths.length);
  const trails = usePicture((picture) => picture.trails);
  useClock();
  const measuring = names.filter((name) => trails.measuring(layer.choice.field.name).includes(name));
  if (layers === 1 || measuring.length === 0)
    return (
      <Empty Icon={Waves} title="There is no curtain">
        It needs a vehicle's readings, and an area with several depths.
      </Empty>
    );
  return (
    <>
      {(selected && names.includes(selected) ? [selected] : measuring.slice(0, MOST_CURTAINS)).map((name) => (
        <Curtain key={name} name={name} colour={platformColour(name, names)} layer={layer} />
      ))}
      <SectionKey layer={layer} />
    </>
  );
}

function Curtain({ name, colour, layer }: { name: string; colour: string; layer: Layer }): ReactNode {
  const { field, platform } = layer.choice;
  const trails = usePicture((picture) => picture.trails);
  const turn = Math.floor(useClock() / REFRESH);
  // Trails change in place, so the turn says when to look again.
  const { corners, path } = useMemo(() => ({ turn, ...trackOf(trails, name) }), [trails, name, turn]);
  const section = usePath()('fields', field.name, 'section');
  const line = corners.map(({ lat, lon }) => `${lat.toFixed(6)},${lon.toFixed(6)}`).join(';');
  const { data, error } = useModel<LiveSectionView>(
    line ? withQuery(section, { line, platform }) : null,
    1000 * REFRESH,
    section,
  );
  return (
    <figure className="curtain" style={{ '--own': colour } as CSSProperties}>
      <figcaption>Along the track of {name}, from its start</figcaption>
      {!line || data?.distances.length === 1 ? (
        <Empty Icon={Waves} title="It has not moved yet" />
      ) : data ? (
        <SectionPlot section={data} layer={layer} label={`Curtain of ${name}`} path={path} />
      ) : error ? (
        <Failure error={error} />
      ) : (
        <Loading />
      )}
    </figure>
  );
}

/** `path` gives each point's share of the way, and its depth. */
function trackOf(trails: ShownTrails, name: string): { corners: TrailPoint[]; path: number[][] } {
  const { fixes, readings } = trails.platforms.get(name) ?? {};
  // Readings bring the dives that no fix has shown.
  const all = [...(fixes?.points ?? []), ...(readings?.points ?? [])].sort((a, b) => a.time - b.time);
  const points = evenSample(all, DRAWN);
  let length = 0;
  const marks = points.map((point, k) => (length += legBetween(points[Math.max(0, k - 1)], point).metres));
  return {
    corners: evenSample(points, CORNERS),
    path: points.map(({ depth }, k) => [marks[k] / (length || 1), depth]),
  };
}
