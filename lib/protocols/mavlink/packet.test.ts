import fc from 'fast-check';
import {
  ardupilotmega,
  common,
  MavLinkPacketParser,
  MavLinkPacketSplitter,
  MavLinkProtocolV1,
  MavLinkProtocolV2,
  minimal,
} from 'node-mavlink';
import { expect, it } from 'vitest';
import { LAYOUTS, mavMessage } from './message.js';
import { encodePacket, PacketReader } from './packet.js';

const REGISTRY = { ...minimal.REGISTRY, ...common.REGISTRY, ...ardupilotmega.REGISTRY };

/** The same message as node-mavlink has it: its nth field holds n + 1. */
function twins(type) {
  const Definition = REGISTRY[LAYOUTS[type].id];
  const names = Definition.FIELDS.filter(({ extension }) => !extension).map(({ name }) => name);
  const wide = (k) => (Definition.FIELDS[k].size === 8 ? BigInt(k + 1) : k + 1);
  const theirs = Object.assign(new Definition(), Object.fromEntries(names.map((name, k) => [name, wide(k)])));
  const ours = mavMessage(
    type,
    Object.fromEntries(Object.keys(LAYOUTS[type].fields).map((name, k) => [name, k + 1])),
  );
  return { Definition, names, theirs, ours };
}

it.each(Object.keys(LAYOUTS))('reads and writes %s as node-mavlink does', async (type) => {
  const { Definition, names, theirs, ours } = twins(type);
  const reader = new PacketReader();
  const read = [...new MavLinkProtocolV2(7, 1).serialize(theirs, 0)].flatMap((byte) =>
    reader.push(Uint8Array.of(byte)),
  );
  expect(read).toEqual([{ system: 7, component: 1, message: ours }]);

  const splitter = new MavLinkPacketSplitter();
  splitter.end(Buffer.from(encodePacket({ system: 255, component: 190, message: ours }, 300)));
  const [packet] = await splitter.pipe(new MavLinkPacketParser()).toArray();
  const decoded = packet.protocol.data(packet.payload, Definition);
  expect([packet.header.sysid, ...names.map((name) => Number(decoded[name]))]).toEqual([
    255,
    ...names.map((_, k) => k + 1),
  ]);
});

it('reads version 1, and skips types that it does not use without calling them junk', () => {
  const { theirs, ours } = twins('HEARTBEAT');
  const junk = [];
  const stream = [
    new MavLinkProtocolV2(1, 1).serialize(new common.Attitude(), 0),
    new MavLinkProtocolV1(1, 1).serialize(theirs, 1),
  ];
  expect(new PacketReader((bytes) => junk.push(bytes)).push(Buffer.concat(stream))).toMatchObject([
    { message: ours },
  ]);
  expect(junk).toEqual([]);
});

it('finds every packet among any junk, holding no more than one packet', () => {
  const packet = encodePacket({ system: 1, component: 1, message: twins('WATER_DEPTH').ours }, 0);
  const junk = fc.array(fc.oneof(fc.constantFrom(0xfd, 0xfe, 0), fc.nat(255)), {
    maxLength: 400,
    size: 'max',
  });
  fc.assert(
    fc.property(fc.array(junk, { maxLength: 5 }), (parts) => {
      const reader = new PacketReader();
      const found = parts.flatMap((noise) => reader.push(Buffer.concat([Buffer.from(noise), packet])));
      expect(reader.pending.length).toBeLessThanOrEqual(280);
      expect(
        [...found, ...reader.end()].filter(({ message }) => message.type === 'WATER_DEPTH'),
      ).toHaveLength(parts.length);
    }),
  );
});
