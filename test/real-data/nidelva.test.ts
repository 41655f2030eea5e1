import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { pathLength } from '#lib/core/geo/point';
import { fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';
import { finished, halocline, up, writeCampaign } from '#test/processes';
import { loadCampaign } from '../../cli/load-campaign.js';

const NIDELVA = shared('campaigns/nidelva-3d.yaml');

describeWith('shared', 'the Nidelva plume', () => {
  it("has the authors' 25 × 25 × 5 grid and prior", async () => {
    const { chart, frame, fields } = await loadCampaign(NIDELVA);
    expect(chart.lattice.nodes).toHaveLength(3125);
    const rows = readFileSync(shared('data/nidelva/prior-25x25x5/prior.derived.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    for (const [lat, lon, depth, salinity] of rows.map((row) => row.split(',').map(Number))) {
      expect(fields[0].prior(frame.toPosition({ lat, lon, depth }))).toBeCloseTo(salinity, 4);
    }
  });

  it('has a route past Munkholmen in the real area', async () => {
    const polygon = (name) => ({ file: shared(`data/nidelva/areas/${name}.csv`) });
    const area = {
      boundary: polygon('polygon_border'),
      keepOut: [polygon('Munkholmen')],
      lattice: 'hex',
      spacing: 100,
    };
    const vehicle = {
      start: { lat: 63.456232, lon: 10.435198 },
      end: { lat: 63.442549, lon: 10.357262 },
      budget: { distance: 10_000 },
    };
    const {
      chart,
      vehicles: [{ start, end }],
    } = await loadCampaign(writeCampaign(fjord({ area, vehicle })));
    expect(Math.abs(chart.lattice.columns.length / 1076 - 1)).toBeLessThan(0.05);
    const route = chart.router.route(start, end);
    expect(route.length).toBeGreaterThan(1);
    expect(pathLength(start, route) / pathLength(start, [end])).toBeLessThan(1.15);
  });

  it('is mapped better in 3D than in 2D, and by lookahead with a fifth less distance than by the lawnmower', async () => {
    const { stdout } = await finished(halocline(['study', NIDELVA, '--replicates', '8', '--json']));
    const { strategies } = JSON.parse(stdout);
    expect(strategies['myopic-3d'].final.ibv).toBeLessThan(strategies['myopic-2d'].final.ibv);
    expect(strategies.lawnmower.final.distance).toBeGreaterThan(3950);
    const short = await finished(
      halocline([
        'study',
        NIDELVA,
        '--replicates',
        '8',
        '--strategy',
        'lookahead',
        '--budget',
        '3200',
        '--json',
      ]),
    );
    expect(JSON.parse(short.stdout).strategies.lookahead.final.ibv).toBeLessThan(
      strategies.lawnmower.final.ibv,
    );
  });

  it.each(['nidelva-gmrf', 'nidelva-cost-valley', 'lake-slivso'])('%s runs as it stands', async (name) => {
    const { stdout } = await finished(
      halocline(['study', shared(`campaigns/${name}.yaml`), '--replicates', '1', '--json']),
    );
    const results = Object.values(JSON.parse(stdout).strategies);
    for (const { final, curve } of results) expect(final.variance).toBeLessThan(curve[0].variance);
    // In one sea that changes meanwhile, a strategy that keeps to the front can end with a larger RMSE overall.
    expect(results.reduce((sum, { final, curve }) => sum + final.rmse - curve[0].rmse, 0)).toBeLessThan(0);
  });

  it('is sampled live until the budget is spent', async () => {
    const { api } = await up([NIDELVA, '--simulate', '--speed', '300']);
    await expect
      .poll(async () => (await api.get('campaigns/nidelva-3d/vehicles/auv-1')).planner?.outcome)
      .toBe('finished');
    expect((await api.get('campaigns/nidelva-3d/vehicles/auv-1')).budget.used).toBeGreaterThan(3900);
    expect(Math.min(...(await api.get('campaigns/nidelva-3d/fields/salinity')).nodes.sd)).toBeLessThan(0.2);
  });
});
