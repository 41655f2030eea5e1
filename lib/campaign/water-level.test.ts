import { expect, it } from 'vitest';
import { Observation } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { fieldReadings } from './field-readings.js';

const START = Date.parse('2026-09-21T14:00:00Z') / 1000;
const PERIOD = 12.42 * 3600;
const tide = (time) => 1.5 * Math.cos((2 * Math.PI * (time - START)) / PERIOD);
const iso = (time) => new Date(1000 * time).toISOString();
const every = (step, count) => Array.from({ length: count }, (_, k) => START + k * step);
const table = (times) => times.map((time) => ({ time: iso(time), level: tide(time) }));
const bathymetry = { prior: 10, noise: 0.1, covariance: { sd: 2, range: { lateral: 300 } } };
const lake = (waterLevel, files) =>
  open({ name: 'lake', area: fjord().area, fields: { bathymetry }, waterLevel }, files);
const sounding = (time) =>
  Observation.create({ time, ...at(50, 50), values: { bathymetry: 10 + tide(time) } });

it.each([
  ['hourly levels', table(every(3600, 14)), 0.01],
  ['high and low waters alone', table(every(PERIOD / 2, 3)), 0.035],
])('a flat bed sounded through a tide is flat, by %s', async (_, levels, tolerance) => {
  const soundings = every(600, 74).map(sounding);
  const readings = fieldReadings(await lake(levels), 'bathymetry', soundings);
  expect(readings).toHaveLength(74);
  expect(Math.max(...readings.map(({ value }) => Math.abs(value - 10)))).toBeLessThan(tolerance);
  expect(soundings[0].values.bathymetry).toBe(11.5);
});

it('leaves out soundings before the table, after it, and in a gap of it', async () => {
  const campaign = await lake(table([...every(600, 5), START + 30_000, START + 30_600]));
  const soundings = [-1, 100, 10_000, 30_600, 30_601].map((offset) => sounding(START + offset));
  expect(fieldReadings(campaign, 'bathymetry', soundings).map(({ time }) => time - START)).toEqual([
    100, 30_600,
  ]);
  expect(fieldReadings({ ...campaign, simulated: true }, 'bathymetry', soundings)[0].value).toBeCloseTo(11.5);
});

it.each([
  ['time,level', '1.5', '-1.5'],
  ['Date Time,Water Level (ft)', '4.92126', '-4.92126'],
  ['time,tide_cm', '150', '-150'],
  ['time,gauge [mm]', '1500', '-1500'],
])('reads a file headed %s', async (headings, high, low) => {
  const text = `${headings}\n${iso(START)},${high}\n${iso(START + 22_000)},${low}\n`;
  const { waterLevel } = await lake({ file: 'tide.csv' }, { 'tide.csv': text });
  expect(waterLevel.at(START)).toBeCloseTo(1.5, 4);
  expect(waterLevel.at(START + 11_000)).toBeCloseTo(0, 4);
});

it.each([
  ['time,level', '150', '-150', /states no unit/],
  ['time,level (m)', '1', '99.99', /line 3: the level jumps/],
  ['time,level (ells)', '1', '2', /ells/],
  ['time,observed level,predicted level', '1,1', '2,2', /needs one column of water levels/],
])('refuses a file headed %s', async (headings, high, low, cause) => {
  const text = `${headings}\n${iso(START)},${high}\n${iso(START + 22_000)},${low}\n`;
  await expect(lake({ file: 'tide.csv' }, { 'tide.csv': text })).rejects.toThrow(cause);
});

it('takes a steady level, and refuses one with nothing to reduce', async () => {
  expect(fieldReadings(await lake(0.5), 'bathymetry', [sounding(START)])[0].value).toBe(11);
  await expect(open(fjord({ waterLevel: 1 }))).rejects.toThrow(/reduces the field "bathymetry"/);
});
