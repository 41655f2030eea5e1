import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '#lib/core/input-error';
import { netcdfVariables, openBytes } from '#test/data-files';
import { writeClassic } from './netcdf/write-classic.js';
import { readObservations } from './observations.js';

const RUNS = Number(process.env.RUNS ?? 400);
/** A cast on 3 February, which reads as 2 March the other way round, across midnight in some zones. */
const TRUTH = Array.from({ length: 12 }, (_, k) => ({
  time: Date.UTC(2024, 1, 3, 21, 55) / 1000 + 61 * k,
  lat: -33.455 - k / 4000,
  lon: -71.69 + k / 2000,
  depth: 0.2 + 3.5 * k,
  temperature: 14.5 - k / 4,
  salinity: 31.25 + k / 8,
}));
const TOLERANCE = { time: 0.01, lat: 1e-6, lon: 1e-6, depth: 0.01, temperature: 1e-3, salinity: 1e-4 };
/** Saunders (1981), solved for the pressure. The product uses UNESCO's formula. */
function decibars({ depth, lat }) {
  const c = 1 - (5.92 + 5.25 * Math.sin((lat * Math.PI) / 180) ** 2) * 1e-3;
  return (c - Math.sqrt(c * c - 8.84e-6 * depth)) / 4.42e-6;
}

const runTogether = (degrees) => Math.trunc(degrees) * 100 + (degrees % 1) * 60;
const minutes = (degrees) => `${Math.trunc(-degrees)} ${((-degrees % 1) * 60).toFixed(5)}`;
/** Each form is its columns, as [name, unit, value], and then the message that must come if it cannot be known. */
const position = (axis, name, towards) => [
  [[[name, '', (row) => row[axis]]]],
  [
    [
      [
        name,
        axis === 'lat' ? 'degrees_north' : 'degrees_east',
        (row) => (axis === 'lon' ? row[axis] + 360 : row[axis]),
      ],
    ],
  ],
  [[[name, `°${towards}`, (row) => -row[axis]]]],
  [[[name, 'rad', (row) => (row[axis] * Math.PI) / 180]]],
  [[[name, 'ddmm.mm', (row) => runTogether(row[axis])]]],
  [[[name, '', (row) => `${minutes(row[axis])} ${towards}`]]],
  [
    [
      [name, '', (row) => -row[axis]],
      [axis === 'lat' ? 'N/S' : 'E/W', '', () => towards],
    ],
  ],
];
const clock = (hours) => (row) => new Date(1000 * (row.time + 3600 * hours)).toISOString().slice(0, 19);
const written = (hours, form) => (row) => clock(hours)(row).replace(/(....)-(..)-(..)T(..):(..):(..)/, form);
const FORMS = {
  time: [
    [[['time', '', (row) => `${clock(0)(row)}Z`]]],
    [[['Time', '', (row) => `${clock(5.5)(row)}+05:30`]]],
    [[['Timestamp', '', (row) => row.time]]],
    [
      [
        [
          'time',
          'minutes since 2024-01-01 00:00 -03:00',
          (row) => (row.time - Date.UTC(2024, 0, 1, 3) / 1000) / 60,
        ],
      ],
    ],
    [[['Time', 'UTC+2', clock(2)]]],
    [[['Date Time', 'GMT-04:00', clock(-4)]]],
    [[['Time', 'CET', clock(1)]]],
    [
      [
        ['Date', 'dd/mm/yyyy', written(2, '$3/$2/$1')],
        ['Time', 'UTC+2', written(2, '$4:$5:$6')],
      ],
    ],
    [
      [
        ['Date', 'MM/DD/YYYY', written(0, '$2/$3/$1')],
        ['Time', 'UTC', written(0, '$4:$5:$6')],
      ],
    ],
    [
      [
        ['DATE', '', written(0, '$1$2$3')],
        ['TIME', 'hhmmss', written(0, '$4$5$6')],
      ],
    ],
    [
      [
        ['Date', '', written(0, '$3/$2/$1')],
        ['Time', 'UTC', written(0, '$4:$5:$6')],
      ],
      /day or the month first/,
    ],
    [[['Time', 'local', clock(-3)]], /--utc-offset/],
    [[['Time', '', clock(-3)]], /states no time zone/],
  ],
  lat: position('lat', 'Latitude', 'S'),
  lon: position('lon', 'Longitude', 'W'),
  depth: [
    [[['depth', '', (row) => row.depth]]],
    [[['Depth', 'ft', (row) => row.depth / 0.3048]]],
    [[['DEPTH', 'FATHOMS', (row) => row.depth / 1.8288]]],
    [[['Depth', 'mm', (row) => row.depth * 1000]]],
    [[['Depth', 'm', (row) => -row.depth]]],
    [[['z', 'm', (row) => -row.depth]]],
    [[['Pressure', 'dbar', decibars]]],
    [[['Pressure', 'MPa', (row) => decibars(row) / 100]]],
    [[['Pressure', 'psia', (row) => (decibars(row) + 10.1325) / 0.6894757]]],
    [[['Pressure', 'hPa', (row) => 100 * decibars(row) + 1013.25]], /may be absolute/],
    [
      [
        ['Pressure', 'dbar', (row) => decibars(row) + 10.1325],
        ['Sea pressure', 'dbar', decibars],
      ],
    ],
    [
      [
        ['Depth', 'm', () => 250],
        ['Pressure', 'bar', (row) => decibars(row) / 10],
      ],
    ],
    [
      [
        ['Depth', 'm', (row) => row.depth],
        ['Pressure', 'hPa', () => 1009],
      ],
    ],
    [[['Pressure', 'dbar', (row) => decibars(row) + 10.1325]], /may be absolute/],
    [[['Depth', 'cubits', (row) => row.depth / 0.45]], /"cubits"/],
  ],
  temperature: [
    [[['temp', '', (row) => row.temperature]]],
    [[['Temperature', 'degrees Fahrenheit', (row) => row.temperature * 1.8 + 32]]],
    [[['Water Temp', 'K', (row) => row.temperature + 273.15]]],
    [[['CTDTMP', 'IPTS-68', (row) => row.temperature * 1.00024]]],
    [
      [
        ['Air temp', '°C', () => 25],
        ['TEMP_SBE37_MEAN', 'degree_C', (row) => row.temperature],
      ],
    ],
    [[['Temperature', '°Ré', (row) => row.temperature * 0.8]], /"°Ré"/],
  ],
  salinity: [
    [[['Sal', 'ppt', (row) => row.salinity]]],
    [[['sea_water_practical_salinity', '1e-3', (row) => row.salinity]]],
    [
      [
        ['PSAL', 'psu', (row) => row.salinity - 1],
        ['PSAL_ADJUSTED', 'psu', (row) => row.salinity],
      ],
    ],
    [[['Salinity', 'mg/L', (row) => 1000 * row.salinity]], /"mg\/L"/],
  ],
};

const forms = (accepts = () => true) =>
  fc
    .record(
      Object.fromEntries(
        Object.entries(FORMS).map(([quantity, all]) => [quantity, fc.constantFrom(...all.filter(accepts))]),
      ),
    )
    .chain((chosen) => fc.shuffledSubarray(Object.entries(chosen), { minLength: 6 }));
const session = fc.record({
  forms: forms(),
  unitsRow: fc.boolean(),
  brackets: fc.constantFrom('()', '[]'),
  settings: fc.boolean(),
});
const dialect = fc.record({
  sessions: fc.array(session, { minLength: 1, maxLength: 3 }),
  marks: fc.constantFrom([',', '.'], [';', '.'], [';', ','], ['\t', '.'], ['\t', ','], ['|', '.']),
  newline: fc.constantFrom('\n', '\r\n'),
});

function writeTable({ sessions, marks: [separator, decimal], newline }) {
  const cell = (value) =>
    (typeof value === 'number' ? value.toFixed(9) : value).replace(/(?<=\d)\.(?=\d)/, decimal);
  const lines = sessions.flatMap(({ forms: chosen, unitsRow, brackets: [open, close], settings }, k) => {
    const columns = chosen.flatMap(([, [own]]) => own);
    const labels = unitsRow
      ? [columns.map(([name]) => name), columns.map(([, unit]) => unit)]
      : [columns.map(([name, unit]) => (unit ? `${name} ${open}${unit}${close}` : name))];
    const rows = TRUTH.filter((_, row) => Math.floor((row * sessions.length) / TRUTH.length) === k);
    return [
      ...(settings ? [['Serial number:', '1234'], []] : []),
      ...labels,
      ...rows.map((row) => columns.map(([, , value]) => cell(value(row)))),
    ];
  });
  return lines.map((cells) => cells.join(separator)).join(newline);
}

function writeNetcdf(chosen) {
  const columns = chosen.flatMap(([, [own]]) => own);
  const definitions = columns.map(([name, units, value]) => [
    name.replace(' ', '_'),
    ['obs', (k) => value(TRUTH[k]), units ? { units } : {}],
  ]);
  return writeClassic({
    attributes: new Map(),
    variables: netcdfVariables({ obs: TRUTH.length }, Object.fromEntries(definitions)),
  });
}

/** Every quantity is true, or its own cause is named. Returns whether all were true. */
async function check(content, chosen) {
  const excuses = chosen.filter(([, [, message]]) => message);
  let file, readings;
  try {
    file = await openBytes(content);
    readings = [...readObservations(file)];
  } catch (error) {
    if (error instanceof InputError && excuses.some(([, [, message]]) => message.test(error.message)))
      return false;
    throw error;
  }
  expect(readings).toHaveLength(TRUTH.length);
  const wrong = Object.keys(TOLERANCE).filter((quantity) =>
    readings.some(
      (reading, k) =>
        !(
          Math.abs((reading[quantity] ?? reading.values[quantity]) - TRUTH[k][quantity]) <=
          TOLERANCE[quantity] * (quantity === 'depth' ? 2 : 1)
        ),
    ),
  );
  const said = [...file.warnings].join('\n');
  expect(
    wrong.filter((quantity) => !excuses.some(([own, [, message]]) => own === quantity && message.test(said))),
    said,
  ).toEqual([]);
  return wrong.length === 0;
}

it('reads one cast in any dialect of table truly, or names the cause', async () => {
  let truly = 0;
  await fc.assert(
    fc.asyncProperty(dialect, async (chosen) => {
      const text = writeTable(chosen);
      // Only the first session is near the surface, where an absolute pressure can show.
      fc.pre(
        !chosen.sessions
          .slice(1)
          .some(({ forms: own }) => own.some(([, form]) => form === FORMS.depth.at(-2))),
      );
      truly += await check(
        text,
        chosen.sessions.flatMap(({ forms: own }) => own),
      ).catch((error) => {
        throw new Error(`${error.message}\n${text}`, { cause: error });
      });
    }),
    { numRuns: RUNS, endOnFailure: true },
  );
  expect(truly).toBeGreaterThan(RUNS / 10);
});

it('reads it in any dialect of NetCDF truly, or names the cause', async () => {
  const isNumeric = ([columns]) =>
    columns.every(
      ([name, unit, value]) => typeof value(TRUTH[0]) === 'number' && (unit || name !== 'Timestamp'),
    );
  let truly = 0;
  await fc.assert(
    fc.asyncProperty(
      forms(isNumeric),
      async (chosen) => void (truly += await check(writeNetcdf(chosen), chosen)),
    ),
    { numRuns: RUNS / 2, endOnFailure: true },
  );
  expect(truly).toBeGreaterThan(RUNS / 10);
});
