import type { View } from '../map/map-context';
import { LineImage } from './line-image';
import { FAINTEST, type Stroke } from './trail-shapes';

const PENS: Record<Stroke['kind'], { width: number; alpha: number; dash?: number[]; isRound?: boolean }> = {
  gap: { width: 1.25, alpha: 1, dash: [2, 3] },
  track: { width: 1.25, alpha: 0.85 },
  casing: { width: 5.5, alpha: 0.7 },
  reading: { width: 3.5, alpha: 1 },
  spot: { width: 8, alpha: 1, isRound: true },
  dot: { width: 6, alpha: 1, isRound: true },
};
/** Milliseconds of painting before the page gets a turn. */
const SLICE = 80;
/** A long line that crosses itself is filled much more slowly than its pieces are. */
const PIECE = 12;

/**
 * A picture of trails that lies over the map and moves with it. Drawn by the map itself, every line would be drawn
 * again at each new position, which a computer with no graphics card cannot keep up with.
 */
export class TrailCanvas {
  private shown: { canvas: HTMLCanvasElement; view: View } | undefined;
  private painting = 0;

  constructor(
    private readonly holder: HTMLElement,
    private view: View,
  ) {}

  get isBlank(): boolean {
    return !this.shown;
  }

  /** Resolves to false if a later painting has overtaken this one. */
  async paint(strokes: readonly Stroke[]): Promise<boolean> {
    const [own, { view }, ratio] = [++this.painting, this, devicePixelRatio];
    const canvas = document.createElement('canvas');
    Object.assign(canvas, { width: view.width * ratio, height: view.height * ratio });
    const pen = canvas.getContext('2d', { willReadFrequently: true });
    if (!pen || canvas.width * canvas.height === 0) return false;
    let turnAt = performance.now();
    const inSlices = async (some: Stroke[], draw: (stroke: Stroke) => void): Promise<void> => {
      for (const stroke of some) {
        if (own !== this.painting) return;
        draw(stroke);
        if (performance.now() - turnAt > SLICE) turnAt = await nextTask().then(() => performance.now());
      }
    };

    // Nearly all of a long history is faint, and too faint to show that its lines have no joins.
    const faint = strokes.filter(isFaintLine);
    if (faint.length > 0) {
      const image = new LineImage(canvas.width, canvas.height);
      await inSlices(faint, (stroke) => drawFaint(image, stroke, view, ratio));
      pen.putImageData(new ImageData(image.finish(), image.width), 0, 0);
    }
    pen.scale(ratio, ratio);
    pen.lineJoin = 'bevel';
    await inSlices(
      strokes.filter((stroke) => !isFaintLine(stroke)),
      (stroke) => draw(pen, stroke, view),
    );
    if (own !== this.painting) return false;
    canvas.style.width = `${view.width}px`;
    this.shown = { canvas, view };
    this.holder.replaceChildren(canvas);
    this.follow(this.view);
    return true;
  }

  follow(view: View): void {
    this.view = view;
    if (!this.shown) return;
    const { canvas, view: painted } = this.shown;
    // By two places near its middle, since the corners of a wide view may lie round the world.
    const [x, y] = [painted.width / 2, painted.height / 2];
    const [middle, below] = [y, y + 1].map((down) => view.project(painted.unproject(x, down)));
    const scale = below.y - middle.y;
    canvas.style.transform = `translate(${(middle.x - scale * x).toFixed(1)}px, ${(middle.y - scale * y).toFixed(1)}px) scale(${scale.toFixed(4)})`;
  }

  close(): void {
    this.painting++;
    this.holder.replaceChildren();
  }
}

function isFaintLine({ kind, strength }: Stroke): boolean {
  return strength === FAINTEST && !PENS[kind].dash && !PENS[kind].isRound;
}

/** The dark casing hides most of the field, so it goes first. */
function alphaOf({ kind, strength }: Stroke): number {
  return PENS[kind].alpha * strength ** (kind === 'casing' ? 1.5 : 1);
}

function drawFaint(image: LineImage, stroke: Stroke, { project }: View, ratio: number): void {
  image.setPen(stroke.colour, alphaOf(stroke), ratio * PENS[stroke.kind].width);
  let from: { x: number; y: number } | undefined;
  for (const point of stroke.points) {
    const to = project(point);
    if (from) image.line(ratio * from.x, ratio * from.y, ratio * to.x, ratio * to.y);
    from = to;
  }
}

function draw(pen: CanvasRenderingContext2D, stroke: Stroke, { project }: View): void {
  const { width: lineWidth, dash = [], isRound } = PENS[stroke.kind];
  const strokeStyle = `#${stroke.colour.toString(16).padStart(6, '0')}`;
  Object.assign(pen, {
    lineWidth,
    lineCap: isRound ? 'round' : 'butt',
    strokeStyle,
    globalAlpha: alphaOf(stroke),
  });
  pen.setLineDash(dash);
  const points = stroke.points.map(project);
  for (let first = 0; first < Math.max(1, points.length - 1); first += PIECE) {
    pen.beginPath();
    for (const { x, y } of points.length > 1
      ? points.slice(first, first + PIECE + 1)
      : [points[0], points[0]])
      pen.lineTo(x, y);
    pen.stroke();
  }
}

/** A timer would wait 4 ms each time. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve));
}
