import { renameSync, writeFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { BoatState } from '#lib/simulation/vehicles/boat-state';
import type { DuneState } from '#lib/simulation/vehicles/simulated-dune';
import { readIfExists } from '#runtime/system/files';

export type SavedState = DuneState | BoatState;

export async function loadState(file: string | undefined): Promise<SavedState | undefined> {
  if (!file) return undefined;
  await mkdir(dirname(file), { recursive: true });
  // A power cut can leave the file empty.
  const text = await readIfExists(file);
  return text ? (JSON.parse(text) as SavedState) : undefined;
}

export function saveState(file: string, state: SavedState): void {
  writeFileSync(`${file}.partial`, JSON.stringify(state));
  renameSync(`${file}.partial`, file);
}

export function timeOf(state: SavedState): number {
  return 'uptime' in state ? state.bootedAt + state.uptime : state.time;
}

/** The same vehicle, with its clock set. */
export function resumedAt(state: SavedState, time: number): SavedState {
  return 'uptime' in state ? { ...state, bootedAt: time - state.uptime } : { ...state, time };
}
