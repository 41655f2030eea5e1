// Tries legs in every direction, and flies the one that teaches the most per metre.
import { defineStrategy } from 'halocline/plugin';

export default defineStrategy({
  name: 'front-seeker',
  description: 'Flies the leg that teaches the most per metre.',
  options: {
    leg: { type: 'number', default: 250, min: 20, max: 5000, description: 'Metres between decisions' },
    headings: { type: 'integer', default: 12, min: 3, max: 72, description: 'Directions to try' },
    criterion: { type: 'criterion' },
  },

  step({ position, field, water, budget }, { leg, headings, criterion }) {
    const paths = [];
    for (let k = 0; k < headings; k++) {
      const angle = (2 * Math.PI * k) / headings;
      const east = position.east + leg * Math.sin(angle);
      const north = position.north + leg * Math.cos(angle);
      if (!water.isSafe({ east, north })) continue;
      // There is no route where the budget would not also cover the way home.
      paths.push(...water.depths.map((depth) => water.route({ east, north, depth })).filter(Boolean));
    }
    if (paths.length === 0) return undefined;

    // The first design is empty: it gives what the readings planned already are worth.
    const [base, ...gains] = field.score([[], ...paths.map((path) => field.readingsAlong(path))], criterion);
    const candidates = paths
      .map((waypoints, k) => ({ waypoints, score: (gains[k] - base) / budget.cost(waypoints) }))
      .sort((a, b) => b.score - a.score);
    return { waypoints: candidates[0].waypoints, candidates };
  },
});
