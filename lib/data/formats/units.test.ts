import { expect, it } from 'vitest';
import { conversionOf } from './units.js';

it.each([
  ['depth', 'fathoms', 5, 9.144],
  ['depth', 'US survey foot', 3937, 1200],
  ['depth', 'MM', 2500, 2.5],
  ['depth', 'salt water, m', 2, 2],
  ['depth', 'meters below surface', 2, 2],
  ['pressure', 'MPa', 0.09, 9],
  ['pressure', 'mmHg', 760, 10.1325],
  ['pressure', 'kg m-1 s-2', 1e4, 1],
  ['pressure', 'Decibars', 3, 3],
  ['pressure', 'psi a', 14.5038, 10],
  ['conductivity', 's/m', 3.3, 33],
  ['conductivity', 'MS/CM', 33, 33],
  ['conductivity', 'mS.cm-1', 33, 33],
  ['conductivity', 'MicroSiemens per Centimeter', 33_000, 33],
  ['conductivity', 'µmhos/cm', 33_000, 33],
  ['conductivity', 'uS_cm', 33_000, 33],
  ['temperature', 'ºF', 50, 10],
  ['temperature', 'degrees_K', 283.15, 10],
  ['temperature', 'IPTS-68, deg C', 10.0024, 10],
  ['temperature', 'ITS-90', 10, 10],
  ['chlorophyll', 'mg/m^3', 2, 2],
  ['chlorophyll', 'mg m⁻³', 2, 2],
  ['chlorophyll', 'milligrams per cubic meter', 2, 2],
  ['chlorophyll', '1e-6 kg/(m3)', 2, 2],
  ['chlorophyll', 'mg/l', 0.002, 2],
  ['velocity', 'meter second-1', 2, 2],
  ['velocity', 'km/h', 3.6, 1],
  ['salinity', '0.001', 35, 35],
  ['salinity', '‰', 35, 35],
  ['lat', 'radians', Math.PI / 4, 45],
  ['lon', 'decimal degrees East', 10, 10],
])('converts %s from %s', (quantity, unit, value, wanted) => {
  const { scale, offset, isForeign } = conversionOf(quantity, unit);
  expect([value * scale + offset, isForeign]).toEqual([expect.closeTo(wanted, 4), undefined]);
});

it.each([
  ['depth', 'm/s'],
  ['depth', 'cubits'],
  ['depth', 'm/'],
  ['chlorophyll', 'RFU'],
  ['chlorophyll', 'mg m-2'],
  ['turbidity', 'V'],
  ['salinity', 'mg/L'],
  ['temperature', 'K/day'],
  ['conductivity', 'ratio'],
])('never relabels %s in %s', (quantity, unit) => {
  expect(conversionOf(quantity, unit)).toEqual({ unit, scale: 1, offset: 0, isForeign: true });
});
