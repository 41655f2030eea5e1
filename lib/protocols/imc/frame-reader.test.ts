import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DecodeError } from '#lib/core/bytes/byte-reader';
import { commandMessage } from '#lib/links/imc/command-message';
import { crc16 } from './crc16.js';
import { decodeFrame, encodeFrame } from './frame.js';
import { FrameReader } from './frame-reader.js';
import { message } from './message.js';

const header = {
  sync: 0xfe54,
  littleEndian: true,
  time: 1.8e9,
  src: 0xd1,
  srcEntity: 41,
  dst: 0xffff,
  dstEntity: 255,
};
const salinity = (value, change = {}) =>
  encodeFrame({ ...header, ...change }, message('Salinity', { value }));
const values = (frames) => frames.map((frame) => decodeFrame(frame).fields.value);

it('has the standard check value for its CRC', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0xbb3d);
});

it('reads and writes a heartbeat that the vehicle software accepted', () => {
  const bytes = Buffer.from('54fe9600000085e6d7a0dac9da41014d07d100ffd13c', 'hex');
  const [frame] = new FrameReader().push(bytes);
  expect(frame).toMatchObject({ id: 150, src: 0x4d01, srcEntity: 7, dst: 0xd1 });
  expect(Buffer.from(encodeFrame(frame, decodeFrame(frame)))).toEqual(bytes);
});

it('reads a big-endian frame of the other dialect, laid out by hand', () => {
  const body = Buffer.from(
    'fe55' + '010e' + '0004' + '41dad27480000000' + '00d129' + 'ffffff' + '41dc0000',
    'hex',
  );
  const bytes = Buffer.concat([body, Buffer.from([crc16(body) >> 8, crc16(body) & 0xff])]);
  const frames = new FrameReader().push(bytes);
  expect(frames).toMatchObject([
    { sync: 0xfe55, littleEndian: false, time: 1.8e9, src: 0xd1, srcEntity: 41 },
  ]);
  expect(values(frames)).toEqual([27.5]);
});

it.each([true, false])('round-trips a nested plan a byte at a time, little-endian %s', (littleEndian) => {
  const plan = commandMessage({
    id: 'p',
    type: 'path',
    speed: 1.5,
    waypoints: [
      { lat: 63, lon: 10, depth: 2 },
      { lat: 63.1, lon: 10, depth: 1 },
    ],
  });
  const reader = new FrameReader();
  const frames = [...encodeFrame({ ...header, littleEndian }, plan)].flatMap((byte) =>
    reader.push(Uint8Array.of(byte)),
  );
  expect(frames.map(decodeFrame)).toEqual([plan]);
});

it('finds every frame among junk, however the stream is cut', () => {
  const junk = fc.array(fc.oneof(fc.constantFrom(0x54, 0x55, 0xfe), fc.nat(255)), { maxLength: 40 });
  const part = fc.tuple(junk, fc.boolean(), fc.constantFrom(0xfe54, 0xfe55));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 20 }), fc.integer({ min: 1, max: 200 }), (parts, size) => {
      const stream = Buffer.concat(
        parts.flatMap(([noise, littleEndian, sync], k) => [
          Buffer.from(noise),
          salinity(k, { littleEndian, sync }),
        ]),
      );
      const reader = new FrameReader();
      const frames = [];
      for (let at = 0; at < stream.length; at += size)
        frames.push(...reader.push(stream.subarray(at, at + size)));
      expect(values([...frames, ...reader.end()])).toEqual(parts.map((_, k) => k));
      expect(reader.skipped).toBe(parts.flatMap(([noise]) => noise).length);
    }),
  );
});

it.each([
  ['value', 21],
  ['size', 5],
])('drops a frame with a damaged %s, and is not held up by it', (_, offset) => {
  const damaged = salinity(9);
  damaged[offset] ^= 0xf0;
  expect(values(new FrameReader().push(Buffer.concat([damaged, salinity(1), salinity(2)])))).toEqual([1, 2]);
});

it('gives a message or a DecodeError for any payload', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(559, 551, 350, 480),
      fc.uint8Array({ maxLength: 200, size: 'max' }),
      (id, payload) => {
        const frame = { ...header, id, bytes: Buffer.concat([Buffer.alloc(20), payload, Buffer.alloc(2)]) };
        try {
          expect(decodeFrame(frame).fields).toBeTypeOf('object');
        } catch (error) {
          expect(error).toBeInstanceOf(DecodeError);
        }
      },
    ),
  );
});
