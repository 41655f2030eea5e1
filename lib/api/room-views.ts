// The JSON of what operators watch: alarms, the logbook, traffic, trails, sections and the past.
import { z } from 'zod';
import { type AlarmKind, SEVERITIES } from './vocabulary.js';
import { column, latLon, position, time } from './view-parts.js';
import { campaignView, vehicleView } from './views.js';

export const alarmView = z.object({
  id: z.string(),
  kind: z.enum(Object.keys(SEVERITIES) as AlarmKind[]),
  severity: z.enum(['critical', 'warning']),
  subject: z.string().describe('The vehicle, platform or field'),
  message: z.string(),
  raisedAt: time,
  clearedAt: time.nullable().describe('When its cause went away'),
  acknowledged: z.object({ actor: z.string(), time }).nullable(),
});

export const WEBHOOK_FORMATS = ['json', 'slack', 'discord', 'teams', 'ntfy'] as const;
export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

export const webhookView = z.object({
  url: z.string().nullable(),
  format: z.enum(WEBHOOK_FORMATS).nullable(),
  failure: z.string().nullable().describe('Why the last delivery failed, while it is being retried'),
  refusals: z.number().describe('Messages that were refused for good, since the address was saved'),
  lastRefusal: z.string().nullable(),
});

export const webhookTestView = z.object({
  failure: z.string().nullable().describe('Null if it was accepted'),
});
export type WebhookTestView = z.infer<typeof webhookTestView>;

export const entryView = z.object({
  seq: z.number(),
  time,
  actor: z.string(),
  vehicle: z.string().nullable(),
  text: z.string(),
});

export const shipView = latLon.extend({
  mmsi: z.number(),
  time,
  course: z.number(),
  isCourseUnknown: z.boolean().describe('It may be going any way, and the course is 0'),
  speed: z.number().describe('Metres a second'),
});

const trailPoint = position.extend({ time: z.number().describe('Unix seconds') });
const trailReading = trailPoint.extend({ values: z.record(z.string(), z.number()) });

export const trailView = z.object({
  platform: z.string(),
  fixes: z.array(trailPoint),
  readings: z.array(trailReading).describe('Without the values that failed quality control'),
});

export const verdictView = z.object({
  safe: z.boolean(),
  reason: z.string().nullable().describe('Why it would be refused'),
  waypoints: z.array(position),
  distance: z.number().describe('Metres through the water'),
  seconds: z.number(),
  detour: z
    .array(position)
    .nullable()
    .describe('For a refused path, one that passes and ends at the same place'),
});

export const liveSectionView = z.object({
  seq: z.number(),
  distances: column.describe('Metres along the line'),
  depths: column,
  mean: z.array(column).describe('For each depth, at each distance'),
  sd: z.array(column),
  excursion: z.array(column).nullable(),
});

export const scoreView = z.object({
  seq: z.number(),
  criterion: z.string(),
  spacing: z.number().describe('Metres between the nodes scored. A large map is sampled'),
  nodes: z.object({ lat: column, lon: column, score: column }),
});

export const replayView = z.object({
  seq: z.number().describe('The last journal position that had arrived by then'),
  time,
  campaign: campaignView,
  vehicles: z.array(vehicleView),
  ships: z.array(shipView),
  alarms: z.array(alarmView),
  trails: z.array(trailView),
});

export const exampleView = z.object({
  name: z.string(),
  summary: z.string(),
  document: z.unknown(),
});

export const attentionView = z.object({
  campaign: z.string(),
  simulated: z.boolean(),
  alarms: z.array(alarmView).describe('Those that are active or unacknowledged'),
  vehicles: z.array(vehicleView).describe('Those with a proposal or a handover request'),
});

export const chartView = z.object({
  land: z
    .array(z.array(z.array(latLon)))
    .describe('Polygons, each with its holes: islands, and where the seabed has no water or no depth'),
  contours: z.array(z.object({ depth: z.number(), lines: z.array(z.array(latLon)) })),
});

const priorView = z.object({
  field: z.string(),
  unit: z.string().nullable(),
  spacing: z.number(),
  lat: column,
  lon: column,
  depths: column,
  values: z.array(column).describe('For each depth, at each place'),
  scale: z.tuple([z.number(), z.number()]),
  readings: z.array(latLon).describe('Where it rests on readings, some of their places'),
  warning: z.string().nullable().describe('If the threshold lies outside it'),
});

export const draftView = z.object({
  problem: z.string().nullable().describe('Why it would be refused'),
  area: z
    .object({
      boundary: z.array(latLon),
      keepOut: z.array(z.array(latLon)),
      spacing: z.number(),
      nodes: z.number(),
    })
    .nullable()
    .describe('Null if the area itself is at fault'),
  chart: chartView.nullable(),
  priors: z.array(priorView).describe('Of the fields that have one'),
  warnings: z.array(z.string()),
});

export const baseMapView = z.object({ baseMap: z.boolean(), seaMarks: z.boolean() });

export const installationView = z.object({
  maps: baseMapView.describe('The public maps that an admin has turned on'),
  canRehearse: z.boolean().describe('Whether it runs simulated vehicles, as halocline up does'),
  tiles: z.object({ minZoom: z.number(), maxZoom: z.number(), credit: z.string() }).nullable(),
});

export type AttentionView = z.infer<typeof attentionView>;
export type BaseMapView = z.infer<typeof baseMapView>;
export type ChartView = z.infer<typeof chartView>;
export type PriorView = z.infer<typeof priorView>;
export type AlarmView = z.infer<typeof alarmView>;
export type WebhookView = z.infer<typeof webhookView>;
export type EntryView = z.infer<typeof entryView>;
export type ShipView = z.infer<typeof shipView>;
export type TrailPoint = z.infer<typeof trailPoint>;
export type TrailReading = z.infer<typeof trailReading>;
export type TrailView = z.infer<typeof trailView>;
export type VerdictView = z.infer<typeof verdictView>;
export type LiveSectionView = z.infer<typeof liveSectionView>;
export type ScoreView = z.infer<typeof scoreView>;
export type ReplayView = z.infer<typeof replayView>;
export type ExampleView = z.infer<typeof exampleView>;
export type DraftView = z.infer<typeof draftView>;
export type InstallationView = z.infer<typeof installationView>;
