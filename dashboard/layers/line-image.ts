/**
 * Draws straight, smooth-edged lines into pixels, several times as fast as a canvas does. A line has no cap and no
 * join: its ends are cut along a row or a column, so that those of a gently bending path meet.
 */
export class LineImage {
  /** Alpha, blue, green and red from the high byte down, with the colours multiplied by the alpha. */
  private readonly pixels: Int32Array<ArrayBuffer>;
  private ink = { redBlue: 0, alphaGreen: 0, alpha: 0, width: 0 };

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Int32Array(width * height);
  }

  /** `colour` is 0xRRGGBB. */
  setPen(colour: number, alpha: number, width: number): void {
    const redBlue = (colour >> 16) | ((colour & 0xff) << 16);
    this.ink = { redBlue, alphaGreen: 0xff0000 | ((colour >> 8) & 0xff), alpha: 256 * alpha, width };
  }

  line(x0: number, y0: number, x1: number, y1: number): void {
    const { width, height } = this;
    if (Math.abs(x1 - x0) >= Math.abs(y1 - y0)) this.sweep(x0, y0, x1, y1, width, height, 1, width);
    else this.sweep(y0, x0, y1, x1, height, width, width, 1);
  }

  /** Red, green, blue and alpha, as in `ImageData`. Nothing can be drawn after this. */
  finish(): Uint8ClampedArray<ArrayBuffer> {
    const bytes = new Uint8ClampedArray(this.pixels.buffer);
    for (let at = 0; at < bytes.length; at += 4) {
      if (bytes[at + 3] === 0) continue;
      const gain = 255 / bytes[at + 3];
      for (let k = at; k < at + 3; k++) bytes[k] *= gain;
    }
    return bytes;
  }

  /** Steps along u, the axis that the line is nearer to, and at each step covers a span of v. */
  // prettier-ignore
  private sweep(u0: number, v0: number, u1: number, v1: number, us: number, vs: number, uStride: number, vStride: number): void {
    const { pixels } = this;
    const { redBlue, alphaGreen, alpha, width } = this.ink;
    const slope = (v1 - v0) / (u1 - u0);
    const half = (width * Math.sqrt(1 + slope * slope)) / 2;
    const end = Math.min(us, Math.round(Math.max(u0, u1)));
    for (let u = Math.max(0, Math.round(Math.min(u0, u1))); u < end; u++) {
      const middle = v0 + slope * (u + 0.5 - u0);
      const low = Math.max(0, middle - half);
      const high = Math.min(vs, middle + half);
      if (low >= high) continue;
      for (let v = low | 0, at = u * uStride + v * vStride; v < high; v++, at += vStride) {
        const share = (alpha * ((v + 1 < high ? v + 1 : high) - (v > low ? v : low)) + 0.5) | 0;
        const old = pixels[at];
        // Two channels at a time, each in sixteen bits.
        const even = Math.imul(old & 0xff00ff, 256 - share) + Math.imul(redBlue, share) + 0x800080;
        const odd = Math.imul((old >>> 8) & 0xff00ff, 256 - share) + Math.imul(alphaGreen, share) + 0x800080;
        pixels[at] = ((even >>> 8) & 0xff00ff) | (odd & 0xff00ff00);
      }
    }
  }
}
