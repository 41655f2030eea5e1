import { z } from 'zod';

export const MAX_IMPORT_BATCH = 2000;

export const importView = z.object({
  id: z.string(),
  state: z.string().describe('open, committed or done'),
  stored: z.number(),
  duplicates: z.number().describe('Readings whose id was already there'),
  suspect: z.number().describe('Stored readings whose worst flag is suspect. Counted when it is done'),
  failed: z.number().describe('Stored readings with a failed value. Counted when it is done'),
});

const number = z.number().nullable();

export const fileReadingView = z.object({
  format: z.string(),
  problem: z.string().nullable().describe('Why it cannot be imported as it stands'),
  readings: z.number(),
  platforms: z.array(z.string()),
  columns: z.array(
    z.object({
      source: z.string().describe("The file's own name for it"),
      name: z.string(),
      unit: z.string().nullable(),
      reason: z.string().nullable(),
      count: z.number(),
      min: number,
      max: number,
    }),
  ),
  leftOut: z.array(z.object({ source: z.string(), reason: z.string() })),
  skipped: z.array(z.string()).describe('Each kind of row that gives no reading'),
  warnings: z.array(z.string()),
});

export const stagedView = z.object({ batches: z.number(), readings: z.number() });

export type FileReadingView = z.infer<typeof fileReadingView>;
export type StagedView = z.infer<typeof stagedView>;
export type ImportView = z.infer<typeof importView>;
