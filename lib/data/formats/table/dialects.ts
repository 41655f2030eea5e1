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
    mark: /\t(EXPOCODE|CTDPRS)\t/i,
    isUtc: true,
    columns: [
      [/^DEPTH$/i, { quantity: 'seabed' }],
      [/^TIME$/i, { unit: 'hhmm' }],
    ],
  },
  { name: 'ODV', mark: /\tCruise\tStation\tType\t/i, isUtc: true },
  {
    name: 'Slocum',
    mark: /^dbd_label\W|\t(sci_)?m_present_time\t/i,
    // A glider that has had no fix gives 69°69'69".
    fills: [69_696_969, 696_969],
    columns: [[/^m_pressure$/i, { precedence: -1 }]],
  },
  {
    name: 'SeaExplorer payload',
    mark: /\tPLD_REALTIMECLOCK\t/i,
    dates: 'day-first',
    isUtc: true,
    fills: [9999],
    columns: [[/^NAV_L(AT|ONG)ITUDE$/i, { unit: 'ddmm' }]],
  },
  {
    name: 'SeaExplorer navigation',
    mark: /\tNavState\t/i,
    dates: 'day-first',
    isUtc: true,
    // Its temperature is that inside the hull.
    columns: [
      [/^L(at|on)$/i, { unit: 'ddmm' }],
      [/^Temperature$/i, { quantity: null }],
    ],
  },
  {
    name: 'SAIV',
    mark: /\tSer(\t.*)?\tMeas\t|\tMeas(\t.*)?\tSer\t/i,
    dates: 'day-first',
    // The letter names the formula that gave the depth.
    columns: [
      [/^Depth ?\(\w\)$/i, { unit: 'm' }],
      [/^Cond\.?$/i, { unit: 'mS/cm' }],
    ],
  },
  { name: 'Valeport', mark: /^(Now\W|Previous File Location)/i, dates: 'day-first' },
  {
    name: 'Iver',
    mark: /\tDFS Depth \(m\)\t/i,
    dates: 'month-first',
    // The vehicle's own copies, which give way to its sonde's.
    columns: [[/^(Temperature \(c\)|Salinity \(ppt\)|DFS Depth \(m\))$/i, { precedence: -1 }]],
  },
  {
    name: 'RBR',
    mark: /^(Model=RBR|RBR )|\tSea pressure\t|\tDensity anomaly\t/i,
    columns: [
      [/^Pres(sure)?$/i, { includesAir: true }],
      [/^Cond(uctivity)?$/i, { unit: 'mS/cm' }],
    ],
  },
];

export function dialectOf(settings: string, headings: readonly string[]): Dialect | undefined {
  const text = `${settings}\n\t${headings.join('\t')}\t`.normalize('NFKC');
  return DIALECTS.find(({ mark }) => mark.test(text));
}
