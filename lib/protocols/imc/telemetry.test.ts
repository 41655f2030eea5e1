import { expect, it } from 'vitest';
import { quantityInImc } from '#lib/data/quantities';
import { message } from './message.js';
import { Telemetry } from './telemetry.js';

function listen() {
  const heard = { fixes: [], readings: [] };
  const telemetry = new Telemetry(
    'auv',
    {
      fix: (fix) => heard.fixes.push(fix),
      reading: (item) => heard.readings.push(item),
    },
    quantityInImc,
  );
  const send = (time, type, fields, srcEntity = 41) =>
    telemetry.accept({ time, srcEntity }, message(type, fields));
  return { ...heard, send, joiner: telemetry.joiner };
}

const radians = (degrees) => (degrees * Math.PI) / 180;

it("places a reading between the fixes around its time, across an origin jump at 180°, with only the CTD's temperature", () => {
  const { send, readings } = listen();
  send(100, 'EstimatedState', { lat: radians(1), lon: radians(179.99), y: 1109.7, depth: 2, z: 9 });
  send(101, 'Temperature', { value: 35 }, 49);
  send(101, 'Temperature', { value: 8 });
  send(101.2, 'EstimatedState', { lat: radians(1), lon: radians(-179.99997), depth: 3.2, z: 9 });
  send(101, 'Salinity', { value: 27.5 });
  send(102, 'EstimatedState', { lat: radians(1), lon: radians(-179.9999), depth: 4 });
  expect(readings).toMatchObject([
    { time: 101, lat: expect.closeTo(1, 6), lon: expect.closeTo(-179.99998, 5), depth: expect.closeTo(3) },
  ]);
  expect(readings[0].values).toEqual({ salinity: 27.5, temperature: 8 });
});

it('drops an invalid salinity, and takes an origin of zero for no fix', () => {
  const { send, readings, fixes, joiner } = listen();
  send(50, 'EstimatedState', {});
  send(50, 'Salinity', { value: 30 });
  send(100, 'EstimatedState', { lat: 1, lon: 1 });
  send(100, 'Salinity', { value: -1 });
  send(100, 'Temperature', { value: 8 });
  joiner.flush();
  expect(fixes.map(({ time }) => time)).toEqual([100]);
  expect(readings.map(({ values }) => values)).toEqual([{ temperature: 8 }]);
  expect(joiner.unplaced).toBe(1);
});
