import { createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { decodeFrame } from '#lib/protocols/imc/frame';
import { decodeMobileOriginated } from '#lib/protocols/iridium/direct-ip';
import { Reassembler } from '#lib/protocols/iridium/fragments';
import { decodePayload, encodePayload, wholeFrame } from '#lib/protocols/iridium/sbd-payload';
import { parseTextReport } from '#lib/protocols/iridium/text-report';
import { createHttpServer } from '#runtime/network/http-server';
import { rockblockWebhook } from '#services/gateway/satellite/rockblock-webhook';
import { asJson } from '#test/as-json';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';
import { quietLog } from '#test/quiet-log';

const read = (name) => readFileSync(shared(`data/iridium/${name}`));

describeWith('shared', 'real Iridium messages', () => {
  it('every payload decodes to its expected values, and those that we can send encode again', () => {
    const { vectors } = JSON.parse(read('sbd-payloads.json'));
    expect(vectors).toHaveLength(26);
    for (const { name, hex, expected } of vectors) {
      const payload = decodePayload(Buffer.from(hex, 'hex'));
      const { source, destination, timestamp, message, text, positions, frame, op } = expected;
      const actual = { ...payload, frame: payload.frame && decodeFrame(payload.frame), kind: undefined };
      expect(asJson(actual), name).toEqual(
        asJson({
          source,
          destination,
          message,
          text,
          time: timestamp,
          isActive: op && true,
          frame: frame && { type: frame.type, fields: frame.fields },
          positions: positions?.map(({ id, time, lat_deg, lon_deg, pos_class }) => ({
            id,
            time,
            lat: lat_deg,
            lon: lon_deg,
            positionClass: pos_class,
          })),
        }),
      );
      if (message || payload.kind === 'command')
        expect(Buffer.from(encodePayload(payload)).toString('hex'), name).toBe(hex);
      if ('lat_deg' in expected) {
        expect(parseTextReport(text, 0, { lat: 0, lon: 0 }).position).toEqual({
          lat: expect.closeTo(expected.lat_deg, 7),
          lon: expect.closeTo(expected.lon_deg, 7),
        });
      }
    }
  });

  it.each(['MO', 'MT'])('the %s fragments reassemble, last first', (direction) => {
    const { vectors, reassembled_fragments: expected } = JSON.parse(read('sbd-payloads.json'));
    const parts = vectors
      .filter((vector) => vector.direction === direction && vector.name.includes('fragment'))
      .map(({ hex }) => decodePayload(Buffer.from(hex, 'hex')));
    const reassembler = new Reassembler();
    const whole = parts
      .toReversed()
      .map(({ source, time, message }) => reassembler.add(source, time, message.fields))
      .at(-1);
    expect(asJson(decodeFrame(wholeFrame(whole)))).toEqual({
      type: expected[direction].type,
      fields: expected[direction].fields,
    });
  });

  it('both DirectIP messages decode', () => {
    const plain = decodeMobileOriginated(read('directip-mo-plain.sbd'));
    expect(plain).toMatchObject({
      record: 1894516585,
      imei: '300234063904190',
      isTransferred: true,
      momsn: 75,
      time: 1436465708,
      payload: { length: 22 },
    });
    expect(decodeMobileOriginated(read('directip-mo-location.sbd'))).toMatchObject({
      record: 2079775761,
      imei: '301434061799480',
      momsn: 7,
      time: 1757892640,
      payload: { length: 46 },
      location: { lat: expect.closeTo(-43.521167, 5), lon: expect.closeTo(172.604867, 5), cepKm: 2 },
    });
  });

  it("the vendor's signed webhook is believed, and only what it signs", async () => {
    const delivered = [];
    const app = createHttpServer(quietLog, 100_000);
    const trust = { secret: undefined, key: createPublicKey(read('rockblock-public-key.pem')) };
    rockblockWebhook(app, async (message) => delivered.push(message), trust, { note: () => undefined });
    const body = JSON.parse(read('rockblock-webhook.json'));
    const post = async (change) =>
      (await app.inject({ method: 'POST', url: '/links/v1/rockblock', payload: { ...body, ...change } }))
        .statusCode;
    expect([await post({ data: '00' }), await post({ JWT: body.JWT.replace('.eyJpc3', '.eyJpc4') })]).toEqual(
      [200, 401],
    );
    expect(delivered).toEqual([
      {
        imei: body.imei,
        momsn: 66,
        time: Date.UTC(2023, 8, 5, 4, 33, 24) / 1000,
        payload: Buffer.from(body.data, 'hex'),
      },
    ]);
  });
});
