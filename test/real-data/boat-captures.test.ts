import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { bytesSource } from '#lib/data/formats/byte-source';
import { readObservations } from '#lib/data/formats/observations';
import { openDataFile } from '#lib/data/formats/open-file';
import { usableValues } from '#lib/data/quality/usable-values';
import { motionFrom, TIME_STEP } from '#lib/planning/motion/dynamics';
import { ARMED, MAV_COMMAND } from '#lib/protocols/mavlink/constants';
import { fromUnits } from '#lib/protocols/mavlink/degrees';
import { SimulatedBoat } from '#lib/simulation/vehicles/simulated-boat';
import { lake, packetsIn } from '#test/boat-shore';
import { describeWith } from '#test/describe-with';
import { LinkedShore } from '#test/linked-shore';
import { shared } from '#test/needs';
import { trackErrors } from '../support/track-error.js';

const NAMES = [
  'boot-no-gps',
  'failsafe',
  'fence',
  'foreign-ack',
  'gps-loss',
  'guided-leg',
  'mission',
  'refusal',
];
const origin = { lat: 60.2008, lon: 11.002 };
const read = (name) => readFileSync(shared(`data/mavlink/${name}`));
const lastReason = (command) => command.history.at(-1).reason;

/** Cut by their lengths alone, and not by the reader that is being tested. */
function recordsOf(name) {
  const [log, records] = [read(`${name}.tlog`), []];
  for (let at = 0; at < log.length; at += 20 + log[at + 9]) {
    const bytes = log.subarray(at + 8, at + 20 + log[at + 9]);
    const { type, fields = {} } = packetsIn([bytes])[0]?.message ?? {};
    records.push({ time: Number(log.readBigUInt64BE(at)) / 1e6, system: bytes[5], bytes, type, fields });
  }
  return records;
}

const isTarget = ({ system, type }) => system === 255 && type === 'COMMAND_INT';
const goto = (id, ...records) => ({
  id,
  type: 'path',
  waypoints: records.map(({ fields: { x, y } }) => ({ ...fromUnits(x, y), depth: 0 })),
});

/** Plays what the boat said to a link of ours. `orders` gives the commands to order, by the record that they come before. */
async function replay(records, { orders = new Map(), ...options } = {}) {
  const shore = new LinkedShore(await lake({ origin, ...options }), records[0].time);
  for (const record of records) {
    shore.now = Math.max(shore.now, record.time);
    if (orders.has(record)) shore.order(orders.get(record));
    if (record.system !== 255) shore.receive(record.bytes);
    if (!record.type) continue;
    shore.channel.tick();
    await shore.settle();
  }
  await shore.channel.close();
  const sent = packetsIn(shore.written).map(({ message }) => message);
  const steering = sent.filter(({ type, fields }) => /COMMAND|MISSION/.test(type) && fields.command !== 511);
  return { shore, state: shore.state, steering: steering.map(({ fields }) => fields) };
}

describeWith('shared', 'captures of ArduRover', () => {
  describe('as files', () => {
    const openLog = (bytes, options) => openDataFile(bytesSource('log.tlog', bytes), options);

    it.each(NAMES)('%s has the messages and depths that pymavlink finds', async (name) => {
      const { counts, waterDepth } = JSON.parse(read('expected.json'))[`${name}.tlog`];
      const { messages, variables } = (await openLog(read(`${name}.tlog`))).summary();
      const { count, min, max, mean } = waterDepth.healthyWithPosition;
      expect(messages).toEqual(counts);
      expect(variables.find((variable) => variable.name === 'bathymetry')).toMatchObject({
        count,
        min,
        max,
        mean: expect.closeTo(mean, 5),
      });
    });

    it('a log gives the soundings that the link gave, with the same ids and flags', async () => {
      const { shore } = await replay(recordsOf('gps-loss'));
      const logged = [...readObservations(await openLog(read('gps-loss.tlog'), { platform: 'boat' }))];
      const gist = ({ id, values, quality }) => ({ id, values, findings: quality?.findings });
      expect(logged.map(gist)).toEqual(shore.readings.map(gist));
    });

    it('one that is cut short at either end, or damaged, keeps the rest and says so', async () => {
      const whole = read('guided-leg.tlog');
      const idsIn = (file) => [...readObservations(file)].map(({ id }) => id);
      const all = idsIn(await openLog(whole));
      const cut = await openLog(Buffer.from(whole.subarray(1001, -2003)).fill(0xfd, 30_000, 30_100));
      const kept = idsIn(cut);
      expect(all).toEqual(expect.arrayContaining(kept));
      expect(kept.length).toBeGreaterThan(0.9 * all.length);
      expect([...cut.warnings].join(' ')).toMatch(/truncated.*damaged bytes/);
    });
  });

  describe('by the link', () => {
    it('refusal: a target has no speed, a refusal fails the command, and a stop works', async () => {
      const records = recordsOf('refusal');
      const stop = records.find(
        ({ system, fields }) => system === 255 && fields.command === MAV_COMMAND.setMode,
      );
      const first = records.find(isTarget);
      const orders = new Map([
        [first, goto('goto', first)],
        [stop, { id: 'stop', type: 'stop' }],
      ]);
      const { state, steering } = await replay(records, { orders });
      expect(steering.slice(0, 2)).toMatchObject([
        { command: 192, param1: -1, param2: 1, x: first.fields.x, y: first.fields.y },
        { command: 178, param1: 1, param2: 1.5, param3: -1 },
      ]);
      expect(lastReason(state.command('goto'))).toMatch(/refused the target, with result 4/);
      expect(state.command('stop').stage).toBe('done');
    });

    it('guided-leg: both waypoints are reached, and soundings out of range are flagged', async () => {
      const records = recordsOf('guided-leg');
      const targets = [records.find(isTarget), records.findLast(isTarget)];
      const { shore, state, steering } = await replay(records, {
        orders: new Map([[targets[0], goto('path', ...targets)]]),
      });
      expect(state.command('path').stage).toBe('done');
      expect(steering.filter(({ command }) => command === 192).filter(({ param2 }) => param2)).toHaveLength(
        1,
      );
      const depths = (items) => [...new Set(items.map(({ values }) => Math.round(values.bathymetry)))];
      expect(depths(shore.readings.filter((item) => 'bathymetry' in usableValues(item)))).toEqual([9, 13, 6]);
      expect(depths(shore.readings.filter(({ quality }) => quality))).toEqual([61]);
    });

    it('foreign-ack: another console’s refusal does not fail our command', async () => {
      const records = recordsOf('foreign-ack');
      const before = ['HEARTBEAT', 'GLOBAL_POSITION_INT'].map((wanted) => ({
        ...records.find(({ system, type }) => system === 1 && type === wanted),
        time: records[0].time,
      }));
      const foreign = records.find(({ fields }) => fields.result === 2);
      // Twice, and while our own request is still unanswered.
      const early = [0, 1].map(() => ({ ...foreign, time: records[0].time }));
      const first = records.find(isTarget);
      const played = [...before, first, ...early, ...records.filter((record) => record !== first)];
      const { state } = await replay(played, { orders: new Map([[first, goto('goto', first)]]) });
      expect(state.command('goto').stage).toBe('executing');
    });

    it('failsafe: the reason is an alarm, auto ends, and the boat is left in HOLD', async () => {
      const { shore, state, steering } = await replay(recordsOf('failsafe'), {
        vehicle: { control: 'auto' },
      });
      expect(shore.alarms('error')).toEqual([
        expect.stringMatching(/went to HOLD, in a failsafe.*Radio Failsafe/),
      ]);
      expect([state.control, steering]).toEqual(['approve', []]);
    });

    it('gps-loss: the command fails with the reason, and no sounding that is used is misplaced', async () => {
      const records = recordsOf('gps-loss');
      const first = records.find(isTarget);
      const { shore, state } = await replay(records, { orders: new Map([[first, goto('goto', first)]]) });
      expect(lastReason(state.command('goto'))).toMatch(/EKF failsafe/);
      // SIMSTATE, id 164, has the true position.
      const truths = records
        .filter(({ bytes }) => bytes[7] === 164 && bytes[8] === 0)
        .map(({ bytes }) => fromUnits(bytes.readInt32LE(46), bytes.readInt32LE(50)));
      const worst = (items) =>
        Math.max(...items.map((item) => Math.min(...truths.map((truth) => geodesicDistance(truth, item)))));
      const used = shore.readings.filter((item) => 'bathymetry' in usableValues(item));
      expect(used.length).toBeGreaterThan(15);
      expect(worst(used)).toBeLessThan(1);
      expect(worst(shore.readings)).toBeGreaterThan(5);
    });

    it('boot-no-gps: 0, 0 is no position, and a disarmed boat is sent nothing', async () => {
      const records = recordsOf('boot-no-gps');
      const order = { id: 'goto', type: 'goto', waypoints: [{ lat: 60.201, lon: 11.002, depth: 0 }] };
      const { shore, state, steering } = await replay(records, {
        orders: new Map([[records.at(-400), order]]),
      });
      expect(
        [...shore.fixes, ...shore.readings].filter((item) => geodesicDistance(item, origin) > 20),
      ).toEqual([]);
      expect([shore.readings.length, steering, shore.alarms('error')]).toEqual([83, [], []]);
      expect(lastReason(state.command('goto'))).toMatch(/not armed/);
      expect(state.messages.map(({ summary }) => summary)).toContain('Arm: Accels inconsistent');
    });

    it('fence: a stall is noticed, and a breach is an alarm', async () => {
      const records = recordsOf('fence');
      const [first, second] = records.filter(isTarget);
      const orders = new Map([
        [first, goto('stalls', first)],
        [second, goto('breaches', second)],
      ]);
      const { shore, state } = await replay(records, { orders });
      expect(lastReason(state.command('stalls'))).toMatch(/stalled at its fence, 5\d m short/);
      expect(lastReason(state.command('breaches'))).toMatch(/went to RTL.*beyond its fence/);
      expect(shore.alarms('error')).toHaveLength(1);
    });

    it('mission: a boat on someone else’s mission is left alone', async () => {
      const options = { link: { guidance: 'plans' }, vehicle: { control: 'auto' } };
      const { state, steering } = await replay(recordsOf('mission'), options);
      expect([state.status.mode, state.status.hindrance, steering]).toEqual([
        'external',
        expect.stringMatching(/in AUTO/),
        [],
      ]);
    });
  });

  /** What a boat answered, and each change of its mode. */
  function story(messages) {
    const told = messages.flatMap(({ type, fields }) => {
      if (type === 'COMMAND_ACK') return fields.command === 511 ? [] : `${fields.command}:${fields.result}`;
      if (type === 'MISSION_ACK') return `list ${fields.mission_type}:${fields.type}`;
      return type === 'MISSION_REQUEST' ? `item ${fields.seq}` : [];
    });
    const modes = messages.filter(({ type }) => type === 'HEARTBEAT').map(({ fields }) => fields.custom_mode);
    return { told, modes: modes.filter((mode, k) => mode !== modes[k - 1]) };
  }

  it.each([
    ['refusal', Infinity],
    ['guided-leg', Infinity],
    ['mission', Infinity],
    // Its track is compared up to the first stall. After that a metre decides which side of the keep-out it takes.
    ['fence', 60],
  ])(
    'our simulated boat, told what the real one was in %s, answers alike and stays within 3 m',
    async (name, seconds) => {
      const records = recordsOf(name);
      const own = records.filter(({ system }) => system === 1);
      const campaign = await lake({ origin, simulation: { current: { east: 0, north: 0 } } });
      const samples = own
        .filter(({ type }) => type === 'GLOBAL_POSITION_INT')
        .map(({ fields: { time_boot_ms, lat, lon, hdg } }) => ({
          time: time_boot_ms / 1000,
          ...campaign.frame.toPosition({ ...fromUnits(lat, lon), depth: 0 }),
          heading: hdg / 100,
        }));
      const armed = own.find(({ type, fields }) => type === 'HEARTBEAT' && fields.base_mode & ARMED);
      const uptime = Math.round(samples[0].time);
      const said = [];
      const start = { bootedAt: 0, uptime, mode: armed.fields.custom_mode, motion: motionFrom(samples[0]) };
      const boat = new SimulatedBoat(
        campaign,
        { ...campaign.vehicles[0], start: samples[0] },
        (bytes) => said.push(bytes),
        start,
      );
      const track = [boat.state.motion];
      for (const { system, type, fields, bytes } of records) {
        if (system !== 1) boat.receive(bytes);
        while (type === 'GLOBAL_POSITION_INT' && boat.state.uptime <= fields.time_boot_ms / 1000) {
          boat.step();
          track.push(boat.state.motion);
        }
      }
      expect(story(packetsIn(said).map(({ message }) => message))).toEqual(story(own));
      const errors = trackErrors(
        samples.filter(({ time }) => time < uptime + seconds),
        track,
        uptime,
        TIME_STEP,
      ).map(({ lateral }) => lateral);
      expect(Math.max(...errors)).toBeLessThan(3);
    },
  );
});
