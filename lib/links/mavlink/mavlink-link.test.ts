import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { whyPilotWaits } from '#lib/fleet/steering/waiting';
import { LIST, MAV_COMMAND, MODE } from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import { mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket } from '#lib/protocols/mavlink/packet';
import { Signer } from '#lib/protocols/mavlink/signer';
import { afloat, lake, packetsIn } from '#test/boat-shore';
import { at } from '#test/campaigns';
import { LinkedShore } from '#test/linked-shore';

const lastReason = (command) => command.history.at(-1).reason;
const setMode = (shore, mode) =>
  shore.tell('COMMAND_LONG', { command: MAV_COMMAND.setMode, param1: 1, param2: mode });
const setParameter = (shore, param_id, param_value) => shore.tell('PARAM_SET', { param_id, param_value });
const steering = ({ heard }) =>
  heard.filter(
    ({ type, fields }) => /COMMAND|MISSION/.test(type) && fields.command !== MAV_COMMAND.setMessageInterval,
  );

describe.each(['reference', 'plans'])('by %s', (guidance) => {
  async function underWay(link = {}) {
    const shore = await afloat({ link: { guidance, ...link } });
    const command = shore.path([0, 60], [60, 60], [60, 120]);
    await shore.reaches(command, 'executing');
    await shore.run(12);
    return { shore, command };
  }

  it('a boat goes through a path at its speed, loiters at the end, and takes the next', async () => {
    const { shore, command } = await underWay();
    const [speeds, waypoints] = [[], new Set()];
    shore.onStep = () => [speeds.push(shore.place.speed), waypoints.add(shore.state.status.waypoint)];
    await shore.reaches(command, 'done');
    await shore.run(60);
    expect([...waypoints]).toEqual([0, 1, 2]);
    expect(Math.max(...speeds)).toBeCloseTo(1.5, 1);
    expect(distance(shore.place, shore.point(60, 120))).toBeLessThan(5);
    await shore.reaches(shore.path([0, 120]), 'done');
    await shore.reaches(shore.halt(), 'done');
    expect([shore.boat.state.mode, shore.alarms('error'), shore.state.status.command]).toEqual([
      MODE.HOLD,
      [],
      '',
    ]);
  });

  it('a new gateway picks the command up, and starts nothing again', async () => {
    const { shore, command } = await underWay();
    await shore.until(() => shore.state.status.waypoint === 1);
    shore.restart();
    shore.heard.length = 0;
    const norths = [];
    shore.onStep = () => norths.push(shore.place.north - shore.point(0, 0).north);
    await shore.reaches(command, 'done');
    expect(Math.min(...norths)).toBeGreaterThan(50);
    const restarts = [MAV_COMMAND.setMode, MAV_COMMAND.setCurrentItem];
    expect(
      steering(shore).filter(({ fields }) => restarts.includes(fields.command) || fields.param2 === 1),
    ).toEqual([]);
    await shore.run(10);
    shore.restart();
    await shore.run(10);
    expect(shore.state.status).toMatchObject({ mode: 'executing', hindrance: '' });
  });

  it('a disarmed boat is sent nothing, and does not leave when it is armed', async () => {
    const { shore } = await underWay();
    shore.tell('COMMAND_LONG', { command: MAV_COMMAND.arm, param1: 0 });
    await shore.run(5);
    shore.heard.length = 0;
    const command = shore.path([-50, 0]);
    await shore.reaches(command, 'failed');
    expect(lastReason(command)).toMatch(/not armed/);
    expect(shore.state.status.hindrance).toMatch(/never arms/);
    shore.tell('COMMAND_LONG', { command: MAV_COMMAND.arm, param1: 1 });
    await shore.run(30);
    expect([steering(shore), shore.boat.state.mode, shore.boat.state.target]).toEqual([
      [],
      MODE.HOLD,
      undefined,
    ]);
  });

  it('a person who takes MANUAL keeps it, until an operator orders afresh', async () => {
    const shore = await afloat({ link: { guidance }, vehicle: { control: 'auto' } });
    const planned = shore.propose(0, 100);
    await shore.reaches(planned, 'executing');
    setMode(shore, MODE.MANUAL);
    await shore.run(1);
    shore.heard.length = 0;
    await shore.run(20);
    expect([planned.stage, lastReason(planned)]).toEqual(['failed', expect.stringMatching(/went to MANUAL/)]);
    expect([shore.state.control, shore.alarms('error')]).toEqual(['approve', []]);
    expect(whyPilotWaits(shore.fleet, shore.member, shore.now)).toMatch(/is in MANUAL/);
    shore.setControl('auto');
    await shore.reaches(shore.propose(0, 50), 'failed');
    expect([steering(shore), shore.boat.state.mode]).toEqual([[], MODE.MANUAL]);
    await shore.reaches(shore.path([30, 0]), 'done');
  });

  it.each(['path', 'abort'])('a %s from before a person took the boat in a gap is not sent', async (type) => {
    const { shore } = await underWay();
    shore.isCut = true;
    await shore.run(5);
    const stale = type === 'path' ? shore.path([-50, 0]) : shore.halt(type);
    setMode(shore, MODE.MANUAL);
    await shore.run(20);
    shore.isCut = false;
    await shore.reaches(stale, 'failed');
    await shore.run(15);
    expect([lastReason(stale), shore.boat.state.mode]).toEqual([
      expect.stringMatching(/Order again/),
      MODE.MANUAL,
    ]);
    await shore.reaches(shore.halt('abort'), 'done');
  });

  it('a failsafe during a restart is an alarm with its reason, and ends auto', async () => {
    const shore = await afloat({ link: { guidance }, vehicle: { control: 'auto' } });
    setParameter(shore, 'FS_GCS_ENABLE', 1);
    await shore.reaches(shore.propose(0, 20), 'done');
    expect(shore.state.status.ifLinkDrops).toMatch(/for 6.5 s, it stops its motors and drifts \(HOLD\)/);
    shore.isCut = true;
    await shore.run(20);
    shore.restart();
    shore.isCut = false;
    await shore.run(10);
    expect(shore.alarms('error')).toEqual([expect.stringMatching(/went to HOLD.*GCS Failsafe Cleared/)]);
    expect([shore.state.control, shore.boat.state.mode]).toEqual(['approve', MODE.HOLD]);
    await shore.reaches(shore.path([30, 0]), 'done');
    expect(shore.alarms('error')).toEqual([]);
  });

  it('without GPS its soundings are flagged, and it is sent nowhere', async () => {
    const { shore, command } = await underWay();
    const lostAt = shore.now;
    setParameter(shore, 'SIM_GPS1_ENABLE', 0);
    await shore.reaches(command, 'failed');
    const next = shore.path([0, 0]);
    await shore.run(10);
    expect(shore.alarms('error')).toEqual([expect.stringMatching(/EKF failsafe/)]);
    expect([next.stage, next.waiting]).toEqual(['queued', 'It is waiting: the boat has no good GPS fix.']);
    const tests = (items) => [...new Set(items.map(({ quality }) => quality?.findings[0].test))];
    expect(tests(shore.readings.filter(({ time }) => time < lostAt))).toEqual([undefined]);
    expect(tests(shore.readings.filter(({ time }) => time > lostAt + 1))).toEqual(['fix']);
  });

  it('raises a fence before the first command, and again only for the next', async () => {
    const shore = await afloat({ link: { guidance, fence: true } });
    shore.onStep = () => expect(shore.place.speed === 0 || shore.boat.state.fence.isRaised).toBe(true);
    await shore.reaches(shore.path([0, 30]), 'done');
    shore.onStep = () => undefined;
    const { boundary, keepOuts } = shore.campaign.chart.water;
    expect(
      shore.boat.state.lists[LIST.fence].map(({ command, param1, x, y }) => [command, param1, { x, y }]),
    ).toEqual(
      [...boundary, ...keepOuts[0]].map((corner, k) => [
        k < 4 ? 5001 : 5002,
        4,
        toUnits(shore.campaign.frame.toLatLon(corner)),
      ]),
    );
    shore.tell('COMMAND_LONG', { command: MAV_COMMAND.enableFence, param1: 0 });
    await shore.run(90);
    expect([shore.boat.state.fence.isRaised, shore.state.status.fence]).toEqual([
      false,
      expect.stringMatching(/is down/),
    ]);
    await shore.reaches(shore.path([0, 0]), 'executing');
    expect(shore.boat.state.fence.isRaised).toBe(true);
  });

  it('notices a stall at someone else’s fence', async () => {
    const shore = await afloat({ link: { guidance } });
    const corners = [at(-50, -50), at(50, -50), at(50, 40), at(-50, 40)];
    shore.boat.state.lists[LIST.fence] = corners.map((corner) => ({
      command: 5001,
      param1: 4,
      ...toUnits(corner),
    }));
    shore.tell('COMMAND_LONG', { command: MAV_COMMAND.enableFence, param1: 1 });
    const command = shore.path([0, 100]);
    await shore.reaches(command, 'failed');
    await shore.run(3);
    expect([lastReason(command), shore.boat.state.mode]).toEqual([
      expect.stringMatching(/stalled at its fence, 6[12] m short/),
      MODE.LOITER,
    ]);
  });

  it('notices that a current is too strong for it', async () => {
    const shore = await afloat({ link: { guidance }, simulation: { current: { east: 0, north: -1.7 } } });
    const command = shore.path([0, 100]);
    await shore.reaches(command, 'failed');
    expect(lastReason(command)).toMatch(/made no way for \d+ s.*too strong a current/);
  });

  it('leaves the boat to another console that steers it in our mode', async () => {
    const { shore, command } = await underWay();
    if (guidance === 'plans') shore.tell('MISSION_COUNT', { count: 6 });
    else shore.tell('COMMAND_INT', { command: MAV_COMMAND.reposition, param1: -1, ...toUnits(at(-100, 0)) });
    shore.heard.length = 0;
    await shore.reaches(command, 'failed');
    expect([lastReason(command), steering(shore)]).toEqual([expect.stringMatching(/Another console/), []]);
  });

  it('a late copy of an order does not undo an abort', async () => {
    const shore = await afloat({ link: { guidance } });
    await shore.reaches(shore.path([0, 100]), 'executing');
    const late = shore.heard.findLast(
      ({ fields }) => fields.param2 === (guidance === 'plans' ? MODE.AUTO : 1),
    );
    await shore.reaches(shore.halt('abort'), 'done');
    shore.boat.receive(encodePacket({ system: 255, component: 190, message: late }, 0));
    expect(shore.boat.state.mode).not.toBe(MODE.HOLD);
    await shore.run(2);
    expect(shore.boat.state.mode).toBe(MODE.HOLD);
  });
});

it('a mission goes on through a gap of a minute, and the failsafe’s setting says so', async () => {
  const shore = await afloat({ link: { guidance: 'plans' } });
  const says = async (settings) => {
    for (const [name, value] of Object.entries(settings)) setParameter(shore, name, value);
    await shore.run(2);
    return shore.state.status.ifLinkDrops;
  };
  expect(await says({})).toMatch(/end of its mission.*failsafe is off/);
  expect(await says({ FS_GCS_ENABLE: 2, FS_ACTION: 1 })).toMatch(/straight home.*FS_THR_ENABLE to 0 or 2/);
  expect(await says({ FS_THR_ENABLE: 0 })).toMatch(/lets a mission run/);
  const command = shore.path([0, 30], [30, 30], [30, 130]);
  await shore.reaches(command, 'executing');
  shore.isCut = true;
  await shore.run(60);
  expect(shore.place.north - shore.point(0, 0).north).toBeGreaterThan(50);
  shore.isCut = false;
  await shore.reaches(command, 'done');
  expect(shore.alarms('error')).toEqual([]);
});

describe('on the wire', () => {
  const beat = (type = 11) =>
    mavMessage('HEARTBEAT', { type, autopilot: 3, base_mode: 128, custom_mode: MODE.HOLD });
  const packet = (message, { system = 1, component = 1, signer } = {}) =>
    encodePacket({ system, component, message }, 0, signer);
  const position = (uptime, north) => {
    const { x, y } = toUnits(at(0, north));
    return packet(mavMessage('GLOBAL_POSITION_INT', { time_boot_ms: 1000 * uptime, lat: x, lon: y }));
  };

  it('answers the port that the boat sends from, and takes no aircraft for it', async () => {
    const shore = new LinkedShore(await lake());
    const portAfter = (bytes, port) => {
      shore.receive(bytes, port);
      shore.now += 1;
      shore.channel.tick();
      return shore.ports.at(-1);
    };
    expect(portAfter(packet(beat(2), { system: 7 }), 1000)).toBeUndefined();
    expect(portAfter(packet(beat()), 41_234)).toBe(41_234);
    expect(portAfter(packet(beat(6), { system: 254, component: 190 }), 2000)).toBe(41_234);
    expect(portAfter(packet(beat()), 41_999)).toBe(41_999);
  });

  it('a signed link hears only its key, signs all that it sends, and says what is wrong', async () => {
    const hashWith = (key) => (bytes) => createHash('sha256').update(key).update(bytes).digest();
    const shore = new LinkedShore(await lake({ link: { signed: true } }));
    const reason = async (seconds) => {
      shore.now += seconds;
      shore.channel.tick();
      await shore.settle();
      return shore.state.links.get('mavlink').reason;
    };
    expect(await reason(1)).toMatch(/to be signed, but/);
    shore.keyedHash = () => hashWith('ours');
    shore.restart();
    shore.receive(packet(beat()));
    expect(await reason(13)).toMatch(/does not sign/);
    await reason(1);
    shore.receive(packet(beat(), { signer: new Signer(hashWith('theirs'), () => shore.now) }));
    expect(await reason(13)).toMatch(/another key/);
    expect(shore.state.status.mode).toBeUndefined();
    await reason(1);
    const boat = new Signer(hashWith('ours'), () => shore.now);
    shore.receive(packet(beat(), { signer: boat }));
    expect([await reason(1), shore.state.status.mode]).toEqual([expect.stringMatching(/Connected/), 'idle']);
    expect(new Set(packetsIn(shore.written).map(({ signed }) => boat.check(signed)))).toEqual(
      new Set(['good']),
    );
  });

  it('places the pings of a sonar that has its own clock, and flags those that it doubts', async () => {
    const shore = new LinkedShore(await lake({ link: { sounderDepth: 0.2 } }));
    for (let second = 0; second < 20; second++, shore.now += 0.5) {
      shore.receive(position(500 + second, second));
      shore.now += 0.5;
      const ping = {
        time_boot_ms: 1000 * (second < 10 ? 9000 + second : second - 9),
        orientation: 25,
        min_distance: 20,
        max_distance: 12_000,
        current_distance: second === 5 ? 12_000 : 1000 + second,
        signal_quality: { 6: 1, 7: 30 }[second] ?? 100,
      };
      shore.receive(packet(mavMessage('DISTANCE_SENSOR', ping), { component: 194 }));
    }
    await shore.settle();
    const { frame } = shore.campaign;
    const seen = shore.readings.map((item) => [
      (frame.toPoint(item).north - frame.toPoint(at(0, 0)).north).toFixed(1),
      item.values.bathymetry.toFixed(2),
      item.quality?.findings[0].flag,
    ]);
    expect(seen).toEqual(
      Array.from({ length: 19 }, (_, k) => [
        `${k}.5`,
        (k === 5 ? 120.2 : 10.2 + k / 100).toFixed(2),
        { 5: 4, 6: 4, 7: 3 }[k],
      ]),
    );
  });
});
