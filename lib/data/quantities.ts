import type { MessageType } from '#lib/protocols/imc/message';
import type { Limits } from './quality/limits.js';

/** All that we know of one quantity. One that has no row is still read, mapped and exported, as it stands. */
export interface Quantity {
  /** One word in lower case. */
  name: string;
  /** Its other headings and CF standard names, as `headingKey` reduces them. Without any, no heading is taken for it. */
  headings?: string[];
  /** Sea-Bird has many short names for one quantity, but describes them alike. */
  seaBird?: RegExp;
  /** The message that carries it, in its one field `value`. */
  imc?: MessageType;
  /** The unit that it is kept in. Any other of the same dimension is converted. */
  unit: string;
  /** For units too far apart to assume one: a value that states none keeps none. */
  assumesNoUnit?: boolean;
  /** Units that may end a heading with no brackets, as in `depth_m` or `Temp °C`. */
  endings?: RegExp;
  /** Its CF standard name, and our unit as CF writes it. */
  cf?: [standardName: string, units: string];
  /** Quality control's defaults. `grossRange` is the valid range. */
  limits?: Limits;
  /** One of cmocean's maps (Thyng et al. 2016), which fields whose names are `like` it get too. */
  colours?: { map: string; isReversed?: boolean; like?: RegExp };
  /** Its byte in a satellite digest. Vehicles and stored messages hold these, so never change or reuse one. */
  digest?: number;
}

const STUCK = { suspect: 120, fail: 900 };
const ANGLE = {
  unit: '°',
  endings: /°\s?[new]?|deg[ _]?[new]?|degrees?([ _](north|east))?|dd|rad/,
} satisfies Partial<Quantity>;

/**
 * The limits are wide enough for an estuary. In the Nidelva plume a good CTD shows spikes of 4.1 in salinity and
 * 1.4 °C, and steps of 8.4 and 2.6 °C in a second. A front is fast change, so by default that is never more than
 * suspect. Optical sensors read a little below zero in clear water, and patches are real.
 */
export const QUANTITIES: Quantity[] = [
  {
    name: 'salinity',
    headings:
      'sal salt psal sal00 so sss salin ctdsal vosaline practicalsalinity seawatersalinity seawaterpracticalsalinity seasurfacesalinity'.split(
        ' ',
      ),
    seaBird: /^Salinity(, Practical)?(, 2)? *(\[|$)/,
    imc: 'Salinity',
    unit: 'PSU',
    endings: /psu|pss-?78|ppt/,
    cf: ['sea_water_practical_salinity', '1'],
    limits: {
      grossRange: { suspect: [2, 41], fail: [0, 45] },
      spike: { suspect: 3, fail: 6 },
      rateOfChange: { suspect: 5 },
      flatLine: STUCK,
    },
    colours: { map: 'salinity', like: /salin/i },
    digest: 0,
  },
  {
    name: 'temperature',
    headings:
      'temp t090c t068c tv290c t090 t068 tv268c t4990c tnc90c t090f thetao sst ctdtmp votemper watertemp watertemperature analysedsst seawatertemperature seawaterpotentialtemperature seawaterconservativetemperature seasurfacetemperature seasurfacefoundationtemperature'.split(
        ' ',
      ),
    seaBird: /^Temperature(, 2)? *\[/,
    imc: 'Temperature',
    unit: '°C',
    endings: /°\s?[cf]|deg[ _]?[cf]|degrees?[ _]c|[cfk]|celsius|kelvin/,
    cf: ['sea_water_temperature', 'degree_Celsius'],
    limits: {
      grossRange: { suspect: [-2, 35], fail: [-2.5, 40] },
      spike: { suspect: 1.5, fail: 4 },
      rateOfChange: { suspect: 2 },
      flatLine: STUCK,
    },
    colours: { map: 'temperature', like: /temp/i },
    digest: 1,
  },
  {
    name: 'chlorophyll',
    headings:
      'chl chla chlora cphl chlorophylla flecoafl wetstar massconcentrationofchlorophyllinseawater massconcentrationofchlorophyllainseawater'.split(
        ' ',
      ),
    seaBird: /^Fluorescence(?!.*CDOM).*\[(mg\/m\^3|ug\/l)/i,
    imc: 'Chlorophyll',
    unit: 'µg/l',
    endings: /[uµμ]g[ _/]?l|mg[ _/]?m3/,
    cf: ['mass_concentration_of_chlorophyll_a_in_sea_water', 'mg m-3'],
    limits: {
      grossRange: { suspect: [-0.1, 100], fail: [-5, 500] },
      spike: { suspect: 20 },
      rateOfChange: { suspect: 20 },
      flatLine: { suspect: 900 },
    },
    colours: { map: 'chlorophyll', isReversed: true, like: /chlor/i },
    digest: 2,
  },
  {
    name: 'turbidity',
    headings: 'turb turbwetntu0 seaturbmtr seawaterturbidity'.split(' '),
    seaBird: /^(Turbidity|OBS).*\[[NF]TU/,
    imc: 'Turbidity',
    unit: 'NTU',
    endings: /ntu/,
    cf: ['sea_water_turbidity', '1'],
    limits: {
      grossRange: { suspect: [-0.1, 1000], fail: [-5, 4000] },
      spike: { suspect: 100 },
      flatLine: { suspect: 900 },
    },
    colours: { map: 'turbidity', isReversed: true, like: /turb/i },
    digest: 3,
  },
  {
    name: 'conductivity',
    headings: 'cond cndc c0sm c0mscm c0uscm cond0sm cond0mscm cond0uscm seawaterelectricalconductivity'.split(
      ' ',
    ),
    seaBird: /^Conductivity(, 2)? *\[/,
    unit: 'mS/cm',
    assumesNoUnit: true,
    endings: /[muµμ]?s[_/]c?m/,
    cf: ['sea_water_electrical_conductivity', 'mS cm-1'],
    limits: { grossRange: { fail: [0, 90] } },
  },
  {
    name: 'pressure',
    headings: 'pres press prdm prm prsm pr ctdprs seawaterpressure seapressure'.split(' '),
    seaBird: /^Pressure(,[^[]*)? *\[/,
    unit: 'dbar',
    endings: /dbar|db/,
    cf: ['sea_water_pressure_due_to_sea_water', 'dbar'],
  },
  {
    name: 'velocity',
    unit: 'm/s',
  },
  {
    name: 'time',
    headings:
      'timestamp datetime date unixtime epoch utc isotime oceantime juld obstime sampletime yyyymmddthhmm yyyymmddthhmmss yyyymmddthhmmsssss'.split(
        ' ',
      ),
    unit: 's since 1970',
    assumesNoUnit: true,
    endings: /utc|gmt|s|ms|iso(8601)?|unix/,
  },
  {
    name: 'lat',
    headings: 'latitude latrho navlat gpslat gpslatitude decimallatitude'.split(' '),
    seaBird: /^Latitude/,
    ...ANGLE,
  },
  {
    name: 'lon',
    headings: 'longitude long lng lonrho navlon gpslon gpslongitude decimallongitude'.split(' '),
    seaBird: /^Longitude/,
    ...ANGLE,
  },
  {
    name: 'depth',
    headings: 'dep depsm depfm deph deptht sampledepth'.split(' '),
    seaBird: /^Depth *\[/,
    unit: 'm',
    endings: /m|meters?|metres?|cm|ft|feet/,
    colours: { map: 'bathymetry', isReversed: true, like: /bathy|depth/i },
  },
];

/** The columns that say where and when, rather than what was measured. */
export const COORDINATES = ['time', 'lat', 'lon', 'depth'];

export function quantityNamed(name: string): Quantity | undefined {
  return QUANTITIES.find((quantity) => quantity.name === name);
}

/** The name of what an IMC message carries, if it is a sensor's. */
export function quantityInImc(type: string): string | undefined {
  return QUANTITIES.find(({ imc }) => imc === type)?.name;
}

export function quantityInDigest(code: number): string | undefined {
  return QUANTITIES.find(({ digest }) => digest === code)?.name;
}

/** The rows that have `key`. */
export function quantitiesWith<Key extends keyof Quantity>(
  key: Key,
): (Quantity & Required<Pick<Quantity, Key>>)[] {
  return QUANTITIES.filter(
    (quantity): quantity is Quantity & Required<Pick<Quantity, Key>> => quantity[key] !== undefined,
  );
}
