import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { campaignWarnings } from '#lib/fleet/steering/warnings';
import { holdingReach } from '#lib/planning/motion/guidance';
import { decodePayload } from '#lib/protocols/iridium/sbd-payload';
import { Event } from '#proto/events';
import { Autopilot, commandTo, fixOf, messageFor } from '#test/autopilot';
import { at, box, fjord, open } from '#test/campaigns';
import { isInWater } from '#test/flights';
import { LinkedShore } from '#test/linked-shore';
import { SteeredAuv } from '#test/steered-auv';
import { courseFrom, resumeAt, targetsOf } from './course.js';

const campaign = await open(fjord());
const [vehicle] = campaign.vehicles;
const stepsOf = ({ fields }) =>
  fields.arg.fields.maneuvers.map((step) => `${step.fields.maneuver_id} ${step.fields.data.type}`);

function flown(start, path, rest) {
  const sent = messageFor(campaign, vehicle, fixOf(campaign, start), commandTo(campaign, path, rest));
  const adrift = { ...vehicle, current: { east: 0.04, north: 0.03 } };
  return {
    steps: stepsOf(sent),
    autopilot: new Autopilot(campaign.frame, adrift, { depth: 0, ...start }).obey(sent),
  };
}

it('ends a dive with Gotos to the surface, and holds at its last waypoint', () => {
  const { steps, autopilot } = flown({ east: 100, north: 100, heading: 90 }, [
    { east: 300, north: 100, depth: 12 },
  ]);
  expect(steps).toEqual(['1 Goto', 'up.1 Goto', 'up Goto', 'hold StationKeeping']);
  const { motion } = autopilot.runUntilHolding();
  expect([motion.depth < 0.7, distance(motion, { east: 300, north: 100 }) < 10]).toEqual([true, true]);
});

it('leads a vehicle out of a tight spot before it turns for its waypoint', () => {
  // Its turn to starboard would take it onto the island.
  const { steps, autopilot } = flown({ east: 245, north: 300, heading: 20, speed: 1 }, [
    { east: 235, north: 100 },
  ]);
  expect(steps[0]).toBe('1.1 Goto');
  expect(
    autopilot.runUntilHolding().track.filter((place) => !isInWater(campaign.chart.water, place)),
  ).toEqual([]);
});

it('allows for a line that starts at the waypoint where the last plan is just ending', () => {
  const [start, station] = [
    { east: 200, north: 243, heading: 0, speed: 1.5 },
    { east: 200, north: 253 },
  ];
  const past = [{ east: 500, north: 243 }];
  const earlier = [{ course: { station: at(station.east, station.north) } }];
  const lay = (...before) =>
    courseFrom(campaign, vehicle, fixOf(campaign, start), commandTo(campaign, past), [], ...before);
  expect(lay().gotos.map(({ id }) => id)).toEqual(['1']);
  expect(lay(earlier)).not.toEqual(lay());

  const offLine = (pause) => {
    const { autopilot } = flown({ east: 200, north: 100, heading: 0 }, [station]);
    const { motion } = autopilot.runUntilHolding().run(pause);
    const next = messageFor(
      campaign,
      vehicle,
      fixOf(campaign, motion),
      commandTo(campaign, [{ ...station, east: 20 }]),
    );
    return station.north - autopilot.obey(next).run(30).motion.north;
  };
  expect([offLine(0) < 0.5, offLine(1.5) > 2]).toEqual([true, true]);
});

it('holds off a waypoint that is too near the shore to keep station at', () => {
  const { autopilot } = flown({ east: 500, north: 100, heading: 90 }, [{ east: 597, north: 100 }]);
  const easts = autopilot
    .runUntilHolding()
    .run(2000)
    .track.map(({ east }) => east);
  expect([Math.max(...easts) < 600, Math.min(...easts.slice(-2000)) > 560]).toEqual([true, true]);
});

const channelOf = (boundary) =>
  open(fjord({ area: { boundary, keepOut: [], spacing: 6 }, vehicle: { start: at(100, 12) } }));
const courseIn = (channel, type, east) =>
  courseFrom(
    channel,
    channel.vehicles[0],
    fixOf(channel, { east: 200, north: 12, heading: 90 }),
    commandTo(channel, [{ east, north: 12 }], { type }),
  );

it('refuses to end in a creek that is too narrow to hold in, unless it is told to hold', async () => {
  const creek = await channelOf(
    [
      [0, 0],
      [600, 0],
      [600, 24],
      [110, 24],
      [110, 100],
      [0, 100],
    ].map((corner) => at(...corner)),
  );
  expect([courseIn(creek, 'goto', 400), courseIn(creek, 'hold', 200).gotos.length]).toEqual([
    expect.stringMatching(/no room to hold station/),
    1,
  ]);
});

it('goes on in a river that is nowhere wide enough, with a warning', async () => {
  const river = await channelOf(box(0, 0, 600, 24));
  expect([courseIn(river, 'goto', 400).gotos.length, campaignWarnings(river)]).toEqual([
    1,
    [expect.stringMatching(/nowhere that wide/)],
  ]);
});

it('holds station against a current that is faster than its usual way back', async () => {
  const tideway = await open(fjord({ area: { keepOut: [] }, fleet: { current: { east: 1.1, north: 0 } } }));
  const [[own], start] = [tideway.vehicles, { east: 100, north: 300, depth: 0, heading: 90 }];
  const sent = messageFor(
    tideway,
    own,
    fixOf(tideway, start),
    commandTo(tideway, [{ east: 300, north: 300 }]),
  );
  const { track } = new Autopilot(tideway.frame, own, start).obey(sent).runUntilHolding().run(900);
  expect(Math.max(...track.map(({ east }) => east - 300))).toBeLessThan(holdingReach(own.hull, own.current));
});

it('comes up clear of a ship whose course lies just ahead', () => {
  const ship = {
    name: 'ship',
    from: { east: 320, north: -500 },
    to: { east: 320, north: 900 },
    radius: 100,
    isShip: true,
  };
  const from = fixOf(campaign, { east: 60, north: 100, heading: 90 });
  const command = commandTo(campaign, [{ east: 210, north: 100, depth: 20 }]);
  const furthest = (traffic) =>
    Math.max(
      ...courseFrom(campaign, vehicle, from, command, traffic).gotos.map(
        ({ to }) => campaign.frame.toPoint(to).east,
      ),
    );
  expect([furthest([]) > 220, furthest([ship]) < 220]).toEqual([true, true]);
});

it('surfaces by the vehicle’s own spiral only where there is room for it', () => {
  const surface = (east) =>
    flown({ east, north: 300, depth: 6, heading: 0, speed: 1.6 }, [], { type: 'surface' });
  expect(surface(120).steps).toEqual(['surface PopUp']);
  const { steps, autopilot } = surface(243);
  expect(steps.join()).not.toContain('PopUp');
  expect(
    autopilot
      .runUntilHolding()
      .run(300)
      .track.filter((place) => !isInWater(campaign.chart.water, place)),
  ).toEqual([]);
});

it('goes on after a restart from the first target that is still ahead', () => {
  const gotos = [
    ['1.1', 150],
    ['1.2', 200],
    ['1', 250],
    ['2', 300],
  ].map(([id, north]) => ({ id, to: { ...at(100, north), depth: 0 } }));
  expect([120, 170, 230].map((north) => resumeAt(targetsOf(gotos), 0, at(100, north)))).toEqual([0, 1, 2]);
});

it('leads a vehicle through its course by references, and up by Gotos', async () => {
  const link = { type: 'imc-tcp', host: 'auv', guidance: 'reference' };
  const auv = new SteeredAuv(await open(fjord({ vehicle: { link } })));
  auv.isTethered = true;
  const waypoints = [
    { ...at(200, 100), depth: 4 },
    { ...at(200, 200), depth: 6 },
  ];
  expect((await auv.carryOut({ waypoints })).stage).toBe('done');
  expect([Math.max(...auv.track.map(({ depth }) => depth)) > 5, auv.track.at(-1).depth < 0.5]).toEqual([
    true,
    true,
  ]);
  expect(distance(auv.track.at(-1), { east: 200, north: 200 })).toBeLessThan(12);
});

/** The seconds for which a goto that is sent by satellite stays valid, or why it is not sent. */
async function lifeBySatellite(current, from, to) {
  const link = { type: 'iridium', imei: '000000000000001', imcId: 30 };
  const shore = new LinkedShore(await open(fjord({ vehicle: { link }, fleet: { current } })));
  const track = { fixes: [{ time: shore.now, heldAt: shore.now, ...at(...from) }] };
  shore.admit(
    Event.create({
      vehicle: 'auv-1',
      time: shore.now,
      receivedAt: shore.now,
      body: { $case: 'track', track },
    }),
  );
  const command = shore.order({ id: 'a', type: 'goto', waypoints: [{ ...at(...to), depth: 0 }] });
  await shore.settle();
  await new Promise(setImmediate);
  if (shore.mailed.length > 0) return decodePayload(shore.mailed[0]).time + 1200 - shore.now;
  shore.now += 1300;
  await shore.settle();
  return command.history.at(-1).reason;
}

it('a leg sent by satellite to a drifting vehicle expires before the drift puts the island in its way', async () => {
  const north = (speed) => ({ east: 0, north: speed });
  expect(await lifeBySatellite(north(0), [100, 100], [500, 100])).toBe(1200);
  // The leg meets the island's corner once the vehicle is 80 m further north, which at 0.25 m/s takes 320 s.
  expect(await lifeBySatellite(north(0.2), [100, 200], [500, 200])).toBe(300);
  expect(await lifeBySatellite(north(0.5), [200, 240], [500, 240])).toMatch(/adrift/);
});
