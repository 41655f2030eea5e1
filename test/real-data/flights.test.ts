// Halocline's first release, flown by DUNE's own simulator.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { distance } from '#lib/core/geo/point';
import { Seabed } from '#lib/core/geo/seabed';
import { clamp, DEGREE } from '#lib/core/numerics/scalar';
import { checkCommand, standingOf } from '#lib/fleet/commanding/check-command';
import { Chart } from '#lib/planning/chart';
import { TIME_STEP } from '#lib/planning/motion/dynamics';
import { roomAt } from '#lib/planning/motion/sweep';
import { fixFrom } from '#lib/protocols/imc/estimated-state';
import { decodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import { message } from '#lib/protocols/imc/message';
import { Command } from '#proto/events';
import { Teardown } from '#runtime/service/teardown';
import { freePort } from '#runtime/system/ports';
import { serveFtp } from '#services/simulator/ftp-server';
import { Autopilot, messageFor } from '#test/autopilot';
import { open } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { LinkedShore } from '#test/linked-shore';
import { shared } from '#test/needs';
import { finished, halocline, up, writeCampaign } from '#test/processes';
import { SteeredAuv } from '#test/steered-auv';
import { shareWithin, trackErrors } from '../support/track-error.js';

const read = (name) => readFileSync(shared(`data/imc/flights/${name}`));
const json = (name) => JSON.parse(read(name));
const framesOf = (name) => new FrameReader().push(gunzipSync(read(`${name}.from-vehicle.bin.gz`)));

/** The real track, and each START with the vehicle's fix at the time. */
function capture(name, { frame }) {
  const [track, starts] = [[], []];
  for (const each of framesOf(name).filter(
    ({ id }) => id === LAYOUTS.EstimatedState.id || id === LAYOUTS.PlanControl.id,
  )) {
    const { type, fields } = decodeFrame(each);
    const fix = type === 'EstimatedState' && fixFrom(each.time, fields);
    if (fix) track.push({ ...fix, ...frame.toPosition(fix) });
    if (type === 'PlanControl' && fields.type === 0) starts.push({ plan: { fields }, fix: track.at(-1) });
  }
  return { track, starts };
}

function waypointsOf({ fields }, type = 'Goto') {
  const steps = fields.arg.fields.maneuvers
    .map((step) => step.fields.data)
    .filter((step) => step.type === type);
  return steps.map(({ fields: { lat, lon, z } }) => ({ lat: lat / DEGREE, lon: lon / DEGREE, depth: z }));
}

/** The track of what is sent today for the same order, which must pass the check. */
function flownToday(campaign, fix, order) {
  const [vehicle] = campaign.vehicles;
  const command = Command.create({ id: 'plan', type: 'path', speed: 1.5, ...order });
  const { fleet, member } = new LinkedShore(campaign);
  member.state.fix = fix;
  expect(checkCommand(fleet.campaign, standingOf(fleet, member, 0), command)).toBeUndefined();
  return new Autopilot(campaign.frame, vehicle, fix)
    .obey(messageFor(campaign, vehicle, fix, command))
    .runUntilHolding();
}

const least = (track, measure) => track.reduce((low, place) => Math.min(low, measure(place)), Infinity);

describeWith('shared', 'DUNE’s flights', () => {
  it.each(['flight', 'flight-operator'])('our simulator flies the plans of %s as DUNE did', async (name) => {
    const frame = new LocalFrame({ lat: 41.18, lon: -8.706 });
    const [vehicle] = (await open(json('campaign.json'))).vehicles;
    const samples = String(read(`${name}.csv`))
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((line) => {
        const [time, lat, lon, depth, , , , plan] = line.split(',');
        return {
          time: Number(time),
          ...frame.toPosition({ lat: Number(lat), lon: Number(lon), depth: Number(depth) }),
          plan,
        };
      });
    const starts = json(`${name}.waypoints.json`).plans.map(({ id, sentAt, maneuvers }) => {
      const steps = maneuvers.map(({ id: step, type, lat = 0, lon = 0, depth = 0, speed }) => {
        const stay = step === 'surface' ? { flags: 7, duration: 0xffff } : { flags: 1 };
        return message('PlanManeuver', {
          maneuver_id: step,
          data: message(type, { lat: lat * DEGREE, lon: lon * DEGREE, z: depth, speed, radius: 10, ...stay }),
        });
      });
      const transitions = maneuvers
        .slice(1)
        .map((step, k) => message('PlanTransition', { source_man: maneuvers[k].id, dest_man: step.id }));
      const arg = message('PlanSpecification', {
        start_man_id: maneuvers[0].id,
        maneuvers: steps,
        transitions,
      });
      return { time: sentAt, order: message('PlanControl', { plan_id: id, arg }) };
    });
    // A stop or an abort shows only as a plan that ends.
    const stops = samples.flatMap(({ time, plan }, k) =>
      !plan && samples[k - 1]?.plan ? [{ time: time - 0.5, order: message('PlanControl', { op: 1 }) }] : [],
    );
    const orders = [...starts, ...stops].sort((a, b) => a.time - b.time);

    // One flight from start to end: it is never put back on DUNE's track.
    const autopilot = new Autopilot(frame, vehicle, { ...samples[0], depth: 0 });
    for (let time = samples[0].time; time < samples.at(-1).time; time += TIME_STEP) {
      while (orders.at(0)?.time <= time + TIME_STEP / 2) autopilot.obey(orders.shift().order);
      autopilot.run(TIME_STEP);
    }
    const errors = trackErrors(samples, autopilot.track, samples[0].time + TIME_STEP, TIME_STEP);
    if (process.env.FIGURES)
      console.log(
        name,
        shareWithin(errors, 3, 0.5),
        ...['lateral', 'depth', 'timed'].map(
          (key) => errors.map((error) => error[key]).sort((a, b) => a - b)[Math.floor(0.95 * errors.length)],
        ),
      );
    expect(shareWithin(errors, 3, 0.5)).toBeGreaterThanOrEqual(0.95);
    expect(Math.max(...errors.map(({ timed }) => timed))).toBeLessThan(6);
  });

  it('seabed-step: the goto that dived onto the slope now goes down it in steps', async () => {
    const plain = await open(json('seabed-step.campaign.json'));
    const {
      track,
      starts: [{ plan, fix }],
    } = capture('seabed-step', plain);
    const seabed = new Seabed(({ north }) => 6 + 5 * clamp((fix.north - north) / 150, 0, 1), 2, 2);
    const { water, lattice, margin } = plain.chart;
    const campaign = { ...plain, chart: new Chart(water, lattice, margin, plain.frame, seabed) };
    const altitude = (place) => seabed.depthAt(place) - place.depth;
    const asSent = new Autopilot(plain.frame, plain.vehicles[0], fix).obey(plan).run(90);
    expect(least(track, altitude)).toBeLessThan(0);
    expect(least(asSent.track, altitude)).toBeCloseTo(least(track, altitude), 0);

    const today = flownToday(campaign, fix, { waypoints: waypointsOf(plan) });
    expect(least(today.track, altitude)).toBeGreaterThanOrEqual(2);
    expect(least(today.track, ({ depth }) => -depth)).toBeCloseTo(-8, 1);
  });

  it('popup-keepout: the path whose spiral went into the keep-out now comes up clear of it', async () => {
    const campaign = await open(json('campaign.json'));
    const {
      track,
      starts: [{ plan, fix }],
    } = capture('popup-keepout', campaign);
    const room = (place) => roomAt(campaign.chart.water, place, 50);
    const asSent = new Autopilot(campaign.frame, campaign.vehicles[0], fix).obey(plan).run(160);
    expect(least(track, room)).toBeCloseTo(-8.1, 0);
    expect(Math.abs(least(asSent.track, room) - least(track, room))).toBeLessThan(2);
    expect(
      least(flownToday(campaign, fix, { waypoints: waypointsOf(plan) }).run(600).track, room),
    ).toBeGreaterThan(2);
  });

  it('popup-planner-leaves-area: the same waypoints, by references, now stay inside', async () => {
    const document = json('campaign.json');
    document.vehicles[0].link.guidance = 'reference';
    const campaign = await open(document);
    const room = (place) => roomAt(campaign.chart.water, place, 50);
    expect(least(capture('popup-planner-leaves-area', campaign).track, room)).toBeCloseTo(-1.8, 0);

    const sent = new FrameReader().push(read('popup-planner-leaves-area.to-vehicle.bin')).map(decodeFrame);
    const plans = [];
    for (const { type, fields } of sent) {
      if (type === 'PlanControl') plans.push([]);
      const target = type === 'Reference' &&
        fields.z && { lat: fields.lat / DEGREE, lon: fields.lon / DEGREE, depth: fields.z.fields.value };
      if (target && target.lon !== plans.at(-1).at(-1)?.lon) plans.at(-1).push(target);
    }
    const auv = new SteeredAuv(campaign);
    auv.isTethered = true;
    const stages = [];
    for (const waypoints of plans) stages.push((await auv.carryOut({ waypoints })).stage);
    await auv.run(300);
    expect(stages).toEqual(['done', 'done']);
    expect(least(auv.track, room)).toBeGreaterThan(2);
  });

  it('hold-done-at-depth: a hold is not done while the vehicle floats up, and now climbs under power', async () => {
    const campaign = await open(json('campaign.json'));
    const { track, starts } = capture('hold-done-at-depth', campaign);
    const { plan, fix } = starts[1];
    const frames = framesOf('hold-done-at-depth');
    const shore = new LinkedShore(campaign, frames[0].time);
    const waypoints = waypointsOf(plan, 'StationKeeping');
    let hold;
    for (const frame of frames) {
      shore.now = Math.max(shore.now, frame.time);
      if (!hold && frame.time > fix.time - 0.2)
        hold = shore.order({ id: plan.fields.plan_id, type: 'hold', waypoints });
      shore.receive(frame.bytes);
      if (frame.id === LAYOUTS.PlanControlState.id || hold?.stage === 'queued') await shore.settle();
    }
    expect([hold.stage, track.at(-1).depth]).toEqual(['executing', expect.closeTo(3.2, 0)]);

    const { motion, track: climb } = flownToday(campaign, fix, { type: 'hold', waypoints });
    expect([motion.depth < 0.7, climb.length * TIME_STEP < 45, distance(motion, fix) < 12]).toEqual([
      true,
      true,
      true,
    ]);
  });

  it('ftp-transcript: the simulator’s server answers the same session with the same codes', async () => {
    // The transcript lacks one transfer's closing answer.
    const lines = String(read('ftp-transcript.txt'))
      .split(/\r?\n/)
      .filter((line) => /^[<>] (?!226)/.test(line));
    const teardown = new Teardown();
    const files = { list: () => [], read: () => new Uint8Array(10) };
    const port = await serveFtp(files, '127.0.0.1', 0, () => true, teardown);
    const control = connect(port, '127.0.0.1');
    const answers = createInterface({ input: control })[Symbol.asyncIterator]();
    const codes = [];
    for (const line of lines) {
      if (line.startsWith('>')) control.write(`${line.slice(2)}\r\n`);
      else {
        let { value } = await answers.next();
        if (value.startsWith('226')) ({ value } = await answers.next());
        const [, high, low] = /,(\d+),(\d+)\)/.exec(value) ?? [];
        if (high)
          connect(256 * high + Number(low), '127.0.0.1')
            .on('error', () => undefined)
            .resume();
        codes.push(value.slice(0, 3));
      }
    }
    control.destroy();
    await teardown.close();
    expect(codes).toEqual(lines.flatMap((line) => (line.startsWith('<') ? line.slice(2, 5) : [])));
  });

  it('udp-duplicates: a log imported after a UDP mission adds the missing temperatures, and doubles nothing', async () => {
    const frames = new FrameReader().push(gunzipSync(read('udp-duplicates.Data.lsf.gz')));
    const socket = createSocket('udp4');
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    const { port } = socket.address();
    const document = json('campaign.json');
    const listenPort = await freePort();
    Object.assign(document.vehicles[0], {
      control: 'manual',
      link: { type: 'imc-udp', host: '127.0.0.1', port, announcePort: port, listenPort, ftp: false },
    });
    const announced = once(socket, 'message');
    const server = await up([writeCampaign(document)]);
    await announced;
    let sentAt = -Infinity;
    for (const [k, frame] of frames.entries()) {
      if (frame.id === LAYOUTS.Temperature.id && frame.time < sentAt + 10) continue;
      if (frame.id === LAYOUTS.Temperature.id) sentAt = frame.time;
      socket.send(frame.bytes, listenPort, '127.0.0.1');
      if (k % 20 === 0) await sleep(5);
    }
    const readings = () => server.api.list('campaigns/leixoes/observations');
    const count = (items, quantity) => items.filter(({ values }) => quantity in values).length;
    await expect.poll(async () => count(await readings(), 'salinity')).toBeGreaterThan(50);
    socket.close();

    const importLog = () =>
      finished(
        halocline([
          'import',
          shared('data/imc/flights/udp-duplicates.Data.lsf.gz'),
          '--data',
          server.data,
          '--json',
        ]),
      );
    expect((await importLog()).code).toBe(0);
    expect(JSON.parse((await importLog()).stdout).stored).toBe(0);
    const salinities = frames.filter(({ id }) => id === LAYOUTS.Salinity.id);
    const temperatures = frames.filter(
      ({ id, srcEntity }) => id === LAYOUTS.Temperature.id && srcEntity === salinities[0].srcEntity,
    );
    const all = await readings();
    expect([
      count(all, 'salinity'),
      count(all, 'temperature'),
      [...new Set(all.map(({ platform }) => platform))],
    ]).toEqual([
      salinities.filter((frame) => decodeFrame(frame).fields.value >= 0).length,
      temperatures.length,
      ['lauv'],
    ]);
  });
});
