// The JSON of a campaign's life: sorties, the check before a launch, and what a change of settings would do.
import { z } from 'zod';
import { time } from './view-parts.js';

const CHECK_NAMES = [
  'link',
  'fix',
  'clock',
  'battery',
  'sensors',
  'dive-readings',
  'way-home',
  'link-loss',
] as const;
export const OUTCOMES = ['pass', 'warn', 'fail'] as const;

export const checkView = z.object({
  time,
  actor: z.string(),
  outcome: z.enum(OUTCOMES).describe('The worst of its items'),
  items: z.array(z.object({ name: z.enum(CHECK_NAMES), outcome: z.enum(OUTCOMES), detail: z.string() })),
});

export const passageView = z.object({
  time: time.describe("The campaign's, as its readings' are"),
  actor: z.string(),
  inferred: z.boolean().describe('Nobody said so: it follows from a command, or from a fresh battery'),
  reason: z.string(),
});

export const sortieView = z.object({
  number: z.number().describe('In the campaign, from 1. Queries take it as ?sortie='),
  vehicle: z.string(),
  launch: passageView,
  recovery: passageView.nullable(),
  distance: z.number().describe('Metres through the water that its budget was charged'),
  seconds: z.number(),
});

export const previewView = z.object({
  revision: z.number().describe('Of the settings that it was compared with'),
  refusal: z.string().nullable().describe('Why the change would be refused'),
  changes: z.array(z.string()).describe('The keys that differ, such as alarms.battery'),
  effects: z.array(
    z.object({
      kind: z.enum(['link', 'command', 'model', 'vehicle']),
      disrupts: z.boolean().describe('Something is closed, cancelled, lost or made unsafe'),
      text: z.string(),
    }),
  ),
});

export type CheckView = z.infer<typeof checkView>;
export type SortieView = z.infer<typeof sortieView>;
export type PreviewView = z.infer<typeof previewView>;
