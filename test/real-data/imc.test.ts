import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { XMLParser } from 'fast-xml-parser';
import { expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { fixFrom } from '#lib/protocols/imc/estimated-state';
import { decodeFrame, encodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { ImcSession } from '#lib/links/imc/imc-session';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import { asJson } from '#test/as-json';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';

const RUNS = ['followref-tcp', 'one-reference-tcp', 'plan-udp', 'transect-tcp'];
const read = (name) => readFileSync(shared(`data/imc/${name}`));

function capture(name) {
  const expected = JSON.parse(read(`${name}.expected.json`));
  const file = name.startsWith('log') ? `${name}.gz` : expected.file;
  const bytes = file.endsWith('.gz') ? gunzipSync(read(file)) : read(file);
  const reader = new FrameReader();
  const frames = [];
  for (let at = 0; at < bytes.length; at += 1461) frames.push(...reader.push(bytes.subarray(at, at + 1461)));
  return { expected, bytes, frames, skipped: reader.skipped };
}

describeWith('shared', 'IMC captured from the vehicle software', () => {
  it.each([...RUNS.flatMap((run) => [`${run}.from-vehicle`, `${run}.to-vehicle`]), 'log-survey/Data.lsf'])(
    '%s has the expected counts and fields',
    (name) => {
      const { expected, frames, skipped } = capture(name);
      expect([frames.length, skipped]).toEqual([expected.messages, 0]);
      const counts = {};
      for (const { type } of frames.map(decodeFrame).filter(Boolean)) counts[type] = (counts[type] ?? 0) + 1;
      expect(counts).toEqual(
        Object.fromEntries(Object.entries(expected.counts).filter(([type]) => type in LAYOUTS)),
      );

      for (const { index, type, header, fields, position_deg } of expected.samples.filter(
        (sample) => sample.type in LAYOUTS,
      )) {
        const frame = frames[index];
        expect(frame).toMatchObject({
          id: header.mgid,
          time: header.timestamp,
          src: header.src,
          srcEntity: header.src_ent,
          dst: header.dst,
        });
        expect(asJson(decodeFrame(frame))).toEqual(asJson({ type, fields }));
        if (position_deg)
          expect(geodesicDistance(fixFrom(0, decodeFrame(frame).fields), position_deg)).toBeLessThan(0.3);
      }
    },
  );

  it.each(RUNS)('%s.to-vehicle is encoded again byte for byte', (run) => {
    const { bytes, frames } = capture(`${run}.to-vehicle`);
    expect(Buffer.concat(frames.map((frame) => encodeFrame(frame, decodeFrame(frame)))).equals(bytes)).toBe(
      true,
    );
  });

  it.each(RUNS)("%s gives each of the CTD's valid values a position", (run) => {
    const { expected, frames } = capture(`${run}.from-vehicle`);
    const readings = [];
    const ignore = () => undefined;
    const session = new ImcSession('auv', {
      reading: (item) => readings.push(item),
      fix: ignore,
      status: ignore,
      evidence: ignore,
    });
    for (const frame of frames) session.accept(frame, 0);
    session.telemetry.joiner.flush();
    const salinity = expected.sensor_stats.find(({ type }) => type === 'Salinity');
    const temperature = expected.sensor_stats.find(
      ({ type, src_ent }) => type === 'Temperature' && src_ent === salinity.src_ent,
    );
    const count = (quantity) => readings.filter(({ values }) => quantity in values).length;
    expect([count('salinity'), count('temperature')]).toEqual([
      salinity.n - salinity.negative,
      temperature.n,
    ]);
    expect(new Set(readings.map(({ id }) => id)).size).toBe(readings.length);
    expect(Math.max(...readings.slice(1).map((item, k) => geodesicDistance(readings[k], item)))).toBeLessThan(
      25,
    );
  });

  it.each(['IMC.xml', 'IMC-5.5.4.2-oceanscan.xml'])('our layouts are those of %s', (file) => {
    const parser = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '',
      isArray: (tag) => tag === 'field',
    });
    const names = { plaintext: 'text', rawdata: 'bytes', 'message-list': 'list' };
    const short = (type) => names[type] ?? type.replace(/^(u|i|f)[a-z]*(\d+)_t$/, '$1$2');
    const defined = parser.parse(read(file)).messages.message;
    for (const [type, { id, fields }] of Object.entries(LAYOUTS)) {
      const { id: theirs, field = [] } = defined.find(({ abbrev }) => abbrev === type);
      expect([type, id, Object.entries(fields)]).toEqual([
        type,
        Number(theirs),
        field.map((part) => [part.abbrev, short(part.type)]),
      ]);
    }
  });
});
