import fc from 'fast-check';
import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { aboveSeabed } from '#lib/planning/above-seabed';
import { seededRandom } from '#lib/core/numerics/random';
import { missionFor } from '#lib/planning/mission';
import { after, planAhead } from '#lib/planning/plan-ahead';
import { checkPath } from '#lib/planning/safety-check';
import { createStrategy } from '#lib/planning/strategies/registry';
import { at, box, fjord, open, ORIGIN } from '#test/campaigns';
import { zip } from '#test/data-files';

const closed = (corners) => [...corners, corners[0]].map(({ lat, lon }) => [lon, lat]);
const [OUTER, HOLE, APART] = [box(0, 0, 600, 600), box(250, 250, 350, 350), box(700, 0, 800, 100)].map(
  closed,
);
const ring = (points) => `<LinearRing><coordinates>${points.join('\n')}</coordinates></LinearRing>`;
const kml = (shape) =>
  `<?xml version="1.0"?><kml xmlns="x"><Document><Placemark>${shape}</Placemark></Document></kml>`;
const KML = kml(
  `<Polygon><outerBoundaryIs>${ring(OUTER)}</outerBoundaryIs><innerBoundaryIs>${ring(HOLE)}</innerBoundaryIs></Polygon>`,
);
const multi = (...coordinates) =>
  JSON.stringify({
    type: 'FeatureCollection',
    features: [{ type: 'Feature', properties: null, geometry: { type: 'MultiPolygon', coordinates } }],
  });

it.each([
  ['GeoJSON', multi([APART], [OUTER, HOLE]), []],
  ['KML', KML, []],
  ['KMZ', zip({ 'doc.kml': KML, 'icon.png': 'x' }), []],
  ['a closed line', kml(ring(OUTER).replaceAll('LinearRing', 'LineString')), [{ file: 'out' }]],
])('gives the same area from %s', async (_, area, keepOut) => {
  const campaign = await open(fjord({ area: { boundary: { file: 'area' }, keepOut } }), {
    area,
    out: multi([APART], [HOLE]),
  });
  expect(campaign.chart.lattice.nodes).toEqual((await open(fjord())).chart.lattice.nodes);
  expect(campaign.files.warnings).toHaveLength(Number(String(area).includes('Multi')));
});

/** Cells of 10 m from -50 to 650 m, east and north of the origin. */
const CRS = `+proj=aeqd +lat_0=${ORIGIN.lat} +lon_0=${ORIGIN.lon} +ellps=WGS84`;
function raster(depthAt) {
  const rows = Array.from({ length: 70 }, (_, j) =>
    Array.from({ length: 70 }, (_, i) => depthAt({ east: 10 * i - 45, north: 645 - 10 * j })).join(' '),
  );
  return `ncols 70\nnrows 70\nxllcorner -50\nyllcorner -50\ncellsize 10\nNODATA_value -9999\n${rows.join('\n')}`;
}
const fromMiddle = (point) => distance(point, { east: 300, north: 300 });

it("takes a raster's cells with data as the area, and its islands as keep-outs", async () => {
  const lake = raster((point) => (fromMiddle(point) > 320 || fromMiddle(point) < 50 ? -9999 : 5));
  const { chart, frame } = await open(
    fjord({ area: { boundary: { file: 'lake', crs: CRS }, keepOut: [] } }),
    { lake },
  );
  const hazards = [300, 360, 610, 630].map((east) => chart.water.hazardAt(frame.toPoint(at(east, 300))));
  expect(hazards).toEqual(['inside keep-out 1', undefined, undefined, 'outside the area']);
});

/** 30 m deep, with a reef that rises to `top` in the middle. */
const reef = (top) => (point) => Math.min(30, top + fromMiddle(point) / 3);
const overReef = (top) =>
  open(
    fjord({
      area: { keepOut: [], seabed: { file: 'bed', crs: CRS, clearance: 2 } },
      vehicle: { budget: { distance: 1e5 } },
    }),
    { bed: raster(reef(top)) },
  );

it('refuses a leg that comes too close to the seabed, and lifts planned ones clear', async () => {
  const {
    chart,
    vehicles: [vehicle],
  } = await overReef(4);
  const check = (from, path) => checkPath({ chart, vehicle, from, travelled: 0 }, path);
  const across = (depth) => check({ east: 100, north: 300, depth }, [{ east: 500, north: 300, depth }]);
  expect(across(10)).toMatch(/Leg 1 is at 10.0 m over a seabed at 1\d.\d m.*must keep 2 m/);
  expect(across(2)).toBeUndefined();

  const coordinate = fc.integer({ min: 0, max: 600 });
  const position = fc.record({ east: coordinate, north: coordinate, depth: fc.integer({ min: 0, max: 40 }) });
  fc.assert(
    fc.property(fc.array(position, { minLength: 1, maxLength: 4 }), (targets) => {
      let from = { east: 100, north: 100, depth: 0 };
      for (const target of targets) {
        const path = aboveSeabed({ chart, vehicle }, from, [target]);
        expect(check(from, path)).toBeUndefined();
        for (const point of path) expect(point.depth).toBeLessThan(reef(4)(point) - 0.5);
        from = path.at(-1);
      }
    }),
  );
  expect(
    aboveSeabed({ chart, vehicle }, { east: 100, north: 100, depth: 0 }, [
      { east: 500, north: 100, depth: 10 },
    ]),
  ).toEqual([{ east: 500, north: 100, depth: 10 }]);
});

it('cuts water that is shallower than the clearance out of the area', async () => {
  const { chart, files } = await overReef(-10);
  expect([330, 345].map((east) => chart.water.hazardAt({ east, north: 300 }))).toEqual([
    'inside keep-out 1',
    undefined,
  ]);
  expect(files.warnings).toEqual([expect.stringMatching(/less than 2 m of water/)]);
});

const node = (
  id,
  kind,
  north,
  east,
  more = '',
) => `<node start="${id === 'a'}"><id>${id}</id><maneuver><minTime>0</minTime><${kind}><finalPoint><point>
  <coordinate><latitude>63N27'0.0''</latitude><longitude>10.4</longitude><offset-north>${north}</offset-north><offset-east>${east}</offset-east></coordinate>
  <z>1.5</z><zunits>DEPTH</zunits></point></finalPoint>${more}</${kind}></maneuver></node>`;
const MISSION = zip({
  'maps/map.nmap': '<map/>',
  'mission.nmis': `<mission-def><body><plan id="survey"><graph>
    ${node('b', 'Rows', 500, 500, '<width>50</width><length>100</length><hstep>50</hstep><bearing>270</bearing>')}${node('a', 'Goto', 100, 200)}
    <edge><source>a</source><target>b</target></edge></graph></plan>
    <plan id="away"><graph>${node('a', 'Goto', 900, 0)}</graph></plan></body></mission-def>`,
});
const following = (plan) =>
  open(fjord({ vehicle: { strategy: { name: 'fixed-path', waypoints: { file: 'm', plan } } } }), {
    m: MISSION,
  });

it('follows a Neptus plan along its edges, and around keep-outs', async () => {
  const {
    chart,
    vehicles: [vehicle],
  } = await following('survey');
  const strategy = createStrategy(vehicle.strategy, { chart, vehicle, field: {} });
  const ends = [];
  let situation = { position: { ...vehicle.start, depth: 0 }, travelled: 0, progress: 0, chart };
  for (let step; (step = await strategy(situation));) {
    expect(
      checkPath({ chart, vehicle, from: situation.position, travelled: 0 }, step.waypoints),
    ).toBeUndefined();
    situation = { ...situation, position: step.waypoints.at(-1), progress: step.progress };
    ends.push([
      Math.round(situation.position.east),
      Math.round(situation.position.north),
      situation.position.depth,
    ]);
  }
  expect(ends).toEqual(
    [
      [200, 100],
      [500, 500],
      [400, 500],
      [400, 550],
      [500, 550],
    ].map((end) => [...end, 1.5]),
  );
  await expect(following(undefined)).rejects.toThrow(/several plans. Set plan to one of: survey, away/);
  await expect(following('away')).rejects.toThrow(/waypoint 1, at .* is outside the area/);
});

it.each(['myopic', 'lawnmower'])('keeps %s above the seabed for its whole budget', async (name) => {
  const area = { keepOut: [], depths: [2, 10, 20], seabed: { file: 'bed', crs: CRS } };
  const {
    chart,
    vehicles: [vehicle],
  } = await open(fjord({ area, vehicle: { strategy: { name } } }), { bed: raster(reef(4)) });
  // A field that draws the vehicle down, and towards the reef.
  const score = async (_, designs) => designs.map(([node]) => 10 * node.depth - fromMiddle(node));
  const mission = missionFor(chart, vehicle, { hasThreshold: true, score }, []);
  const strategy = createStrategy(vehicle.strategy, mission);
  const position = { ...vehicle.start, depth: 0 };
  let situation = { position, travelled: 0, progress: 0, pending: [], traffic: [], random: seededRandom(1) };
  let plan;
  while (
    (plan = await planAhead(mission, strategy, situation, { aim: 0, limit: Infinity, arrival: 1 }))
      .outcome === 'go'
  )
    situation = after(mission, situation, plan);
  expect([plan.outcome, situation.travelled > 1500]).toEqual(['finished', true]);
  expect(Math.max(...situation.pending.map(({ depth }) => depth))).toBeGreaterThan(9);
  for (const point of situation.pending) expect(point.depth).toBeLessThan(reef(4)(point) - 1);
});
