import { deferred } from '#lib/core/deferred';
import { Lattice, type LatticeShape } from '#lib/core/geo/lattice';
import { LocalFrame } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import type { Seabed } from '#lib/core/geo/seabed';
import type { Field } from '#lib/field/field';
import { Chart } from '#lib/planning/chart';
import type { Campaign, ReadCampaign } from './campaign.js';
import type { CampaignVehicle } from './resolve-vehicle.js';
import { resolveWaterLevel } from './water-level.js';

/** Beyond any of these, opening a campaign or laying out its map would keep a thread busy for a noticeable time. */
const LARGE = { cells: 20_000, points: 1000, bytes: 200_000, vehicles: 50 };

type Rings = Pick<SafeWater, 'boundary' | 'keepOuts'>;

/** What commanding needs of a large campaign. It is plain data, so that another thread can work it out. */
export interface Outline extends Pick<Campaign, 'setAside'> {
  origin: LatLon;
  water: Rings;
  shape: LatticeShape;
  margin: number;
  hasSeabed: boolean;
  fields: Pick<Field, 'name' | 'unit'>[];
  vehicles: (Omit<CampaignVehicle, 'fence'> & { fence?: Rings })[];
}

export function isLarge({ chart: { lattice, water }, files, vehicles, settings }: Campaign): boolean {
  return (
    lattice.span[0] * lattice.span[1] * lattice.shape.depths.length > LARGE.cells ||
    water.keepOuts.reduce((sum, ring) => sum + ring.length, water.boundary.length) > LARGE.points ||
    [...files.values()].reduce((sum, file) => sum + file.length, 0) > LARGE.bytes ||
    vehicles.length > LARGE.vehicles ||
    settings.area.seabed !== undefined
  );
}

export function outlineOfCampaign({ frame, chart, fields, vehicles, setAside }: Campaign): Outline {
  const ringsOf = ({ boundary, keepOuts }: SafeWater): Rings => ({ boundary, keepOuts });
  return {
    setAside,
    origin: frame.origin,
    water: ringsOf(chart.water),
    shape: chart.lattice.shape,
    margin: chart.margin,
    hasSeabed: chart.seabed !== undefined,
    fields: fields.map(({ name, unit }) => ({ name, unit })),
    vehicles: vehicles.map(({ fence, ...vehicle }) => ({
      ...vehicle,
      ...(fence && { fence: ringsOf(fence) }),
    })),
  };
}

/** The same campaign as `resolve` gives. Its priors, truths and seabed are worked out only if they are used after all. */
export function fromOutline<Extra extends object>(
  { resolve, ...read }: ReadCampaign,
  outline: Outline,
  extra: Extra,
): Campaign & Extra {
  let resolved: Campaign | undefined;
  const whole = (): Campaign => (resolved ??= resolve());
  const waterOf = ({ boundary, keepOuts }: Rings): SafeWater => new SafeWater(boundary, keepOuts);
  const [frame, water] = [new LocalFrame(outline.origin), waterOf(outline.water)];
  const seabed = outline.hasSeabed ? deferred<Seabed>({}, () => whole().chart.seabed as Seabed) : undefined;
  const known: Partial<Campaign> = {
    ...read,
    name: read.settings.name,
    frame,
    chart: new Chart(water, new Lattice(outline.shape, water), outline.margin, frame, seabed),
    fields: outline.fields.map((field, k) => deferred<Field>(field, () => whole().fields[k])),
    vehicles: outline.vehicles.map(({ fence, ...vehicle }) => ({
      ...vehicle,
      ...(fence && { fence: waterOf(fence) }),
    })),
    waterLevel: resolveWaterLevel(read.settings, read.files),
  };
  return deferred<Campaign>({ ...known, ...extra }, whole) as Campaign & Extra;
}
