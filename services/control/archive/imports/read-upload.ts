import { z } from 'zod';
import type { FileReadingView } from '#lib/api/import-view';
import { timeSchema } from '#lib/api/observation-schema';
import { InputError } from '#lib/core/input-error';
import { fileKeys } from '#lib/core/schema/file-keys';
import { strictObject } from '#lib/core/schema/strict-object';
import { latLon, text } from '#lib/core/schema/values';
import { bytesSource } from '#lib/data/formats/byte-source';
import { readObservations } from '#lib/data/formats/observations';
import { asInputError, openDataFile } from '#lib/data/formats/open-file';
import { SkippedRows } from '#lib/data/formats/skipped-rows';
import { summarizeRecords } from '#lib/data/formats/summary';
import { boatAmong, boatsIn } from '#lib/links/mavlink/campaign-boats';
import type { Observation } from '#proto/events';
import { readUpload } from '#services/control/operations/campaigns/file-store';
import type { Services } from '#services/control/web/http/api';

export const uploadToRead = strictObject({
  ...fileKeys,
  platform: text(200).optional().describe("Default: the file's own, or else its name"),
  position: latLon.optional().describe('For a file that has none'),
  time: timeSchema.optional().describe('For a file that has none'),
});

/** Reads an upload as `halocline import` reads a file, and hands each reading to `take`. */
export async function readUploadedReadings(
  { database, journal }: Services,
  name: string,
  { file: upload, time, ...options }: z.output<typeof uploadToRead>,
  take?: (reading: Observation) => Promise<void> | undefined,
): Promise<FileReadingView> {
  const { campaign, imcIds } = await journal.read(name, (state) => ({
    campaign: state.campaign,
    imcIds: [...state.members].map(([vehicle, member]) => ({ vehicle, id: member.state.status.imcId })),
  }));
  const boats = boatsIn(campaign.document, options.platform);
  const file = await openDataFile(bytesSource(upload, await readUpload(database, upload)), {
    ...options,
    vehicleWith(wanted) {
      const owners = imcIds.filter(({ id }) => id === wanted);
      return owners.length === 1 ? owners[0].vehicle : undefined;
    },
    boatWith: (id) => boatAmong(boats, id),
  });
  const [skipped, platforms] = [new SkippedRows(), new Set<string>()];
  let [readings, problem]: [number, string | null] = [0, null];
  try {
    const fields = campaign.fields.map((field) => field.name);
    for (const reading of readObservations(file, {
      time,
      fields,
      near: campaign.frame.origin,
      onSkip: skipped.add,
    })) {
      readings++;
      if (platforms.size < 20) platforms.add(reading.platform);
      await take?.(reading);
    }
    if (readings === 0) problem = `${upload} gives no readings.`;
  } catch (error) {
    if (take && !(error instanceof InputError)) throw error;
    problem = asInputError(upload, error).message;
  }
  // Staging has been previewed, and need not read the file twice.
  const columns = file.records && !take ? summarizeRecords(file.records, new Set()).variables : [];
  return {
    format: file.format,
    problem,
    readings,
    platforms: [...platforms],
    columns: columns.map(({ reason, ...column }) => ({ ...column, reason: reason ?? null })),
    leftOut: Array.from(file.leftOut, ([source, reason]) => ({ source, reason })),
    skipped: skipped.describe(),
    warnings: [...file.warnings],
  };
}
