import type { Field, View } from '../plugin.js';
import { ask } from './channel.js';

export function fieldOf(threshold: number | undefined): Field {
  return {
    threshold,
    predict: (places) => ask('field.predict', { places }),
    score: (designs, criterion, after) => ask('field.score', { designs, criterion, after }),
    joint: (places) => ask('field.joint', { places }),
    nodes: () => ask('field.nodes'),
    map: () => ask('field.map'),
    priorMap: () => ask('field.priorMap'),
  };
}

/** `facts` are the parts of a view that are data. */
export function viewOf(facts: View, field: Field): View {
  return {
    ...facts,
    field: { ...field, readingsAlong: (path, from) => ask('field.readingsAlong', { path, from }) },
    water: {
      ...facts.water,
      waypoints: () => ask('water.waypoints'),
      isSafe: (point) => ask('water.isSafe', { point }),
      isClear: (from, to) => ask('water.isClear', { from, to }),
      route: (to) => ask('water.route', { to }),
      deepestAt: (point) => ask('water.deepestAt', { point }),
      outline: () => ask('water.outline'),
      toLatLon: (point) => ask('water.toLatLon', { point }),
      fromLatLon: (place) => ask('water.fromLatLon', place),
    },
    budget: {
      ...facts.budget,
      cost: (path) => ask('budget.cost', { path }),
      allows: (path) => ask('budget.allows', { path }),
    },
  };
}
