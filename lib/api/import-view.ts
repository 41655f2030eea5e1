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

export type ImportView = z.infer<typeof importView>;
