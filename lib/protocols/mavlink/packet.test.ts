import { createHash } from 'node:crypto';
import fc from 'fast-check';
import {
  ardupilotmega,
  common,
  MavLinkPacketParser,
  MavLinkPacketSignature,
  MavLinkPacketSplitter,
  MavLinkProtocolV1,
  MavLinkProtocolV2,
  minimal,
} from 'node-mavlink';
import { describe, expect, it } from 'vitest';
import { LAYOUTS, mavMessage } from './message.js';
import { messageName, OTHER_IDS } from './message-names.js';
import { encodePacket, PacketReader } from './packet.js';
import { Signer } from './signer.js';

const REGISTRY = { ...minimal.REGISTRY, ...common.REGISTRY, ...ardupilotmega.REGISTRY };

/** The same message as node-mavlink has it: its nth field holds n + 1. */
function twins(type) {
  const Definition = REGISTRY[LAYOUTS[type].id];
  const values = Object.values(LAYOUTS[type].fields).map((kind, k) => (Number(kind) ? `text ${k}` : k + 1));
  const ours = mavMessage(
    type,
    Object.fromEntries(Object.keys(LAYOUTS[type].fields).map((name, k) => [name, values[k]])),
  );
  const [theirs, names, left] = [new Definition(), [], [...values]];
  for (const { name, size, length, type: kind } of Definition.FIELDS) {
    if (left.length === 0) break;
    names.push(name);
    theirs[name] =
      kind === 'float[]' ? left.splice(0, length) : size === 8 ? BigInt(left.shift()) : left.shift();
  }
  return { Definition, names, values, theirs, ours };
}

it.each(Object.keys(LAYOUTS))('reads and writes %s as node-mavlink does', async (type) => {
  const { Definition, names, values, theirs, ours } = twins(type);
  const reader = new PacketReader();
  const read = [...new MavLinkProtocolV2(7, 1).serialize(theirs, 0)].flatMap((byte) =>
    reader.push(Uint8Array.of(byte)),
  );
  expect(read).toEqual([{ system: 7, component: 1, sequence: 0, message: ours }]);

  const splitter = new MavLinkPacketSplitter();
  splitter.end(Buffer.from(encodePacket({ system: 255, component: 190, message: ours }, 300)));
  const [packet] = await splitter.pipe(new MavLinkPacketParser()).toArray();
  const decoded = packet.protocol.data(packet.payload, Definition);
  expect([packet.header.sysid, ...names.flatMap((name) => decoded[name])].map(String)).toEqual(
    [255, ...values].map(String),
  );
});

it('names the other types as node-mavlink does', () => {
  const ids = Object.values(OTHER_IDS).filter((id) => REGISTRY[id]);
  expect(ids.length).toBeGreaterThan(40);
  expect(ids.map(messageName)).toEqual(ids.map((id) => REGISTRY[id].MSG_NAME));
  expect([0, 60_001].map(messageName)).toEqual(['HEARTBEAT', '#60001']);
});

describe('signing', () => {
  const NOW = 1.8e9;
  const key = MavLinkPacketSignature.key('a passphrase');
  const signerWith = (secret) =>
    new Signer(
      (bytes) => createHash('sha256').update(secret).update(bytes).digest(),
      () => NOW,
    );
  const theirs = (time) => {
    const protocol = new MavLinkProtocolV2(1, 1, MavLinkProtocolV2.IFLAG_SIGNED);
    const bytes = protocol.sign(protocol.serialize(twins('HEARTBEAT').theirs, 0), 3, key, 1000 * time);
    return new PacketReader().push(bytes)[0].signed;
  };

  it('makes signatures that node-mavlink accepts, with rising timestamps', async () => {
    const signer = signerWith(key);
    const packet = { system: 255, component: 190, message: twins('COMMAND_LONG').ours };
    const splitter = new MavLinkPacketSplitter();
    splitter.end(Buffer.concat([encodePacket(packet, 0, signer), encodePacket(packet, 1, signer)]));
    const signatures = (await splitter.pipe(new MavLinkPacketParser()).toArray()).map(
      ({ signature }) => signature,
    );
    expect(signatures.map((signature) => signature.matches(key))).toEqual([true, true]);
    expect(signatures.map(({ timestamp }) => timestamp - 1e5 * (NOW - Date.UTC(2015) / 1000))).toEqual([
      1, 2,
    ]);
  });

  it('accepts node-mavlink’s, but no replay, other key, change or unsigned packet', () => {
    const signer = signerWith(key);
    expect([NOW - 61, NOW - 5, NOW - 5, NOW - 6, NOW].map((time) => signer.check(theirs(time)))).toEqual([
      'old',
      'good',
      'old',
      'old',
      'good',
    ]);
    expect(signerWith('another').check(theirs(NOW))).toBe('forged');
    expect([theirs(NOW + 1).with(10, 99), undefined].map((packet) => signer.check(packet))).toEqual([
      'forged',
      'unsigned',
    ]);
  });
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
