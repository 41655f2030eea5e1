import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DecodeError } from '#lib/core/bytes/byte-reader';
import { VehicleState } from '#lib/fleet/vehicle-state';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { decodeFrame } from '#lib/protocols/imc/frame';
import { commandMessage } from '#lib/links/imc/command-message';
import { seededRandom } from '#lib/core/numerics/random';
import { DigestBuffer } from '#lib/links/onboard/digest-buffer';
import { at } from '#test/campaigns';
import { commandPayloads } from './command-payloads.js';
import { quantityInDigest, quantityNamed } from '#lib/data/quantities';
import { decodeDigest, digestCapacity, encodeDigest } from '#lib/protocols/iridium/digest';
import { decodeMobileOriginated, refusalIn } from '#lib/protocols/iridium/direct-ip';
import { Reassembler } from '#lib/protocols/iridium/fragments';
import { ReportReader } from './report-reader.js';
import { judgeStateReport, modeOf } from './state-report.js';
import { decodePayload, encodePayload, wholeFrame } from '#lib/protocols/iridium/sbd-payload';
import { parseTextReport } from '#lib/protocols/iridium/text-report';

const NOW = 1_800_000_000;

function dive(count, origin) {
  const { normal } = seededRandom('dive');
  return Array.from({ length: count }, (_, k) => ({
    time: NOW + k / 6,
    ...at(k / 5, 300 * Math.sin(k / 900), origin),
    depth: 10 + 9 * Math.sin(k / 200),
    values: { salinity: 28 + 3 * Math.sin(k / 500) + 0.1 * normal(), temperature: 8 + normal() },
  }));
}

describe('a digest', () => {
  const decode = (body) => decodeDigest(body, quantityInDigest);

  it.each([
    { lat: 63.4, lon: 10.4 },
    { lat: -17, lon: 179.997 },
  ])('carries 40 or more readings of a ten-minute dive in 340 bytes, near $lon°', (origin) => {
    const readings = dive(3600, origin);
    const buffer = new DigestBuffer(['salinity', 'temperature']);
    for (const reading of readings) buffer.add(reading);
    const [body, ...more] = buffer.digests();
    const payload = encodePayload({ kind: 'digest', source: 30, destination: 0xffff, body });
    expect([payload.length <= 340, more]).toEqual([true, []]);

    const decoded = decode(decodePayload(payload).body);
    expect(decoded.length).toBeGreaterThanOrEqual(40);
    expect(decoded.at(-1).time - decoded[0].time).toBeGreaterThan(570);
    for (const { time, depth, values, ...place } of decoded) {
      const isSource = (real) =>
        real.time >= time &&
        real.time < time + 2.4 &&
        geodesicDistance(real, place) < 0.6 &&
        Math.abs(real.depth - depth) < 0.04 &&
        Math.abs(real.values.salinity - values.salinity) < 0.004 &&
        Math.abs(real.values.temperature - values.temperature) < 0.004;
      expect(readings.some(isSource)).toBe(true);
    }
  });

  it('keeps the layout of version 1', () => {
    const hex =
      '010201' +
      '00d2496b' +
      '0a00' +
      '40420f00' +
      '28460f00' +
      '80841e00' +
      '68881e00' +
      '1400' +
      '00' +
      '0000a041' +
      '0000f041' +
      '000000000003ffffffffffff';
    const readings = [
      { time: NOW, lat: 1, lon: 2, depth: 0, values: { salinity: 20 } },
      { time: NOW + 10, lat: 1.001, lon: 2.001, depth: 2, values: { salinity: 30 } },
    ];
    expect(decode(Buffer.from(hex, 'hex'))).toEqual(readings);
    expect(decode(encodeDigest(readings.slice(0, 1), [quantityNamed('salinity')]))).toEqual(
      readings.slice(0, 1),
    );
    expect([1, 2].map(digestCapacity)).toEqual([51, 41]);
    expect(() => decode(Buffer.from(`02${hex.slice(2)}`, 'hex'))).toThrow('needs a newer Halocline');
  });
});

it('a long plan goes in fragments of at most 270 bytes, dated so that the vehicle drops it at its expiry', () => {
  const command = {
    id: 'abc',
    type: 'path',
    speed: 1.5,
    expiresAt: NOW + 300,
    waypoints: [1, 2, 3, 4, 5].map((k) => ({ ...at(50 * k, 0), depth: 2 })),
  };
  const payloads = commandPayloads(command, 30, NOW);
  expect(Math.max(...payloads.map(({ length }) => length))).toBe(270);
  const parts = payloads.map(decodePayload);
  expect(new Set(parts.map(({ time }) => time))).toEqual(new Set([NOW + 300 - 1200]));
  const reassembler = new Reassembler();
  const results = [parts[1], ...parts.toReversed()].map(({ time, message }) =>
    reassembler.add(1, time, message.fields),
  );
  expect(results.slice(0, -1).filter(Boolean)).toEqual([]);
  expect(decodeFrame(wholeFrame(results.at(-1)))).toEqual(commandMessage(command));
});

it('a text report gets its date from its delivery, and a lost sign from the area', () => {
  const text = '(R) (lauv - on trial) 23:59:50 / 0 30.000000, -8 15.0 / f:87 v:262 x:1 / s: S';
  const justAfterMidnight = Date.UTC(2026, 0, 2, 0, 5) / 1000;
  expect(parseTextReport(text, justAfterMidnight, { lat: -0.4, lon: -8 })).toEqual({
    prefix: 'R',
    time: justAfterMidnight - 310,
    position: { lat: -0.5, lon: -8.25 },
    fuel: 87,
    mode: 'idle',
  });
  expect(
    parseTextReport('(T) (lauv) 10:00:00 / Unknown Location / f:-1 / s: ?', NOW, at(0, 0)),
  ).toMatchObject({ position: undefined, fuel: undefined });
});

describe('any bytes give a result or a DecodeError', () => {
  const decodesOrSaysWhy = (decode) => (bytes) => {
    try {
      decode(bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(DecodeError);
    }
  };
  const after = (...heads) =>
    fc
      .tuple(fc.constantFrom(...heads), fc.uint8Array({ maxLength: 340, size: 'max' }))
      .map(([head, rest]) => Buffer.concat([Buffer.from(head, 'hex'), rest]));

  it('as a satellite payload, and what is reported is on the globe', () => {
    const check = ({ lat, lon, depth, time }) =>
      expect(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && Number.isFinite(depth + time)).toBe(true);
    const reporter = {
      fix: check,
      reading: check,
      delayed: () => (stamp) => stamp,
      status() {},
      evidence() {},
      event: (_id, _time, { readings }) => readings.items.forEach(check),
    };
    const reader = new ReportReader(new VehicleState('auv', 'auto'), reporter, 30, at(0, 0));
    const heads = [
      '',
      ...[
        'da07',
        'da070202',
        'da076d03',
        'da075e01',
        'd107',
        'db07',
        'dd07',
        'd507',
        '484c01',
        '484c010501',
      ].map((type) => `1e00ffff${type}`),
    ];
    fc.assert(
      fc.property(
        after(...heads),
        decodesOrSaysWhy((bytes) => reader.read(bytes, NOW)),
      ),
      { numRuns: 3000 },
    );
  });

  it('as DirectIP', () => {
    fc.assert(fc.property(after('', '01001f01001c', '010010'), decodesOrSaysWhy(decodeMobileOriginated)), {
      numRuns: 500,
    });
    fc.assert(fc.property(after('', '01001c440019'), decodesOrSaysWhy(refusalIn)), { numRuns: 500 });
  });

  it('as fragments, of which few sets are held', () => {
    const reassembler = new Reassembler();
    for (let uid = 0; uid < 5000; uid++)
      reassembler.add(uid >> 8, NOW, {
        uid: uid & 255,
        frag_number: 0,
        num_frags: 2,
        data: new Uint8Array(250),
      });
    expect(reassembler.sets.size).toBe(32);
  });
});

describe("a StateReport, as DUNE's source fills it", () => {
  const command = { id: 'abc', type: 'goto', speed: 1.5, waypoints: [{ ...at(0, 0), depth: 0 }] };
  /** CRC-16/ARC a bit at a time. */
  const sum = (text) =>
    Buffer.from(text).reduce((crc, byte) => {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 && 0xa001);
      return crc;
    }, 0);

  it.each([
    ['SERVICE', -1, '', 'idle', 'absent', 'done'],
    ['BOOT', -2, '', 'booting', 'absent', 'done'],
    ['CALIBRATION, after the plan', -3, 'abc|Man:1', 'calibrating', 'acknowledged', undefined],
    ['CALIBRATION, after a plan state', -3, 'abc|Man:', 'calibrating', 'acknowledged', undefined],
    ["CALIBRATION, with the last plan's id", -3, 'old|Man:', 'calibrating', undefined, undefined],
    ['MANEUVER, with unknown progress', -1, 'abc|Man:1', 'executing', 'executing', 'absent'],
    ['MANEUVER, led by references', -1, 'abc|Man:follow', 'executing', 'executing', 'absent'],
    ["MANEUVER, in another's plan", 40, 'x|Man:1', 'executing', 'absent', 'absent'],
    ['ERROR, before any plan', -1, '|Man:', 'error', 'absent', 'done'],
    ['ERROR, after an earlier plan', -1, 'old|Man:', 'error', 'absent', 'done'],
    ['ERROR, after this one', -1, 'abc|Man:', 'error', 'failed', 'done'],
  ])('in %s', (_, exec_state, summed, ...expected) => {
    const report = { exec_state, plan_checksum: sum(summed), depth: 0 };
    const mode = modeOf(report, ['old', 'abc']);
    const verdicts = [command, { type: 'stop' }].map(judgeStateReport(report, mode));
    expect([mode, ...verdicts.map((verdict) => verdict?.stage ?? verdict)]).toEqual(expected);
  });
});
