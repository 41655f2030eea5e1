import { create } from 'zustand';
import { persist } from 'zustand/middleware';

export type Notation = 'minutes' | 'decimal';

interface Preferences {
  theme: 'light' | 'dark';
  notation: Notation;
  sound: boolean;
  /** Seconds of track that are drawn, or null for all of it. */
  trackSeconds: number | null;
}

/** What this browser's user likes. */
export const usePreferences = create<Preferences>()(
  persist(
    (): Preferences => ({
      theme: matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light',
      notation: 'minutes',
      sound: true,
      trackSeconds: null,
    }),
    { name: 'halocline-preferences' },
  ),
);

// Before any render, since canvases read their colours from the page.
const applyTheme = ({ theme }: Preferences): void => void (document.documentElement.dataset.theme = theme);
applyTheme(usePreferences.getState());
usePreferences.subscribe(applyTheme);

/** A colour of the theme, such as `--text`, for drawing on a canvas. */
export function themeColour(variable: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(variable).trim();
}
