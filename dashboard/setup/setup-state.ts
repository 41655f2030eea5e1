import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { LatLon } from '#lib/core/geo/point';
import type { CampaignFile } from './campaign-file';

export type Key = (string | number)[];

interface Setup {
  file: CampaignFile | null;
  /** Grows when the file is changed other than by typing in the form, whose boxes then start afresh. */
  generation: number;
  /** Shows the settings that most campaigns leave alone. */
  isExpert: boolean;
  drawing: { part: 'boundary' | 'keepOut'; corners: LatLon[] } | null;
}

/** The campaign being set up. It is kept in the browser, so that a reload or a rehearsal loses nothing. */
export const useSetup = create<Setup>()(
  persist((): Setup => ({ file: null, generation: 0, drawing: null, isExpert: false }), {
    name: 'halocline-setup',
  }),
);

export function hasWater({ area: { boundary } }: CampaignFile): boolean {
  return !Array.isArray(boundary) || boundary.length > 0;
}

/** One that has no water yet goes straight to drawing it. */
export function replaceFile(file: CampaignFile | null): void {
  useSetup.setState(({ generation }) => ({
    file,
    generation: generation + 1,
    drawing: file && !hasWater(file) ? { part: 'boundary', corners: [] } : null,
  }));
}

export function reshape(change: (file: CampaignFile) => void): void {
  const file = structuredClone(useSetup.getState().file);
  if (file) change(file);
  replaceFile(file);
}

export function valueAt(file: unknown, key: Key): unknown {
  return key.reduce<unknown>(
    (inner, part) => (typeof inner === 'object' && inner ? Reflect.get(inner, part) : undefined),
    file,
  );
}

/** Undefined removes the key, which leaves it to its default. */
export function setValue(key: Key, value: unknown): void {
  const set = (inner: unknown, [part, ...rest]: Key): unknown => {
    const copy: object = Array.isArray(inner)
      ? [...(inner as unknown[])]
      : typeof inner === 'object'
        ? { ...inner }
        : {};
    const changed = rest.length > 0 ? set(Reflect.get(copy, part), rest) : value;
    if (changed === undefined) Reflect.deleteProperty(copy, part);
    else Reflect.set(copy, part, changed);
    return copy;
  };
  useSetup.setState(({ file }) => ({ file: set(file, key) as CampaignFile }));
}
