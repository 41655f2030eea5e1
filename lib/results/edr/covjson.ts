// CoverageJSON, OGC 21-069r2.
import { cfQuantity } from '#lib/data/formats/export/cf';
import { CRS84 } from './query.js';

export interface Parameter {
  type: 'Parameter';
  description: { en: string };
  observedProperty: { id?: string; label: { en: string } };
  unit?: { symbol: string };
}

export type Parameters = Record<string, Parameter>;
type Axes = Record<string, { values: unknown[]; dataType?: 'tuple'; coordinates?: string[] }>;

export interface Coverage {
  type: 'Coverage';
  id?: string;
  domain: { type: 'Domain'; domainType: string; axes: Axes; referencing?: object[] };
  ranges: Record<string, object>;
  parameters?: Parameters;
}

const REFERENCING = [
  { coordinates: ['x', 'y'], system: { type: 'GeographicCRS', id: CRS84 } },
  {
    coordinates: ['z'],
    system: {
      type: 'VerticalCRS',
      cs: { csAxes: [{ name: { en: 'Depth' }, direction: 'down', unit: { symbol: 'm' } }] },
    },
  },
  { coordinates: ['t'], system: { type: 'TemporalRS', calendar: 'Gregorian' } },
];

/** A variable's own values, or with `aspect` something about them, such as their standard deviation. */
export function parameterOf(variable: string, unit: string | undefined, aspect?: string): Parameter {
  const { standard_name: standard } = cfQuantity(variable, unit);
  const label = { en: aspect ? `${aspect} of ${variable}` : variable };
  const id = standard && !aspect ? `http://vocab.nerc.ac.uk/standard_name/${standard}/` : undefined;
  return {
    type: 'Parameter',
    description: label,
    observedProperty: { id, label },
    unit: unit ? { symbol: unit } : undefined,
  };
}

/** `varying` names the axes along which the values run, the last fastest. */
export function coverage(
  domainType: string,
  axes: Axes,
  varying: string[],
  ranges: Record<string, (number | null)[]>,
): Coverage {
  const layout = varying.length > 0 && {
    axisNames: varying,
    shape: varying.map((axis) => axes[axis].values.length),
  };
  return {
    type: 'Coverage',
    domain: { type: 'Domain', domainType, axes },
    ranges: Object.fromEntries(
      Object.entries(ranges).map(([name, values]) => [
        name,
        { type: 'NdArray', dataType: 'float', ...layout, values },
      ]),
    ),
  };
}

export function standalone(part: Coverage, parameters: Parameters): Coverage {
  return { ...part, domain: { ...part.domain, referencing: REFERENCING }, parameters };
}

export function collection(coverages: Coverage[], parameters: Parameters): object {
  const domainType = coverages.at(0)?.domain.domainType;
  return { type: 'CoverageCollection', domainType, parameters, referencing: REFERENCING, coverages };
}
