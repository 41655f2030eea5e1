import type { Lattice } from '#lib/core/geo/lattice';
import { InputError } from '#lib/core/input-error';
import { evenSample } from '#lib/core/numerics/even-sample';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { CellPasses, type Pass } from '../kriging/cell-passes.js';
import { groupingOf } from '../kriging/grouping.js';
import { inOrder, type Site, siteAt } from '../kriging/site.js';
import { acceptedDatum } from '../model.js';

const FEWEST = 10;

/** The readings as the model sees them, singly or pass by pass, in order of time. */
export function readingSites(field: Field, lattice: Lattice, readings: readonly Reading[]): Site[] {
  const { model } = field;
  const grouping = groupingOf(field, lattice);
  const passes = new CellPasses(grouping.longest);
  const sites = new Map<Pass | Reading, Site>();
  for (const reading of readings) {
    const value = acceptedDatum(field, reading);
    if (value === undefined) continue;
    if (model.kind === 'points' && !field.auto)
      sites.set(reading, siteAt(reading, reading.platform, value, field.prior(reading)));
    else {
      const cell = grouping.cellOf(reading);
      const { pass, joined } = passes.add(cell.key, { ...reading, value });
      for (const earlier of joined) sites.delete(earlier);
      sites.set(pass, grouping.siteOf(cell, reading.platform, pass));
    }
  }
  return inOrder([...sites.values()]);
}

/** Few enough of those to factor some hundreds of times. */
export function fitSites(field: Field, lattice: Lattice, readings: readonly Reading[]): Site[] {
  const { model, likelihood } = field;
  const all = readingSites(field, lattice, readings);
  if (all.length < FEWEST) {
    throw new InputError(
      `A fit needs at least ${FEWEST} ${model.kind === 'points' ? 'readings' : 'passes through cells'} of ${field.name}, and there are ${all.length}. Give more, or widen the field's accept.`,
    );
  }
  if (all.every(({ value }) => value === all[0].value))
    throw new InputError(
      `Every reading of ${field.name} is the same, so there is no variation to fit. Check the sensor.`,
    );
  return evenSample(all, model.kind === 'gmrf' || likelihood.name === 'poisson' ? 400 : 1000);
}
