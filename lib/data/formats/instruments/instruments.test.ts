import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { message } from '#lib/protocols/imc/message';
import { observationsIn, openBytes, variablesOf, zip } from '#test/data-files';

const CNV = `* Sea-Bird SBE 9 Data File:
* NMEA Latitude = 30 00.00 S
* NMEA Longitude = 038 30.00 W
# name 0 = timeS: Time, Elapsed [seconds]
# name 1 = prDM: Pressure, Digiquartz [db]
# name 2 = t068C: Temperature [ITS-68, deg C]
# name 3 = c0S/m: Conductivity [S/m]
# start_time = Aug 24 2011 07:55:20 [NMEA time]
# bad_flag = -9.990e-29
*END*
      0.500      0.000    15.0000   4.291400
      1.000     10.000-1.2345e+00 -9.990e-29
      1.500     20.`;

it('reads a Sea-Bird cast, with salinity from conductivity', async () => {
  const [standard, fused, ...rest] = await observationsIn(CNV);
  expect(standard).toMatchObject({
    time: Date.UTC(2011, 7, 24, 7, 55, 20, 500) / 1000,
    lat: -30,
    lon: -38.5,
    depth: 0,
  });
  // The definition of the practical scale.
  expect(standard.values.salinity).toBeCloseTo(35, 5);
  expect(fused.values).toEqual({ timeS: 1, pressure: 10, temperature: expect.closeTo(-1.2342, 4) });
  expect(rest).toEqual([]);
});

const exported = (fields, ...rows) =>
  [`timestamp (seconds since 01/01/1970), system, entity , ${fields}`, ...rows].join('\n');
const NEPTUS = {
  'csv/EstimatedState.csv': exported(
    'lat (rad), lon (rad), x (m), y (m), z (m), depth (m)',
    ...[0, 1].map((k) => `${1.6e9 + 2 * k}, thor, 49, 0.0, 0.5, ${221.148 * k}, 0, 9, ${k}`),
  ),
  'csv/Salinity.csv': exported('value (psu)', '1600000001.000, thor, 73, 27.5'),
  'csv/Temperature.csv': exported(
    'value (°C)',
    '1600000000.900, thor, 12, 45',
    '1600000001.001, thor, 73, 8',
  ),
};

it("joins a Neptus export by time, with the CTD's temperature", async () => {
  expect(await observationsIn(zip(NEPTUS))).toMatchObject([
    {
      platform: 'thor',
      lat: expect.closeTo(0.001, 7),
      lon: expect.closeTo(90 / Math.PI, 7),
      depth: 0.5,
      values: { salinity: 27.5, temperature: 8 },
    },
  ]);
  await expect(openBytes(NEPTUS['csv/Temperature.csv'])).rejects.toThrow(
    /sensors 12, 73. Choose one with --sensor/,
  );
  expect(variablesOf(await openBytes(NEPTUS['csv/Temperature.csv'], { sensor: '73' })).temperature.max).toBe(
    8,
  );
});

it('counts SilCam particles per image, an empty image as zero', async () => {
  const stats = `particle index,major_axis_length,equivalent_diameter,probability_copepod,probability_bubble,timestamp
0,9,4,0.9,0.1,2019-10-17 13:56:43.5
0,,,,,2019-10-17 13:56:42.5
1,9,4,0.2,0.8,2019-10-17 13:56:43.5`;
  expect(
    (await observationsIn(stats, { position: { lat: 63, lon: 8 } })).map(({ values }) => values),
  ).toEqual([
    { particles: 0, copepod: 0, bubble: 0 },
    { particles: 2, copepod: 1, bubble: 1 },
  ]);
});

const frame = (time, srcEntity, type, fields) =>
  encodeFrame(
    { sync: 0xfe54, littleEndian: true, time: 1.6e9 + time, src: 22, srcEntity, dst: 0, dstEntity: 0 },
    message(type, fields),
  );
const LOG = Buffer.concat(
  Array.from({ length: 200 }, (_, k) => [
    frame(k, 1, 'EstimatedState', { lat: 1, lon: 0.2, depth: 2 }),
    frame(k, 9, 'Temperature', { value: 45 }),
    frame(k, 5, 'Temperature', { value: 8 }),
    frame(k, 5, 'Salinity', { value: k < 10 ? -1 : 30 }),
  ]).flat(),
);

it.each([
  ['plain', LOG],
  ['gzipped', gzipSync(LOG)],
])('reads a %s IMC stream, and the good part of a truncated one', async (_, bytes) => {
  const file = await openBytes(bytes);
  expect(file.summary().messages).toEqual({ EstimatedState: 200, Salinity: 200, Temperature: 400 });
  expect(variablesOf(file)).toMatchObject({
    temperature: { count: 200, max: 8 },
    salinity: { count: 190, missing: 10 },
  });
  expect((await observationsIn(bytes)).at(-1)).toMatchObject({
    platform: 'imc-22',
    depth: 2,
    values: { salinity: 30, temperature: 8 },
  });
  expect([...file.warnings]).toEqual([]);

  const cut = await openBytes(bytes.subarray(0, Math.floor(bytes.length * 0.7) + 1));
  expect(cut.summary().messages.Salinity).toSatisfy((count) => count > 100 && count < 200);
  expect([...cut.warnings].join()).toMatch(/truncated/);
});

it("takes names and layouts from the log's own definitions", async () => {
  const xml = `<messages><message id="263" abbrev="Chlorophyll"><field abbrev="value" type="fp32_t"/></message>
    <message id="270" abbrev="Brine"/></messages>`;
  const file = await openBytes(zip({ 'Data.lsf.gz': gzipSync(LOG), 'IMC.xml.gz': gzipSync(xml) }));
  expect(file.summary().messages).toEqual({ '#350': 200, Brine: 200, Chlorophyll: 400 });
  expect(variablesOf(file).chlorophyll.max).toBe(45);
});
