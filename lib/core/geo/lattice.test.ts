import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ring } from '#test/campaigns';
import { Lattice } from './lattice.js';
import { distance, signedArea } from './point.js';
import { SafeWater } from './safe-water.js';

const water = new SafeWater(ring([0, 0], [400, 0], [400, 400], [0, 400]));

describe.each([
  ['square', 4, 1],
  ['hex', 6, Math.sqrt(3) / 2],
])('a %s lattice', (kind, nearest, cellArea) => {
  const lattice = new Lattice({ kind, spacing: 20, bearing: 25, depths: [1, 2, 4] }, water);

  it('gives each column its nearest neighbours at the spacing', () => {
    const centre = lattice.cellAt({ east: 200, north: 200, depth: 1 });
    expect(lattice.columns.filter((column) => Math.abs(distance(column, centre) - 20) < 1e-6)).toHaveLength(
      nearest,
    );
    expect(Math.abs(signedArea(lattice.outline()))).toBeCloseTo(400 * cellArea);
  });

  it('puts a position in the cell of the nearest node', () => {
    const inside = fc.double({ min: 30, max: 370, noNaN: true });
    fc.assert(
      fc.property(inside, inside, (east, north) => {
        const position = { east, north, depth: 3.2 };
        const node = lattice.nodes[lattice.cellAt(position).node];
        expect(distance(node, position)).toBeCloseTo(
          Math.min(...lattice.columns.map((column) => distance(column, position))),
        );
        expect(node.depth).toBe(4);
      }),
    );
  });

  it('has cells without nodes beyond the area and the layers', () => {
    expect(lattice.cellAt({ east: 900, north: 0, depth: 1 }).node).toBeUndefined();
    expect(lattice.cellAt({ east: 200, north: 200, depth: 9.7 })).toMatchObject({
      depth: 10,
      node: undefined,
    });
    expect(lattice.cellAt({ east: 200, north: 200, depth: -0.6 })).toMatchObject({
      depth: 0,
      node: undefined,
    });
  });
});
