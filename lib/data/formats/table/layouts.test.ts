import { expect, it } from 'vitest';
import { usableValues } from '#lib/data/quality/usable-values';
import { openBytes, zip } from '#test/data-files';
import { readObservations } from '../observations.js';

const NOON = Date.UTC(2024, 5, 1, 12) / 1000;
const HERE = { lat: 63.455, lon: 10.31 };
const tabs = (text) => text.replaceAll('|', '\t');

/** Rows of seconds after noon, lat, lon, depth and usable salinity. */
async function read(content, options = {}) {
  const file = await openBytes(content, options);
  const rows = [...readObservations(file)].map((reading) =>
    [reading.time - NOON, reading.lat, reading.lon, reading.depth, usableValues(reading).salinity ?? NaN].map(
      (value, k) => Number(value.toFixed(k === 3 ? 1 : 4)) + 0,
    ),
  );
  return { rows, file, said: [...file.warnings].join('\n') };
}
const cast = (...seconds) => seconds.map((second, k) => [second, 63.455, 10.31, k + 1, 30 + k]);

it.each([
  [
    'a WOCE CTD file',
    'CTD,20240602X\n# A comment\nNUMBER_HEADERS = 7\nEXPOCODE = X\nDATE = 20240601\nTIME = 1200\nLATITUDE = 63.455\nLONGITUDE = 10.31\nDEPTH = 166\nCTDPRS,CTDPRS_FLAG_W,CTDSAL,CTDSAL_FLAG_W\nDBAR,,PSS-78,\n1.0,2,30.0,2\n2.0,2,31.0,2\nEND_DATA',
    cast(0, 0),
  ],
  [
    "CastAway's raw samples",
    '% Cast time (UTC),2024-06-01 12:00:00\n% Cast time (local),2024-06-01 14:00:00\n% Start latitude,63.455\n% Start longitude,10.31\n% End latitude,63.5\n% \nTime (Seconds),Pressure (Decibar),Salinity (Practical Salinity Scale)\n0.2,1,30\n0.4,2,31',
    cast(0.2, 0.4),
  ],
  [
    "AML's SeaCast export",
    '[cast header]\ndate=2024-06-01\ntime=12:00:00\nlatitude=63.455\nlongitude=10.31\n\n[data]\nDate,Time,Depth (m),Salinity (PSU),Battery (V)\n2024-06-01,12:00:01.00,1,30,8\n2024-06-01,12:00:02.00,2,31,8',
    cast(1, 2),
  ],
  [
    "Valeport's .vp2",
    tabs(
      '[HEADER]\nLatitude=63.455\nLongitude=10.31\nDataStartTime=2024/06/01 11:59:00\n[COLUMNS]\nDepth=Float;m\nSalinity=Float;PSU\n[DATA]\nDate/Time|Depth|Pressure|Salinity\n|m|dBar|PSU\n2024/06/01 12:00:00.000|1|1.01|30\n2024/06/01 12:00:01.000|2|2.02|31',
    ),
    cast(0, 1),
  ],
  [
    "Valeport's MIDAS",
    tabs(
      'Previous File Location :|C:\\a.000\nTime Stamp :|01/06/2024 11:00:00\nDate / Time|SOUND VELOCITY;M/SEC|PRESSURE;M|Calc. SALINITY; PSU\n01/06/2024 12:00:00|1480|1|30\n01/06/2024 12:00:01|1481|2|31',
    ),
    cast(0, 1),
    { position: HERE },
  ],
  [
    "Valeport's miniCTD",
    tabs(
      'Now: 01/06/2024 12:00:00\nBattery Level: 1.4V\nMiniCTD: S/N 1\nLatitude: 63.455\nMode: P0.1\nPressure units: m\n01.000|11.000|30.000\n02.000|10.000|31.000',
    ),
    cast(0, 0),
    { position: HERE, columns: { salinity: '3' } },
  ],
  [
    "Ruskin's older text",
    'Model=RBRconcerto\nNumberOfSamples=2\n\n             Date & Time          Pres       Salinity\n01-Jun-2024 12:00:00.000    11.1425000     30.0000000\n01-Jun-2024 12:00:01.000    12.1525000     31.0000000',
    cast(0, 1),
    { position: HERE },
  ],
  [
    "Ruskin's zip",
    zip({
      'a_metadata.txt': '{}',
      'a_events.txt': 'Time,Type',
      'a_data.txt': 'Time,Pressure,Sea pressure,Salinity\n2024-06-01 12:00:00.000,11.14,1.01,30',
    }),
    cast(0),
    { position: HERE },
  ],
  [
    "THREDDS's table",
    'time,latitude[unit="degrees_north"],longitude[unit="degrees_east"],depth[unit="cm"],salinity[unit="1e-3"]\n2024-06-01T12:00:00Z,63.455,10.31,100,30',
    cast(0),
  ],
  [
    "ERDDAP's JSON",
    JSON.stringify({
      table: {
        columnNames: ['time', 'latitude', 'longitude', 'altitude', 'psal'],
        columnUnits: ['UTC', 'degrees_north', 'degrees_east', 'm', null],
        rows: [['2024-06-01T12:00:00Z', 63.455, 10.31, -1, 30]],
      },
    }),
    cast(0),
  ],
  [
    "ERDDAP's NCCSV",
    '*GLOBAL*,Conventions,"CF-1.6, NCCSV-1.1"\ndepth,*DATA_TYPE*,float\ndepth,units,cm\n*END_METADATA*\ntime,latitude,longitude,depth,salinity\n2024-06-01T12:00:00Z,63.455,10.31,100,30\n*END_DATA*',
    cast(0),
  ],
  [
    "ODV's older flags, where 8 is bad and 4 is not",
    tabs(
      'Cruise|Station|Type|mon/day/yr|hh:mm|Lon (°E)|Lat (°N)|Bot. Depth [m]|Depth [m]|QF|Salinity [psu]|QF\nA|1|B|06/01/2024|12:00|10.31|63.455|50|1|0|30|4\n||||||||2|0|12|8',
    ),
    [...cast(0), [0, 63.455, 10.31, 2, NaN]],
  ],
  [
    'a Slocum log with its sensors on alternate rows',
    'm_present_time m_lat m_lon m_depth salinity\ntimestamp lat lon m psu\n1717243200 6327.3 1018.6 0 NaN\n1717243201 NaN NaN NaN 30\n1717243202 69696969 69696969 NaN 31\n1717243204 6327.3 1018.6 4 NaN',
    cast(1, 2),
  ],
  [
    'casts that were joined end to end, each with its header',
    [0, 1]
      .map(
        (k) =>
          `# Time (UTC): 2024-06-01 12:0${k}:00\n# Lat: 63 27.3 N  Lon: ${10 + k} 18.6 E\nDepth,Salinity\n${k + 1},3${k}\n`,
      )
      .join(''),
    [...cast(0), [60, 63.455, 11.31, 2, 31]],
  ],
  [
    'a station above its levels',
    'Station,Time (UTC),Lat,Lon\n7,2024-06-01 12:00,63.455,10.31\n\nDepth,Temp,Salinity\n1,9,30\n2,9,31',
    cast(0, 0),
  ],
  [
    'a date and a zone in the header, across midnight',
    'Date: 2024-06-01\nTime zone: UTC+12\nTime,Depth,Salinity\n23:59:59,1,30\n00:00:01,2,31',
    cast(-1, 1),
    { position: HERE },
  ],
  [
    'a column for each part of the time and the position',
    'Year,Month,Day,Hour,Minute,tz,Lat deg,Lat min,Lon deg,Lon min,Depth,Salinity\n2024,6,1,14,1,CEST,63,27.3,10,18.6,1,30',
    cast(60),
  ],
  [
    'eastings and northings whose heading names their system',
    'time,Easting (EPSG:25832),Northing,depth,salinity\n2024-06-01T12:00:00Z,565000,7036500,1,30',
    [[0, 63.451, 10.3035, 1, 30]],
  ],
  [
    'columns aligned with spaces',
    'Date       Time     Lat    Lon   Depth (ft)  Sal\n2024-06-01 12:00:00 63.455 10.31 3.281       30',
    cast(0),
  ],
  [
    'flags in words, and a bad position',
    'time,lat,lon,position_qc,depth,salinity,salinity_flag\n2024-06-01T12:00:00Z,63.455,10.31,1,1,30,good\n2024-06-01T12:00:01Z,63.455,10.31,1,2,31,Bad\n2024-06-01T12:00:02Z,63.455,10.31,4,3,32,good',
    cast(0, 1, 2).map((row, k) => (k ? row.with(4, NaN) : row)),
  ],
  [
    'NMEA-style positions with their hemispheres',
    'time,lat,NS,lon,EW,depth,salinity\n2024-06-01T12:00:00Z,6327.300,N,01018.600,E,1,30',
    cast(0),
  ],
])('reads %s', async (_, content, wanted, options) => {
  const { rows, file } = await read(content, options);
  expect(rows).toEqual(wanted);
  expect(
    file.records.columns.filter(
      ({ name, reason }) => /^(time|lat|lon|depth|salinity)$/.test(name) && !reason,
    ),
  ).toEqual([]);
});

it('accounts for every heading, as a column or as left out', async () => {
  const headings = [
    'Date',
    'Time',
    'Site',
    'lat',
    'lon',
    'Next Lat',
    'Depth',
    'Depth Goal',
    'Air temp',
    'Temp',
    'Temp QC',
    'PSAL',
    'PSAL_ADJUSTED',
  ];
  const { records, leftOut } = await openBytes(`${headings}\n2024-06-01,12:00,A,63,10,64,1,5,20,9,1,30,31`);
  expect([...records.columns.map(({ source }) => source), ...leftOut.keys()].sort()).toEqual(
    headings.toSorted(),
  );
  expect(records.columns.map(({ name }) => name)).toEqual([
    'time',
    'lat',
    'lon',
    'Next Lat',
    'depth',
    'Depth Goal',
    'Air temp',
    'temperature',
    'salinity',
  ]);
});

const table = (headings, ...rows) =>
  [`time,lat,lon,${headings}`, ...rows.map((row, k) => `2024-06-01T12:00:0${k}Z,63.455,10.31,${row}`)].join(
    '\n',
  );

it.each([
  [table('depth,sal', '-1,30', '-4,31'), /--vertical depth/, { vertical: 'depth' }, [1, 4], [-1, -4]],
  [table('z,sal', '-1,30', '-4,31'), /--column depth=none/, { columns: { depth: 'none' } }, [1, 4], [0, 0]],
  [table('z,sal', '1,30', '4,31'), /put at the surface/, { vertical: 'depth' }, [0, 0], [1, 4]],
  [
    table('Pressure (mbar),sal', '1013,30', '1033,31'),
    /barometer.*--air-pressure/,
    { airPressure: 10.13 },
    [0, 0],
    [0, 0.2],
  ],
  [
    table('Pressure,cond', '10.1,0', '14.2,33'),
    /while the sensor is dry.*--air-pressure 0/,
    { airPressure: 0 },
    [0, 4],
    [10, 14.1],
  ],
  [
    table('Depth,Pressure,sal', '90,1,30', '90,4,31'),
    /seabed's.*--column depth=Depth/,
    { columns: { depth: 'Depth' } },
    [1, 4],
    [90, 90],
  ],
])(
  'names the option that undoes its guess about the depth in %j',
  async (content, warning, options, guessed, told) => {
    const depths = ({ rows }) => rows.map((row) => row[3]);
    const plain = await read(content);
    expect([depths(plain), plain.said]).toEqual([guessed, expect.stringMatching(warning)]);
    expect(depths(await read(content, options))).toEqual(told);
  },
);

it('refuses a depth in an unknown unit, until it is told the unit', async () => {
  const content = table('Depth (ells),sal', '10,30');
  await expect(read(content)).rejects.toThrow(/"ells".*--unit depth=m/);
  expect((await read(content, { units: { depth: 'ft' } })).rows[0][3]).toBe(3);
});

it('turns depths whose sign shows only far down, and says so if they change it', async () => {
  const rows = (depthAt) =>
    [
      'time,lat,lon,depth,sal',
      ...Array.from({ length: 900 }, (_, k) => `${NOON + k},63,10,${depthAt(k)},30`),
    ].join('\n');
  expect((await read(rows((k) => (k < 800 ? -0.1 : -20)))).rows.at(-1)[3]).toBe(20);
  expect((await read(rows((k) => (k < 800 ? 5 : -20)))).said).toMatch(
    /100 rows lie over 3 m above the surface, the first on line 802/,
  );
});

it.each([
  ['GRIB\0\0\0\x02', /seems to be GRIB.*cdo/],
  ['<!DOCTYPE html><html></html>', /web page/],
  ['dbd_label:    DBD(dinkum_binary_data)file\n', /Slocum.*dbd2asc/],
  ['* Sea-Bird SBE 9 Data File:\n*END*\n0A1B2C3D4E5F6071\n', /raw data \(.hex\).*Data Conversion/],
  ['{"sensors": []}', /JSON, but no GeoJSON/],
  ['63.45 10.3\n63.46 10.3', /lacks headings.*--column lat=1/],
])('says what %j seems to be', (content, message) => expect(openBytes(content)).rejects.toThrow(message));

it("prefers the rows' own late fixes and own days to the header's", async () => {
  const rows = Array.from({ length: 600 }, (_, k) => `2024-06-0${1 + (k % 2)},${k < 590 ? ',' : '64,11'},30`);
  const { rows: found } = await read(
    `Start time: 2024-06-01 12:00\nLat: 63\nLon: 10\nDate,lat,lon,sal\n${rows.join('\n')}`,
  );
  expect(found.slice(0, 2)).toEqual([
    [-43_200, 64, 11, 0, 30],
    [43_200, 64, 11, 0, 30],
  ]);
});

it('names a zone that several places share, and takes its offset from the option', async () => {
  const content = 'time,lat,lon,sal\n2024-06-01 13:00:00 BST,63,10,30';
  expect((await read(content)).said).toMatch(/zone "BST".*--utc-offset/);
  expect((await read(content, { utcOffset: 1 })).rows[0][0]).toBe(0);
});

it("does not take a buoy's mast for a depth that counts upwards", async () => {
  const { rows } = await read(table('depth,sal,wind', '-10,,7', '1,30,'));
  expect(rows.map((row) => row[3])).toEqual([-10, 1]);
});

it.each([
  [
    'a remark after it',
    '% Cast time (UTC),2024-06-01 12:00:00,ok\n% Start latitude,63.455,ok\n% Start longitude,10.31,ok',
  ],
  ['a remark after its key=value', 'Time=2024-06-01 12:00:00,ok\nLatitude=63.455,ok\nLongitude=10.31,ok'],
  [
    'its value before its key',
    '2024-06-01 12:00:00,% Cast time\n63.455,% Start latitude\n10.31,% Start longitude',
  ],
])('reads a setting with %s', async (_, settings) => {
  const { rows } = await read(`${settings}\nDepth,Temperature,Salinity,Chlorophyll\n1,9,30,0\n2,9,31,0`);
  expect(rows).toEqual(cast(0, 0));
});

it('names a setting that it cannot read', async () => {
  const { warnings } = await openBytes('Latitude: no fix\nStart time: soon\nDepth,Salinity\n1,30\n2,31');
  expect([...warnings].join('\n')).toMatch(
    /Latitude is "no fix".*--position[^]*Start time is "soon".*--time/,
  );
});

it.each([
  ['depth,sal', ['1 m,30 PSU', '2 m,31 PSU']],
  ['depth (m),sal', ['1m,30', '2,31']],
  ['depth (metres),sal', ['1 m,30', '2 m,31']],
  ['depth,sal', ['3.28 ft,30', '6.56 ft,31']],
])('reads units in the cells under %s: %j', async (headings, rows) => {
  expect((await read(table(headings, ...rows))).rows).toEqual(cast(0, 1));
});

it.each([
  ['depth (m),sal', ['3 ft,30', '6 ft,31']],
  ['depth,sal', ['1 m,30', '6 ft,31']],
])('refuses units in the cells that disagree, under %s: %j', async (headings, rows) => {
  const { records } = await openBytes(table(headings, ...rows));
  expect([...records.rows()].map(({ fault }) => fault.reason)).toEqual([
    'unreadable depth',
    'unreadable depth',
  ]);
});

it("keeps sessions' columns together by their names, and apart by their units", async () => {
  const sessions = [
    table('pH,Oxygen (mg/L)', '7,8'),
    table('PH.,oxygen (%)', '8,95'),
    table('ph,OXYGEN (mg/l)', '9,6'),
  ];
  const { records, warnings } = await openBytes(sessions.join('\n'));
  expect(records.columns.slice(3).map(({ name }) => name)).toEqual(['pH', 'Oxygen', 'Oxygen_percent']);
  expect([...records.rows()].map(({ values }) => values.slice(3))).toEqual([
    [7, 8, NaN],
    [8, NaN, 95],
    [9, 6, NaN],
  ]);
  expect([...warnings].join()).toMatch(/Oxygen changes its unit from "mg\/L" to "%"/);
});

it.each([
  ['TIME,CONDUCTIVITY,SEA PRESSURE\n2024-06-01 12:00,33,1', 33],
  ['Time,Conductivity,Sea pressure\nUTC,S/m,dbar\n2024-06-01 12:00,3.3,1', 33],
])(
  "knows a maker's headings in any case, and prefers a stated unit to the maker's: %j",
  async (content, wanted) => {
    const { records } = await openBytes(content);
    expect([records.columns[1].unit, [...records.rows()][0].values[1]]).toEqual(['mS/cm', wanted]);
  },
);

it('reads JSON as Python and people write it', async () => {
  const point = (second, salinity) =>
    `{"type":"Feature","geometry":{"type":"Point","coordinates":["10.31",63.455]},"properties":{"site":"a//b, ] NaN","time":"2024-06-01T12:00:0${second}Z","depth":${second + 1},"salinity":${salinity},"temp":NaN,}}`;
  const text = `// exported\n{"type":"FeatureCollection","features":[${point(0, 30)},${point(1, 31)},]}`;
  expect((await read(text)).rows).toEqual(cast(0, 1));
});

it('says that headings have no rows', () =>
  expect(openBytes('Time,Temperature,Salinity\n')).rejects.toThrow(/has headings, and no rows/));

it('reads a table whose every line a spreadsheet has saved as one cell', async () => {
  const lines = table('depth,"sal"', '1,30', '2,31').replaceAll(',', '\t').replaceAll('"', '""').split('\n');
  expect((await read(lines.map((line) => `"${line}"`).join('\r\n'))).rows).toEqual(cast(0, 1));
});
