import type { Stated } from '../meaning/stated.js';
import type { DateOrder } from '../times.js';

/** What a maker's documentation says of its tables, and the tables themselves do not. */
export interface Dialect {
  name: string;
  /** Of the settings, a line break, and the headings between tabs. */
  mark: RegExp;
  dates?: DateOrder;
  isUtc?: boolean;
  /** Numbers that stand for no value. */
  fills?: number[];
  columns?: [heading: RegExp, Partial<Stated>][];
}

const DIALECTS: Dialect[] = [
  {
    name: 'WOCE exchange',
    mark: /\t(EXPOCODE|CTDPRS)\t/,
    isUtc: true,
    columns: [
      [/^DEPTH$/, { quantity: 'seabed' }],
      [/^TIME$/, { unit: 'hhmm' }],
    ],
  },
  { name: 'ODV', mark: /\tCruise\tStation\tType\t/, isUtc: true },
  {
    name: 'Slocum',
    mark: /^dbd_label\W|\t(sci_)?m_present_time\t/,
    // A glider that has had no fix gives 69°69'69".
    fills: [69_696_969, 696_969],
    columns: [[/^m_pressure$/, { precedence: -1 }]],
  },
  {
    name: 'SeaExplorer payload',
    mark: /\tPLD_REALTIMECLOCK\t/,
    dates: 'day-first',
    isUtc: true,
    fills: [9999],
    columns: [[/^NAV_L(AT|ONG)ITUDE$/, { unit: 'ddmm' }]],
  },
  {
    name: 'SeaExplorer navigation',
    mark: /\tTimestamp\tNavState\t/,
    dates: 'day-first',
    isUtc: true,
    // Its temperature is that inside the hull.
    columns: [
      [/^L(at|on)$/, { unit: 'ddmm' }],
      [/^Temperature$/, { quantity: null }],
    ],
  },
  {
    name: 'SAIV',
    mark: /\tSer\tMeas\t/,
    dates: 'day-first',
    // The letter names the formula that gave the depth.
    columns: [
      [/^Depth ?\(\w\)$/, { unit: 'm' }],
      [/^Cond\.?$/, { unit: 'mS/cm' }],
    ],
  },
  { name: 'Valeport', mark: /^(Now\W|Previous File Location)/i, dates: 'day-first' },
  { name: 'Iver', mark: /\tDFS Depth \(m\)\t/, dates: 'month-first' },
  {
    name: 'RBR',
    mark: /^(Model=RBR|RBR )|\tSea pressure\t|\tDensity anomaly\t/,
    columns: [
      [/^Pres(sure)?$/, { includesAir: true }],
      [/^Cond(uctivity)?$/, { unit: 'mS/cm' }],
    ],
  },
];

export function dialectOf(settings: string, headings: readonly string[]): Dialect | undefined {
  const text = `${settings}\n\t${headings.join('\t')}\t`;
  return DIALECTS.find(({ mark }) => mark.test(text));
}
