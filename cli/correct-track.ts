import type { DiveView } from '#lib/api/data-views';
import type { Page } from '#lib/api/views';
import type { ConnectOptions } from './control-client.js';
import { DataClient } from './data-client.js';
import { textTable } from './text-table.js';

export type CorrectTrackOptions = ConnectOptions & {
  surfaceDepth?: number;
  minJump?: number;
  undo?: boolean;
};

export async function correctTrack(platform: string, options: CorrectTrackOptions): Promise<void> {
  const { surfaceDepth, minJump, undo } = options;
  const client = await DataClient.connect(options);
  const path = `tracks/corrections/${encodeURIComponent(platform)}`;
  if (undo) {
    await client.json(path, {}, 'DELETE');
    return console.log(`The track of ${platform} is as it was reported.`);
  }
  const { items } = await client.json<Page<DiveView>>(path, {}, 'PUT', { surfaceDepth, minJump });
  if (items.length === 0)
    return console.log(
      `No dive of ${platform} ends in a jump, so nothing is moved. See --surface-depth and --min-jump.`,
    );
  const rows = items.map(({ began, fixed, jump, drift }) => [
    began,
    fixed,
    jump.toFixed(1),
    drift.toFixed(3),
  ]);
  console.log(textTable([['Dive began', 'GPS fix', 'Jump (m)', 'Drift (m/s)'], ...rows]));
  console.error('Add --positions corrected to export, analyse or report to use them.');
}
