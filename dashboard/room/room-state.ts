import { create } from 'zustand';
import type { VerdictView } from '#lib/api/room-views';
import type { GeoPosition, LatLon } from '#lib/core/geo/point';

export type Measure = 'mean' | 'sd' | 'excursion' | 'score';
export type Tab = 'queue' | 'fleet' | 'progress' | 'logbook' | 'mission';
export type Plot = 'section' | 'curtain' | 'profile' | 'series';
export type TaskType = 'survey' | 'transect' | 'profile';
export type OrderType = 'path' | 'hold' | 'surface' | 'home' | 'stop' | TaskType;

export interface LayerChoice {
  field?: string;
  depth?: number;
  measure: Measure;
  platform?: string;
}

export interface OrderDraft {
  tool: 'order';
  vehicle: string;
  type: OrderType;
  /** The proposal that it is an edit of. */
  proposal?: string;
  /** Of a task. What is left out is the server's to choose. */
  settings?: { depth?: number; spacing?: number; bearing?: number };
}

/** What is being drawn or composed. `replaces` is a place in the campaign file's list of keep-outs. */
export type Draft = { points: GeoPosition[] } & (
  | { tool: 'measure' | 'section' }
  | { tool: 'region' }
  | { tool: 'keep-out'; revision: number; replaces?: number }
  | OrderDraft
);

interface Room {
  tab: Tab;
  selected: string | undefined;
  layer: LayerChoice;
  draft: Draft | undefined;
  verdict: VerdictView | undefined;
  section: LatLon[];
  plot: Plot | undefined;
  /** A place for the map to bring into view. */
  focus: LatLon | undefined;
}

/** What this user is looking at and working on. */
export const useRoom = create<Room>(() => ({
  tab: 'fleet',
  selected: undefined,
  layer: { measure: 'mean' },
  draft: undefined,
  verdict: undefined,
  section: [],
  plot: undefined,
  focus: undefined,
}));

/** The fewest points that an order needs drawn. */
export const POINTS_NEEDED: Partial<Record<OrderType, number>> = {
  path: 1,
  survey: 3,
  transect: 2,
  profile: 1,
};

export function chooseLayer(change: Partial<LayerChoice>): void {
  useRoom.setState(({ layer }) => ({ layer: { ...layer, ...change } }));
}

export function setDraft(draft: Draft | undefined): void {
  useRoom.setState({ draft, verdict: undefined });
}

export function setPoints(points: GeoPosition[]): void {
  const { draft } = useRoom.getState();
  if (draft) setDraft({ ...draft, points });
  if (draft?.tool === 'section') useRoom.setState({ section: points });
}

/** A new point takes the depth of the one before it. */
export function addPoint(place: LatLon): void {
  const { draft } = useRoom.getState();
  const isStation = draft?.tool === 'order' && draft.type === 'profile';
  const points = isStation ? [] : (draft?.points ?? []);
  setPoints([...points, { ...place, depth: points.at(-1)?.depth ?? 0 }]);
}

export function toggleTool(tool: 'measure' | 'section' | 'region'): void {
  const isOn = useRoom.getState().draft?.tool === tool;
  setDraft(isOn ? undefined : { tool, points: [] });
  if (tool === 'section' && !isOn) useRoom.setState({ section: [], plot: 'section' });
}

export function selectVehicle(selected: string | undefined, focus?: LatLon | null): void {
  useRoom.setState({ selected, tab: 'fleet', focus: focus ? { ...focus } : undefined });
}
