import { describe, expect, it } from 'vitest';
import { DEGREE } from '#lib/core/numerics/scalar';
import { correctedByLog } from '#lib/fleet/clock/unlinked-readings';
import { VehicleClock } from '#lib/fleet/clock/vehicle-clock';
import { Fleet } from '#lib/fleet/fleet';
import { JournalTrails } from '#lib/fleet/replay/journal-trails';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { message } from '#lib/protocols/imc/message';
import { decodePayload, encodePayload } from '#lib/protocols/iridium/sbd-payload';
import { mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket } from '#lib/protocols/mavlink/packet';
import { Event } from '#proto/events';
import { SyncRequest } from '#proto/onboard';
import { at, fjord, open } from '#test/campaigns';
import { LinkedShore } from '#test/linked-shore';

const [START, HOUR] = [1.8e9, 3600];
const TCP = { type: 'imc-tcp', host: 'auv' };
const SATELLITE = { type: 'iridium', imei: '000000000000001', imcId: 30 };

async function shoreWith(links, { simulated, ...vehicle } = {}) {
  const campaign = await open(
    fjord({ vehicle: { links, control: 'manual', budget: { time: 9000 }, ...vehicle } }),
  );
  const shore = new LinkedShore({ ...campaign, simulated }, START);
  // The odometer runs from the first command.
  const body = { $case: 'command', command: { id: 'first', type: 'goto' } };
  const done = { $case: 'stage', stage: { command: 'first', stage: 'executing' } };
  for (const each of [body, done])
    shore.admit(Event.create({ vehicle: 'auv-1', actor: 'onboard', body: each }));
  return shore;
}

const northOf = ({ campaign, state }) =>
  Math.round(campaign.frame.toPoint(state.fix).north - campaign.frame.toPoint(at(100, 0)).north);

/** Each says, by one kind of link, that the vehicle is `north` metres up its track when its clock reads `stamp`. */
const SPEAK = {
  imc(shore, stamp, north, battery = 50) {
    const header = {
      sync: 0xfe54,
      littleEndian: true,
      time: stamp,
      src: 30,
      srcEntity: 1,
      dst: 0xffff,
      dstEntity: 255,
    };
    const { lat, lon } = at(100, north);
    for (const output of [
      message('EstimatedState', { lat: lat * DEGREE, lon: lon * DEGREE }),
      message('Salinity', { value: 30 }),
      message('FuelLevel', { value: battery }),
    ])
      shore.receive(encodeFrame(header, output));
  },
  satellite(shore, stamp, north, battery = 50, sentAt = shore.now) {
    const { lat, lon } = at(100, north);
    const report = message('StateReport', {
      stime: stamp,
      latitude: lat,
      longitude: lon,
      fuel: battery,
      exec_state: -1,
    });
    const payload = encodePayload({ kind: 'imc', source: 30, destination: 30, time: stamp, message: report });
    shore.links.iridium.receive({ momsn: north, time: sentAt, payload });
  },
  http(shore, stamp, north, battery = 50) {
    const place = { time: stamp, ...at(100, north), depth: 0 };
    const observations = [{ ...place, id: `${stamp}`, values: { salinity: 30 } }];
    return shore.links.http.answer({ positions: [place], observations, battery }, shore.settle);
  },
  /** The agent's computer has the same clock. */
  onboard(shore, stamp, north, battery = 50) {
    const fix = { time: stamp, ...at(100, north) };
    const items = [{ ...fix, id: `auv-1/${stamp}`, platform: 'auv-1', values: { salinity: 30 } }];
    const events = [
      { id: `r${north}`, time: stamp, body: { $case: 'readings', readings: { items } } },
      { id: `s${north}`, time: stamp, body: { $case: 'status', status: { battery } } },
    ];
    return shore.links.onboard.answerSync(
      SyncRequest.create({ log: 'a', time: stamp, fix, plan: {}, events }),
      shore.settle,
    );
  },
  mavlink(shore, stamp, north, battery = 50) {
    const { lat, lon } = at(100, north);
    const time_boot_ms = 1000 * north;
    for (const output of [
      mavMessage('SYSTEM_TIME', { time_boot_ms, time_unix_usec: 1e6 * stamp }),
      mavMessage('GLOBAL_POSITION_INT', {
        time_boot_ms,
        lat: Math.round(1e7 * lat),
        lon: Math.round(1e7 * lon),
      }),
      mavMessage('SYS_STATUS', { battery_remaining: battery }),
    ])
      shore.receive(encodePacket({ system: 1, component: 1, message: output }, 0));
  },
};
const KINDS = {
  imc: [[TCP]],
  satellite: [[SATELLITE]],
  http: [[{ type: 'http' }]],
  onboard: [[{ type: 'onboard' }]],
  mavlink: [[{ type: 'mavlink', host: 'boat' }], { kind: 'asv' }],
};

/** Goes north at 1 m/s of the vehicle's own time, reporting every 10 m. `clock` takes ours. */
async function sail(shore, kind, from, to, clock, pace = 1) {
  for (let north = from; north <= to; north += 10) {
    shore.now += 10 / pace;
    await SPEAK[kind](shore, clock(shore.now), north, Math.floor(100 - north / 10));
    await shore.settle();
  }
}

const right = (now) => now;
const FAULTS = {
  'hours ahead, and then put right': [(now) => now + 3 * HOUR, right],
  'right, and then hours ahead': [right, (now) => now + 3 * HOUR],
  'at 1970 until its first fix': [(now) => now - START + 50, right],
  'right, and then at 1970 after a reboot': [right, (now) => now - START - 200],
  'set back by half an hour': [right, (now) => now - HOUR / 2],
};

describe.each(Object.keys(KINDS))('by %s', (kind) => {
  it.each(Object.keys(FAULTS))(
    'a clock that is %s spoils no place, status, budget or time',
    async (fault) => {
      const [before, after] = FAULTS[fault];
      const shore = await shoreWith(...KINDS[kind]);
      await sail(shore, kind, 10, 200, before);
      expect([northOf(shore), shore.alarms('clock').length]).toEqual([200, before === right ? 0 : 1]);
      await sail(shore, kind, 210, 400, after);
      const { state } = shore;
      expect([northOf(shore), state.status.battery, shore.alarms('clock').length]).toEqual([
        400,
        60,
        after === right ? 0 : 1,
      ]);
      expect(state.secondsUnderWay).toBeCloseTo(390, 0);
      expect(Math.abs(state.travelled - 390)).toBeLessThan(2);
      expect([state.fix.time, state.fix.stamp ?? state.fix.time]).toEqual([shore.now, after(shore.now)]);
      // Where reports may be late, the first after a clock goes back cannot be told from one that is.
      const misdated = [...shore.fixes, ...shore.readings].filter(
        (item) => Math.abs(item.time - START - (item.lat - at(100, 0).lat) * 111_470) > 2,
      );
      expect(misdated.length).toBeLessThanOrEqual(
        fault.startsWith('set back') ? ({ satellite: 1, http: 2 }[kind] ?? 0) : 0,
      );
    },
  );

  it('one position from the future does not freeze the place, so a leg across the island is refused', async () => {
    const shore = await shoreWith(...KINDS[kind]);
    await sail(shore, kind, 80, 100, right);
    await sail(shore, kind, 110, 110, (now) => now + 5 * HOUR);
    await sail(shore, kind, 120, 400, right);
    const command = shore.order({ id: 'a', type: 'goto', waypoints: [{ ...at(500, 200), depth: 0 }] });
    expect(command.history.at(-1)).toMatchObject({
      stage: 'rejected',
      reason: expect.stringContaining('keep-out'),
    });
    expect([shore.state.secondsUnderWay, shore.alarms('clock')]).toEqual([320, []]);
  });
});

describe('a clock that runs fast', () => {
  const fast = (now) => START + 4 * (now - START);

  it.each(['imc', 'mavlink', 'onboard'])(
    'keeps its own times by %s, through a dive and a new gateway',
    async (kind) => {
      const shore = await shoreWith(...KINDS[kind]);
      await sail(shore, kind, 10, 200, fast, 4);
      shore.now += 150;
      shore.restart();
      await sail(shore, kind, 210, 300, fast, 4);
      expect(shore.state.secondsUnderWay).toBe(290 + 600);
      expect([...shore.fixes, ...shore.readings].filter(({ stamp }) => stamp !== undefined)).toEqual([]);
    },
  );

  it('keeps the seconds of a log that has run ahead of the live stream', () => {
    const clock = new VehicleClock();
    for (let second = 0; second <= 10; second++) clock.hear(START + 30 * second, START + second);
    const timeOf = (ahead) => clock.timeOf(START + 300 + ahead, START + 10);
    expect([timeOf(200), timeOf(201), timeOf(HOUR)]).toEqual([START + 500, START + 501, undefined]);
  });

  it('is known to be fast by a gateway that takes over within seconds', async () => {
    const shore = await shoreWith([TCP]);
    const faster = (now) => START + 30 * (now - START);
    await sail(shore, 'imc', 10, 600, faster, 30);
    shore.now += 5;
    shore.restart();
    await sail(shore, 'imc', 610, 700, faster, 30);
    expect(shore.readings.filter(({ stamp }) => stamp !== undefined)).toEqual([]);
  });

  it('does not let a report that waited on board pass for a new one', async () => {
    const shore = await shoreWith([TCP, SATELLITE]);
    await sail(shore, 'imc', 10, 400, fast, 4);
    shore.now += 20;
    SPEAK.satellite(shore, START + 305, 305, 70);
    await shore.settle();
    expect([northOf(shore), shore.state.status.battery]).toEqual([400, 60]);
  });

  it('and then restarts at the right time goes on from where it had got to', async () => {
    const shore = await shoreWith([TCP]);
    await sail(shore, 'imc', 10, 400, fast, 4);
    expect(shore.alarms('clock')).toEqual([expect.stringMatching(/^The clock of auv-1 is [3-5] min ahead/)]);
    await sail(shore, 'imc', 410, 500, right);
    const times = shore.readings.map(({ time }) => time);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect([northOf(shore), shore.state.secondsUnderWay, shore.alarms('clock')]).toEqual([500, 490, []]);
  });

  it("is the campaign's in a rehearsal, whatever it reads, and raises no alarm", async () => {
    const shore = await shoreWith([TCP, SATELLITE], { simulated: true });
    const clock = (now) => START - 9 * HOUR + 100 * (now - START);
    await sail(shore, 'imc', 10, 200, (now) => Math.round(clock(now)), 100);
    SPEAK.satellite(shore, shore.state.fix.time - 50, 150);
    await shore.settle();
    expect([northOf(shore), shore.state.secondsUnderWay, shore.alarms('clock')]).toEqual([200, 190, []]);
    expect(shore.readings[0].time).toBe(START - 9 * HOUR + 10);
  });
});

describe.each([0, 3 * HOUR, -3 * HOUR])('with a clock %i s ahead', (ahead) => {
  const clock = (now) => now + ahead;

  it('late satellite reports join the track, and replace nothing newer', async () => {
    const shore = await shoreWith([TCP, SATELLITE]);
    await sail(shore, 'imc', 10, 400, clock);
    shore.now += 60;
    // One was held up by the provider, and two on board.
    SPEAK.satellite(shore, clock(START + 105), 105, 90, START + 106);
    SPEAK.satellite(shore, clock(START + 205), 205, 80);
    SPEAK.satellite(shore, clock(START + 305), 305, 70);
    await shore.settle();
    expect([northOf(shore), shore.state.status.battery, shore.state.clock.skew]).toEqual([400, 60, ahead]);
    expect(shore.fixes.slice(-3).map(({ time }) => time - START)).toEqual([105, 205, 305]);
    SPEAK.satellite(shore, clock(shore.now - 5), 455, 55);
    await shore.settle();
    expect([northOf(shore), shore.state.status.battery]).toEqual([455, 55]);
  });

  it("a dive's log is corrected as its clock then was, live or imported, and shows nothing of the present", async () => {
    const shore = await shoreWith([TCP]);
    await sail(shore, 'imc', 10, 100, clock);
    // The clock is set at the next surfacing, and the gateway restarts.
    shore.now += 600;
    await sail(shore, 'imc', 110, 150, right);
    shore.restart();
    const { reporter } = shore.channel.attach({ name: 'log', can: {} }, (context) => context);
    const before = [shore.state.clock.save(), shore.state.fix, shore.state.travelled];
    const logged = { time: clock(START + 400), ...at(100, 20), depth: 5 };
    const reading = { ...logged, id: 'dive', platform: 'auv-1', values: { salinity: 31 } };
    reporter.late.fix(logged);
    reporter.late.reading(reading);
    await shore.channel.flush();
    const corrected = { time: START + 400, stamp: ahead === 0 ? undefined : logged.time };
    const items = [{ ...reading, stamp: reading.time }];
    const imported = correctedByLog(shore.fleet, {
      receivedAt: shore.now,
      body: { $case: 'readings', readings: { items } },
    });
    expect([shore.fixes.at(-1), shore.readings.at(-1), imported.body.readings.items[0]]).toMatchObject([
      corrected,
      corrected,
      corrected,
    ]);
    expect([shore.state.clock.save(), shore.state.fix, shore.state.travelled]).toEqual(before);
  });

  it('an agent is told of an expiry by its own clock', async () => {
    const shore = await shoreWith([{ type: 'onboard' }]);
    await sail(shore, 'onboard', 10, 20, clock);
    shore.order({ id: 'a', type: 'stop' }, 100);
    const { commands } = await SPEAK.onboard(shore, clock(shore.now), 20);
    expect(commands).toMatchObject([{ expiresAt: clock(shore.now) + 100 }]);
  });

  it('a satellite command never outlives its expiry', async () => {
    const shore = await shoreWith([SATELLITE]);
    await sail(shore, 'satellite', 10, 50, clock);
    shore.order({ id: 'a', type: 'stop' }, 100);
    await shore.settle();
    await new Promise(setImmediate);
    expect(decodePayload(shore.mailed[0]).time + 1200).toBe(shore.now + 100 + Math.min(0, ahead));
  });
});

it('readings are not placed where the vehicle was when its clock last read the same', async () => {
  const shore = await shoreWith([TCP]);
  await sail(shore, 'imc', 10, 200, right);
  await sail(shore, 'imc', 210, 400, (now) => now - 103);
  const misplaced = shore.readings.filter(
    ({ time, lat }) => Math.abs(lat - at(100, time - START).lat) > 1e-5,
  );
  expect([shore.readings.length, misplaced]).toEqual([39, []]);
});

it('a stream that was held up, and a backlog sent by HTTP, keep their own times', async () => {
  const live = await shoreWith([TCP]);
  await sail(live, 'imc', 10, 100, right);
  live.now += 300;
  for (let north = 110; north <= 400; north += 10) SPEAK.imc(live, START + north, north);
  await live.settle();
  const polled = await shoreWith([{ type: 'http' }]);
  polled.now += 9000;
  await sail(polled, 'http', 10, 400, (now) => now - 9000);
  for (const shore of [live, polled]) {
    expect([northOf(shore), shore.alarms('clock')]).toEqual([400, []]);
    expect(shore.fixes.filter(({ stamp }) => stamp !== undefined)).toEqual([]);
  }
});

it('an HTTP report that gives its own time is corrected exactly, and a stray stamp moves no other', async () => {
  const shore = await shoreWith([{ type: 'http' }]);
  const report = (stamps, time) =>
    shore.links.http.answer(
      {
        time,
        positions: stamps.map((stamp, k) => ({ time: stamp, ...at(100, k), depth: 0 })),
        observations: [],
      },
      shore.settle,
    );
  await report([START - 70, START - 60, START + 9 * HOUR]);
  shore.now += 1000;
  await report([START - HOUR + 500], START - HOUR + 1000);
  expect(shore.fixes.map(({ time }) => time - START)).toEqual([-70, -60, 0, 500]);
  expect(shore.alarms('clock')).toEqual([
    'The clock of auv-1 is 60 min behind. Its times are being corrected.',
  ]);
});

describe('a journal that holds only stamps', () => {
  async function fold(stampOf, simulated) {
    const { campaign, journal } = await shoreWith([TCP], { simulated });
    const [fleet, trails] = [new Fleet(campaign), new JournalTrails(1)];
    const { state } = fleet.members.get('auv-1');
    const events = Array.from({ length: 40 }, (_, k) => {
      const [north, receivedAt] = [10 * k + 10, START + 10 * k + 10];
      const time = stampOf(receivedAt, north);
      return [
        { $case: 'track', track: { fixes: [{ time, ...at(100, north) }] } },
        { $case: 'status', status: { battery: 100 - north / 10 } },
      ].map((body) => Event.create({ vehicle: 'auv-1', time, receivedAt, body }));
    });
    for (const event of [...journal, ...events.flat()]) {
      fleet.apply(event);
      trails.apply(event, state);
    }
    return { campaign, state, tip: trails.views()[0].fixes.at(-1) };
  }

  it.each([
    ...Object.entries(FAULTS).map(([name, [before, after]]) => [
      name,
      (now, north) => (north <= 200 ? before : after)(now),
    ]),
    ['right but for one stamp', (now, north) => (north === 100 ? now + 5 * HOUR : now)],
  ])('folds to the right place, budget and trail where the clock was %s', async (_, stampOf) => {
    const folded = await fold(stampOf);
    expect([northOf(folded), folded.state.secondsUnderWay, folded.tip.lat]).toEqual([
      400,
      390,
      at(100, 400).lat,
    ]);
  });

  it.each([false, true])("keeps a fast clock's seconds (rehearsal: %s)", async (simulated) => {
    const { state } = await fold((now) => START + (simulated ? 50 : 3) * (now - START), simulated);
    expect([state.secondsUnderWay, state.status.battery]).toEqual([390 * (simulated ? 50 : 3), 60]);
  });
});
