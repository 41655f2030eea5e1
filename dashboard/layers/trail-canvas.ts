import type { LngLat, Map as MapLibre } from 'maplibre-gl';
import { DEGREE } from '#lib/core/numerics/scalar';
import { toLngLat } from '../map/geometry';
import type { Stroke } from './trail-shapes';

const PENS: Record<Stroke['kind'], { width: number; alpha: number; dash?: number[]; isRound?: boolean }> = {
  gap: { width: 1.25, alpha: 1, dash: [2, 3] },
  track: { width: 1.25, alpha: 0.85 },
  casing: { width: 5.5, alpha: 0.7 },
  reading: { width: 3.5, alpha: 1 },
  spot: { width: 8, alpha: 1, isRound: true },
  dot: { width: 6, alpha: 1, isRound: true },
};
/** Points painted before the page gets a turn. */
const SLICE = 4000;
/** A long line that crosses itself is filled much more slowly than its pieces are. */
const PIECE = 12;

const mercator = (lat: number): number => Math.atanh(Math.sin(lat * DEGREE));

/**
 * A picture of trails that lies over the map and moves with it. Drawn by the map itself, every line would be drawn
 * again at each new position, which a computer with no graphics card cannot keep up with.
 */
export class TrailCanvas {
  private shown: { canvas: HTMLCanvasElement; corners: LngLat[]; width: number } | undefined;
  private painting = 0;

  constructor(
    private readonly map: MapLibre,
    private readonly holder: HTMLElement,
  ) {
    map.on('move', this.follow);
  }

  /** Resolves to false if a later painting has overtaken this one. */
  async paint(strokes: readonly Stroke[]): Promise<boolean> {
    const own = ++this.painting;
    const { clientWidth: width, clientHeight: height } = this.map.getContainer();
    const canvas = document.createElement('canvas');
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.getContext('2d', { willReadFrequently: true });
    if (!pen || canvas.width * canvas.height === 0) return false;
    const corners = [this.map.unproject([0, 0]), this.map.unproject([width, height])];
    const [{ lng: west, lat: north }, { lng: east, lat: south }] = corners;
    const [top, bottom] = [mercator(north), mercator(south)];
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = 'bevel';

    let [painted, last] = [0, ''];
    for (const { kind, colour, points, strength } of strokes) {
      if (kind !== last) {
        const { width: lineWidth, dash = [], isRound } = PENS[kind];
        Object.assign(pen, { lineWidth, lineCap: isRound ? 'round' : 'butt' });
        pen.setLineDash(dash);
        last = kind;
      }
      pen.strokeStyle = colour;
      // The dark casing hides most of the field, so it goes first.
      pen.globalAlpha = PENS[kind].alpha * strength ** (kind === 'casing' ? 1.5 : 1);
      for (let first = 0; first < Math.max(1, points.length - 1); first += PIECE) {
        pen.beginPath();
        for (const point of points.length > 1
          ? points.slice(first, first + PIECE + 1)
          : [points[0], points[0]]) {
          const [lon, lat] = toLngLat(point, (west + east) / 2);
          pen.lineTo(
            (width * (lon - west)) / (east - west),
            (height * (mercator(lat) - top)) / (bottom - top),
          );
        }
        pen.stroke();
      }
      painted += points.length;
      if (painted < SLICE) continue;
      painted = 0;
      // Reading a pixel makes the browser do the work now, and not all at once at the end.
      pen.getImageData(0, 0, 1, 1);
      await nextTask();
      if (own !== this.painting) return false;
    }
    canvas.style.width = `${width}px`;
    this.shown = { canvas, corners, width };
    this.holder.replaceChildren(canvas);
    this.follow();
    return true;
  }

  close(): void {
    this.painting++;
    this.map.off('move', this.follow);
    this.holder.replaceChildren();
  }

  private readonly follow = (): void => {
    if (!this.shown) return;
    const { canvas, corners, width } = this.shown;
    const [from, to] = corners.map((corner) => this.map.project(corner));
    canvas.style.transform = `translate(${from.x.toFixed(1)}px, ${from.y.toFixed(1)}px) scale(${((to.x - from.x) / width).toFixed(4)})`;
  };
}

/** A timer would wait 4 ms each time. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve));
}
