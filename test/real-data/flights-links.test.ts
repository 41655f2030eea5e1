import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { DEGREE } from '#lib/core/numerics/scalar';
import { OnboardAgent } from '#lib/links/onboard/onboard-agent';
import { Reassembler } from '#lib/protocols/iridium/fragments';
import { decodePayload, wholeFrame } from '#lib/protocols/iridium/sbd-payload';
import { fixFrom } from '#lib/protocols/imc/estimated-state';
import { decodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { Event } from '#proto/events';
import { AgentMemory } from '#proto/onboard';
import { open } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { LinkedShore } from '#test/linked-shore';
import { shared } from '#test/needs';

const SATELLITE = { type: 'iridium', imei: '000000000000001', imcId: 0xd1 };

function read(name) {
  const bytes = readFileSync(shared(`data/imc/flights/${name}`));
  return name.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

function campaignWith(settings) {
  const document = JSON.parse(read('campaign.json'));
  Object.assign(document.vehicles[0], settings);
  return open(document);
}

/** What the vehicle itself sent, without the echo of what it was told. */
const framesOf = (name) => new FrameReader().push(read(name)).filter(({ src }) => src === 0xd1);
const startsIn = (written) =>
  new FrameReader()
    .push(Buffer.concat(written))
    .filter((frame) => decodeFrame(frame)?.type === 'PlanControl');

/** Puts a command in the journal as far as `stage`, as the shore of the capture had it. */
function recall(shore, command, stage = 'sent') {
  const record = (body) =>
    shore.write((ledger) =>
      ledger.append(Event.create({ vehicle: 'lauv', actor: 'operator', time: shore.now, body })),
    );
  record({ $case: 'command', command: { speed: 1.5, ...command } });
  record({ $case: 'stage', stage: { command: command.id, stage: 'queued', expiresAt: shore.now + 1200 } });
  if (stage === 'sent') record({ $case: 'stage', stage: { command: command.id, stage, link: 'iridium' } });
  return shore.state.command(command.id);
}

/** Plays a satellite session. Gives, by MOMSN, the vehicle's mode and the stage of each command so far. */
async function playSession(name, links) {
  const lines = read(name)
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  const shore = new LinkedShore(
    await campaignWith({ link: undefined, links, control: 'manual' }),
    Number(lines[0][1]),
  );
  const [fragments, seen] = [new Reassembler(), {}];
  for (const [, time, kind, momsn, ...rest] of lines) {
    shore.now = Number(time);
    const bytes = Buffer.from(rest.at(-1) ?? '', 'hex');
    if (kind === 'MO') {
      shore.links.iridium.receive({ momsn, time: shore.now, payload: bytes });
      await shore.channel.flush();
      const stages = Object.fromEntries(shore.state.commands.map(({ id, stage }) => [id, stage]));
      seen[momsn] = { ...shore.state.status, ...stages, alarms: shore.alarms('error').length };
    }
    const command = kind === 'MTQ' && commandIn(decodePayload(bytes), fragments, shore.state);
    if (command && !shore.state.command(command.id)) recall(shore, command);
  }
  return { shore, seen };
}

function commandIn(payload, fragments, { commands }) {
  if (payload.kind === 'command')
    return { id: `abort${commands.filter(({ type }) => type === 'abort').length + 1}`, type: 'abort' };
  let { message } = payload;
  if (message.type === 'MessagePart') {
    const whole = fragments.add(payload.source, payload.time, message.fields);
    if (!whole) return undefined;
    message = decodeFrame(wholeFrame(whole));
  }
  if (!message.fields.arg) return { id: 'stop', type: 'stop' };
  const steps = message.fields.arg.fields.maneuvers.map(({ fields }) => fields);
  const type = steps.length > 1 ? 'path' : steps[0].maneuver_id;
  const places = steps.filter(({ data }) => data.type === (type === 'hold' ? 'StationKeeping' : 'Goto'));
  const waypoints = places.map(({ data: { fields } }) => ({
    lat: fields.lat / DEGREE,
    lon: fields.lon / DEGREE,
    depth: fields.z,
  }));
  return { id: message.fields.plan_id, type, waypoints };
}

describeWith('shared', "DUNE's own traffic", () => {
  it('clock-set-back: the place, the mode and the budget follow a vehicle that restarts 27 minutes earlier', async () => {
    const frames = framesOf('clock-set-back.from-vehicle.bin.gz');
    const jump = frames.findIndex((frame, k) => k > 0 && frame.time < frames[k - 1].time - 60);
    // After the restart its clock is right. Before, it had gained on ours, four seconds to one.
    const restartedAt = frames[jump].time;
    const arrival = ({ time }, k) => (k < jump ? restartedAt - 5 - (frames[jump - 1].time - time) / 4 : time);
    const shore = new LinkedShore(await campaignWith({ control: 'manual' }), arrival(frames[0], 0));
    shore.state.odometer.restore({ metres: 0, seconds: 0, running: true });
    let alarms;
    for (const [k, frame] of frames.entries()) {
      if (k === jump) alarms = shore.alarms('clock');
      shore.now = Math.max(shore.now, arrival(frame, k));
      shore.receive(frame.bytes);
      await shore.channel.flush();
    }
    const places = frames.flatMap(
      (frame) => (frame.id === 350 && fixFrom(frame.time, decodeFrame(frame).fields)) || [],
    );
    const { fix, status, secondsUnderWay } = shore.state;
    expect(geodesicDistance(places[0], places.at(-1))).toBeGreaterThan(50);
    expect(geodesicDistance(fix, places.at(-1))).toBeLessThan(1);
    expect(Math.abs(fix.time - shore.now)).toBeLessThan(1);
    expect(status).toMatchObject({ mode: 'idle', command: '' });
    expect(secondsUnderWay).toBeLessThan(50);
    expect([alarms, shore.alarms('clock')]).toEqual([[expect.stringContaining('27 min ahead')], []]);
    // Those from before the restart keep their stamps, and the ids that an import of the log would give them.
    const early = shore.readings.filter(({ stamp }) => stamp !== undefined);
    expect(early.length).toBeGreaterThan(30);
    for (const { id, stamp, time } of early) {
      expect(id).toContain(stamp.toFixed(6));
      expect(Math.abs(time - restartedAt)).toBeLessThan(10);
    }
  });

  /** Without what the vehicle said while it ran the START that the capture's agent should not have sent. */
  const booting = () =>
    framesOf('boot-race.from-vehicle.bin').filter(({ time }) => time < 1797848113.2 || time > 1797848113.26);
  const READY_AT = 1797848115.1176;

  it('boot-race: the shore holds a plan back until the vehicle is ready, and says why', async () => {
    const frames = booting();
    const shore = new LinkedShore(await campaignWith({ control: 'manual' }), frames[0].time);
    const command = recall(
      shore,
      { id: 'a', type: 'goto', waypoints: [{ lat: 41.18, lon: -8.7055, depth: 0 }] },
      'queued',
    );
    for (const frame of frames) {
      shore.now = Math.max(shore.now, frame.time);
      shore.receive(frame.bytes);
      await shore.settle();
    }
    expect(command.waiting).toBe('It is waiting: the vehicle is booting (Navigation).');
    expect(startsIn(shore.written).map(({ time }) => time - READY_AT)).toEqual([expect.closeTo(0.05, 1)]);
  });

  it('boot-race: so does the onboard agent', async () => {
    const [frames, written] = [booting(), []];
    let [now, wire] = [frames[0].time];
    const network = (_, events) => ((wire = events), { send: (bytes) => written.push(bytes), close() {} });
    const host = { now: () => now, network, append: async () => undefined, remember: async () => undefined };
    const agent = new OnboardAgent(
      await campaignWith({ strategy: { name: 'myopic' } }),
      'lauv',
      { host: 'lauv', port: 1 },
      AgentMemory.create(),
      host,
    );
    await agent.step();
    wire.opened({});
    for (const frame of frames) {
      now = Math.max(now, frame.time);
      wire.received(frame.bytes);
      await agent.step();
    }
    await agent.close();
    expect(startsIn(written).map(({ time }) => time - READY_AT)).toEqual([expect.closeTo(0.05, 1)]);
  });

  it('satellite-session: plans are confirmed by checksum, and an error is not taken for a running plan', async () => {
    const { shore, seen } = await playSession('satellite-session.txt', [SATELLITE]);
    expect(seen).toMatchObject({
      0: { mode: 'idle' },
      7: { mode: 'executing', '1r0736g': 'executing', alarms: 0 },
      9: { '1r0736g': 'done' },
      13: { '1wdvpcw': 'executing', waypoint: 0 },
      17: { abort1: 'done' },
      18: { mode: 'idle' },
      27: { '777a8891': 'done' },
      29: { mode: 'executing', '3399654a': 'done', alarms: 0 },
      31: { mode: 'error', command: '', alarms: 1 },
      35: { stop: 'done' },
      61: { mode: 'error', '1y0121j': 'sent' },
      63: { mode: 'error', '1y0121j': 'failed', alarms: 1 },
    });
    const next = recall(
      shore,
      { id: 'next', type: 'goto', waypoints: [{ lat: 41.1823, lon: -8.7058, depth: 0 }] },
      'queued',
    );
    shore.now += 20;
    await shore.settle();
    await shore.settle();
    expect([next.waiting, shore.mailed, shore.alarms('clock')]).toEqual([
      'It is waiting: the vehicle reports an error.',
      [],
      [],
    ]);
  });

  it("satellite-digest-session: the agent's digests are read, its plans are no error, and an abort is confirmed", async () => {
    const { shore, seen } = await playSession('satellite-digest-session.txt', [
      { type: 'onboard' },
      SATELLITE,
    ]);
    const running = { mode: 'executing', alarms: 0 };
    expect(seen).toMatchObject({
      2: running,
      5: running,
      7: running,
      10: running,
      12: { abort1: 'done' },
      16: { mode: 'idle' },
    });
    const { readings, campaign } = shore;
    expect([readings.length, shore.state.undecoded, shore.alarms('clock')]).toEqual([102, 0, []]);
    const isSound = (reading) =>
      !campaign.chart.water.hazardAt(campaign.frame.toPoint(reading)) &&
      reading.stamp === undefined &&
      Math.abs(reading.values.salinity - 33.3) < 0.5;
    expect(readings.filter((reading) => !isSound(reading))).toEqual([]);
  });
});
