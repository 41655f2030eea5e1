import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { Event } from '#proto/events';
import { at, box, fjord, open } from '#test/campaigns';
import { up, writeCampaign } from '#test/processes';
import { recompute } from '../../cli/recompute.js';

const [auv] = fjord().vehicles;
const { salinity } = fjord().fields;
const document = fjord({
  area: { keepOut: [] },
  fields: { salinity, oxygen: { ...salinity, threshold: undefined } },
  regions: [{ boundary: box(0, 0, 600, 300), weight: 2 }],
  vehicles: [
    // With so little time some searches are cut short, and those too must repeat.
    {
      ...auv,
      budget: { distance: 9000 },
      strategy: { name: 'lookahead', fields: { salinity: 1, oxygen: 1 }, allowance: 0.05 },
    },
    {
      ...auv,
      name: 'aboard',
      start: at(500, 500),
      budget: { distance: 9000 },
      link: { type: 'onboard' },
      surfaceEvery: 200,
      strategy: { name: 'lookahead', effort: 0.3 },
    },
  ],
  goal: { rmse: { salinity: 0.95 }, action: 'home' },
});

it(
  'measures progress, sends the fleet home at its goal, and can make every decision again',
  { timeout: 240_000 },
  async () => {
    const { api, stop } = await up([writeCampaign(document), '--simulate', '--speed', '60']);
    const campaign = await open(document);
    const vehicles = () => api.list('campaigns/fjord/vehicles');
    await expect
      .poll(async () => (await vehicles()).map(({ planner }) => planner?.reason), {
        timeout: 200_000,
        interval: 1000,
      })
      .toEqual([0, 1].map(() => 'The goal is reached. At the end point.'));
    for (const [k, { position, budget }] of (await vehicles()).entries()) {
      expect(distance(campaign.frame.toPoint(position), campaign.vehicles[k].start)).toBeLessThan(50);
      expect(budget.used).toBeLessThan(6000);
    }
    const alarms = await api.list('campaigns/fjord/alarms');
    expect(alarms.filter(({ kind }) => kind === 'goal').map(({ message }) => message)).toEqual([
      'The map has reached its goal of an RMSE of 0.95 for salinity. The planner is sending the vehicles home.',
    ]);

    const progress = await api.list('campaigns/fjord/progress?limit=2');
    const distances = progress.map((item) => item.distance);
    expect(distances).toEqual(distances.toSorted((a, b) => a - b));
    expect(progress.at(-1).expectedClassificationError).toBeLessThan(progress[0].expectedClassificationError);
    const reachedAt = progress.findIndex(({ goal }) => goal.reached);
    expect(progress[reachedAt - 1]).toMatchObject({ goal: { doubt: expect.any(String) } });
    const { expectedRmse, forecast } = progress[reachedAt - 1];
    const errors = [expectedRmse, ...forecast.map((outlook) => outlook.expectedRmse)];
    expect([errors.length, errors]).toEqual([5, errors.toSorted((a, b) => b - a)]);

    const journal = (await api.list('campaigns/fjord/journal')).map(({ event }) =>
      Event.decode(Buffer.from(event, 'base64')),
    );
    await stop();
    const commands = journal.flatMap(({ vehicle, body }) =>
      vehicle === 'auv-1' && body?.command?.decision ? body.command : [],
    );
    expect(commands.length).toBeGreaterThan(4);
    expect(commands[0].decision.tours[0].label).toMatch(/^A new tour/);
    for (const { decision, waypoints } of commands) {
      const again = await recompute({ ...campaign, simulated: true }, journal, 'auv-1', decision);
      expect(again.waypoints).toMatchObject(
        waypoints
          .map((waypoint) => campaign.frame.toPosition(waypoint))
          .map(({ east, north, depth }) => ({
            east: expect.closeTo(east, 2),
            north: expect.closeTo(north, 2),
            depth: expect.closeTo(depth, 2),
          })),
      );
    }
  },
);
