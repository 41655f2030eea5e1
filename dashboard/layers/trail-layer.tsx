import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useRef } from 'react';
import { platformColour } from '#lib/results/figures/colours';
import type { ColourScale } from '../charts/colour-maps';
import { usePicture, useVehicleNames } from '../live/store';
import { useView } from '../map/map-context';
import { usePreferences } from '../session/preferences';
import { loadTheRest } from '../ui/later';
import { TrailCanvas } from './trail-canvas';
import { type Stroke, trailShapes } from './trail-shapes';

/** In milliseconds. The newest part of each trail is drawn often, and the rest seldom, or once the map has settled. */
const [TIPS, HISTORY, SETTLE] = [700, 30_000, 50];
/** The colours come with the field, and so long is waited for them rather than paint everything twice. */
const PATIENCE = 1500;

/** The first picture is whole. The mark is for the browser's profiler and the benchmark. */
function markDrawn(): void {
  if (performance.getEntriesByName('trails drawn').length > 0) return;
  performance.mark('trails drawn');
  requestAnimationFrame(() => setTimeout(loadTheRest));
}

/** Tracks in each vehicle's colour, and over them its readings of a quantity in the colours of the mean. */
export function TrailLayer({
  quantity,
  scale,
}: {
  quantity: string;
  scale: ColourScale | undefined;
}): ReactNode {
  const view = useView();
  const trails = usePicture((picture) => picture.trails);
  const names = useVehicleNames();
  const seconds = usePreferences(({ trackSeconds }) => trackSeconds) ?? Infinity;
  const [colours, low, high] = [scale?.colours, scale?.range[0] ?? 0, scale?.range[1] ?? 0];
  const holder = useRef<HTMLDivElement>(null);
  const canvases = useRef<TrailCanvas[]>([]);

  const open = useEffectEvent((layer: HTMLElement) => new TrailCanvas(layer, view));
  useEffect(() => {
    const layers = holder.current?.querySelectorAll('div') ?? [];
    const opened = (canvases.current = Array.from(layers, (layer) => open(layer)));
    return () => opened.forEach((canvas) => canvas.close());
  }, []);
  useLayoutEffect(() => canvases.current.forEach((canvas) => canvas.follow(view)), [view]);

  useEffect(() => {
    const [history, tips] = canvases.current;
    const style = { quantity, scale: colours && { colours, range: [low, high] as [number, number] } };
    const cuts = new Map<string, number>();
    let [drawn, historyAt, isCurrent] = [-1, -Infinity, true];
    const strokes = (span: (platform: string, latest: number) => [number, number]): Stroke[] =>
      trailShapes(
        Array.from(seconds > 0 ? trails.platforms : [], ([platform, own]) => {
          const latest = Math.max(
            ...[own.fixes, own.readings].map(({ points }) => points.at(-1)?.time ?? -Infinity),
          );
          const [from, to] = span(platform, latest);
          return {
            trails: own,
            colour: platformColour(platform, names, [...trails.platforms.keys()]),
            from,
            to,
            latest,
          };
        }),
        style,
      );
    const refresh = async (): Promise<void> => {
      if (drawn !== trails.version && !document.hidden) {
        drawn = trails.version;
        if (performance.now() - historyAt > HISTORY) {
          historyAt = performance.now();
          const whole = strokes(
            (platform, latest) => (cuts.set(platform, latest), [latest - seconds, latest]),
          );
          if ((await history.paint(whole)) && trails.hasHistory && colours) markDrawn();
        }
        if (isCurrent)
          await tips.paint(strokes((platform) => [(cuts.get(platform) ?? -Infinity) - 1, Infinity]));
      }
      if (isCurrent) timer = setTimeout(() => void refresh(), TIPS);
    };
    let timer = setTimeout(() => void refresh(), !colours ? PATIENCE : history.isBlank ? 0 : SETTLE);
    return () => ((isCurrent = false), clearTimeout(timer));
  }, [view, trails, names, seconds, quantity, colours, low, high]);

  return (
    <div ref={holder} className="overlay trails" aria-hidden>
      <div />
      <div />
    </div>
  );
}
