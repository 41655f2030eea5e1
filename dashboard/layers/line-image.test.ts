import { expect, it } from 'vitest';
import { LineImage } from './line-image';

const pixel = (bytes, x, y) => [...bytes.subarray(4 * (100 * y + x), 4 * (100 * y + x + 1))];

it.each([0, 20, 45, 70, 90, 135, 200, 290])('covers length times width at %i degrees', (degrees) => {
  const image = new LineImage(100, 100);
  const [dx, dy] = [Math.cos, Math.sin].map((part) => 40 * part((degrees * Math.PI) / 180));
  image.setPen(0x2080c0, 1, 3.5);
  image.line(50.2, 50.3, 50.2 + dx, 50.3 + dy);
  const bytes = image.finish();
  const area = bytes.reduce((sum, byte, k) => sum + (k % 4 === 3 ? byte / 255 : 0), 0);
  expect(Math.abs(area / (40 * 3.5) - 1)).toBeLessThan(0.03);
  expect(pixel(bytes, Math.floor(50.2 + dx / 2), Math.floor(50.3 + dy / 2))).toEqual([0x20, 0x80, 0xc0, 255]);
});

it('lays one colour over another, covers a joint once, and leaves out what is outside', () => {
  const image = new LineImage(100, 100);
  image.setPen(0xff0000, 0.5, 4);
  image.line(-1e9, 2, 30.4, 2);
  image.line(30.4, 2, 1e9, 2);
  image.line(0, -50, 100, -40);
  image.line(7, 7, 7, 7);
  image.setPen(0x0000ff, 0.5, 4);
  image.line(60, -10, 60, 10);
  const bytes = image.finish();
  for (const x of [0, 29, 30, 31, 99]) expect(pixel(bytes, x, 0)).toEqual([255, 0, 0, 128]);
  expect(pixel(bytes, 60, 2)).toEqual([85, 0, 170, 192]);
  expect(pixel(bytes, 0, 4)).toEqual([0, 0, 0, 0]);
});
