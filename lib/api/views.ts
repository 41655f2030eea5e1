// The JSON that REST and the live feed send. These schemas give the OpenAPI document and the dashboard's types.
import { z } from 'zod';
import { checkView, passageView } from './life-views.js';
import { CONTROL_MODES, STAGES } from './vocabulary.js';
import { column, latLon, position, time } from './view-parts.js';

let latestMinute = { start: NaN, text: '' };

/** Times mostly come in runs, and `toISOString` is slow, so the latest minute's text is kept. */
export function isoTime(seconds: number): string {
  const ms = Math.round(seconds * 1000);
  const start = Math.floor(ms / 60_000) * 60_000;
  if (start !== latestMinute.start)
    latestMinute = { start, text: new Date(start).toISOString().slice(0, -7) };
  const digits = String(100_000 + ms - start);
  return `${latestMinute.text}${digits.slice(1, 3)}.${digits.slice(3)}Z`;
}

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next: z.ZodNullable<z.ZodString> }> {
  return z.object({
    items: z.array(item),
    next: z.string().nullable().describe('Pass it back as ?cursor=. Null on the last page'),
  });
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export const campaignSummary = z.object({
  name: z.string(),
  seq: z.number().describe("The journal's last position"),
  finishedAt: time.nullable(),
});

export const campaignView = campaignSummary.extend({
  description: z.string().nullable(),
  revision: z.number().describe('The journal position of these settings'),
  createdAt: time,
  simulated: z.boolean(),
  pace: z.number().describe("The vehicles' seconds in one of ours. More than 1 in a fast rehearsal"),
  alarms: z.object({
    overdue: z.number(),
    overdueRemote: z.number(),
    battery: z.number(),
    batteryHome: z.number(),
    budget: z.number(),
  }),
  shipLookAhead: z
    .number()
    .nullable()
    .describe("Seconds of a ship's course that are avoided. Null without AIS"),
  area: z.object({
    boundary: z.array(latLon),
    keepOut: z.array(z.array(latLon)),
    depths: z.array(z.number()),
    spacing: z.number(),
  }),
  fields: z.array(
    z.object({
      name: z.string(),
      unit: z.string().nullable(),
      threshold: z.number().nullable(),
      quantile: z.number().nullable().describe('In place of a threshold. The map then gives the present one'),
      priorSd: z.number(),
      tunesItself: z.boolean().describe('If so, priorSd is only a first guess'),
    }),
  ),
  regions: z.array(
    z.object({
      name: z.string(),
      weight: z.number().describe('Water in no region has 1. Where two overlap, the later one holds'),
      boundary: z.array(latLon).nullable(),
      depth: z.object({ min: z.number().optional(), max: z.number().optional() }).nullable(),
      fields: z.array(z.string()).nullable(),
    }),
  ),
  warnings: z
    .array(z.string())
    .describe('What was assumed or left out in reading its files, and whose readings cannot reach the map'),
  document: z.unknown().describe('The campaign file'),
});

const stamp = z
  .number()
  .optional()
  .describe("Where time is corrected: what the vehicle's clock read, in Unix seconds");

export const fixView = position.extend({
  time,
  stamp,
  heading: z.number().nullable(),
  speed: z.number().nullable(),
});

export const observationView = position.extend({
  id: z.string(),
  platform: z.string(),
  time,
  stamp,
  values: z.record(z.string(), z.number()),
  flags: z
    .record(z.string(), z.number())
    .optional()
    .describe('QARTOD: 1 pass, 2 not evaluated, 3 suspect, 4 fail'),
  findings: z.array(z.object({ quantity: z.string(), test: z.string(), flag: z.number() })).optional(),
});

const candidate = z.object({ waypoints: z.array(position), score: z.number(), label: z.string().optional() });

export const commandView = z.object({
  id: z.string(),
  vehicle: z.string(),
  type: z.string(),
  waypoints: z.array(position),
  speed: z.number(),
  decision: z
    .object({
      strategy: z.string(),
      plugins: z.array(z.string()).describe("That took part: each file's name, and the start of its SHA-256"),
      seq: z.number().describe('The journal position that it was planned at'),
      seed: z.number(),
      candidates: z.array(candidate).describe('For its first step, best first'),
      tours: z
        .array(candidate)
        .describe(
          'The whole tours that it weighed, best first. A score is the share of the doubt that one would remove',
        ),
      duration: z.number().nullable().describe('Seconds until the vehicle should be at the surface'),
      tour: z.array(latLon).describe('Where the planner means to go afterwards'),
    })
    .nullable()
    .describe("On the planner's commands"),
  course: z
    .array(position)
    .nullable()
    .describe(
      'What was sent, with any steps down a slope and the way up, ending where it holds. Kept for the latest commands',
    ),
  stage: z.enum(STAGES),
  waiting: z.string().nullable().describe('Why it is still queued'),
  expiresAt: time.nullable(),
  pastExpiry: z
    .boolean()
    .describe('It was sent, and its time has run out with no word of it from the vehicle'),
  history: z.array(
    z.object({
      stage: z.enum(STAGES),
      time,
      reason: z.string(),
      actor: z.string(),
      link: z.string().nullable(),
    }),
  ),
});

export const messageView = z.object({
  time,
  link: z.string(),
  direction: z.enum(['received', 'sent']),
  summary: z.string(),
  undecoded: z.boolean(),
  hex: z.string(),
});

export const vehicleView = z.object({
  name: z.string(),
  kind: z.string(),
  control: z.enum(CONTROL_MODES),
  controlReason: z.string().describe('Why control last changed'),
  aborted: z.boolean().describe('An abort is latched'),
  held: z.boolean().describe('This campaign holds it, and so connects to it'),
  holder: z
    .object({ campaign: z.string(), vehicle: z.string() })
    .nullable()
    .describe('The other campaign that holds it, and its name there'),
  launch: passageView.nullable().describe('Of its present sortie. Null on deck'),
  check: checkView.nullable().describe('The latest before a launch'),
  pilot: z
    .object({
      name: z.string(),
      since: time,
      requests: z.array(z.string()).describe('Those who have asked to take over'),
    })
    .nullable()
    .describe('The person in charge of it'),
  strategy: z.string(),
  speed: z.number().describe('At which it is commanded to go'),
  position: fixView.nullable(),
  positionReceivedAt: time.nullable(),
  positionHeldAt: time
    .nullable()
    .describe('When the vehicle was there, by our clock. Earlier than its receipt if it came late'),
  surfacesAfter: z
    .number()
    .nullable()
    .describe("The vehicle's seconds from that position to the end of its dive"),
  ahead: z.array(position).describe('What is left of the commands that it has been sent'),
  drift: z
    .object({
      course: z.number(),
      speed: z.number().describe('Metres a second'),
      to: latLon.describe('Where it will leave safe water, or else be in 180 s'),
      leavesIn: z.number().nullable().describe("The vehicle's seconds until then"),
    })
    .nullable()
    .describe('How it is moving, where no plan or station accounts for that'),
  link: z.string().nullable().describe('The one in use'),
  hasToken: z.boolean().nullable().describe('Null where none of its links needs one'),
  lastContact: time.nullable(),
  clock: z.object({
    ahead: z
      .number()
      .describe('Seconds by which it was last seen to be ahead of ours, to within half a minute'),
    correction: z.number().describe('Seconds added to its stamps'),
  }),
  mode: z.string().nullable(),
  submerged: z.boolean().nullable(),
  battery: z.number().nullable().describe('Per cent'),
  error: z.string().nullable(),
  links: z.array(z.object({ name: z.string(), up: z.boolean(), reason: z.string(), since: time })),
  satellite: z
    .object({ used: z.number(), allowance: z.number() })
    .nullable()
    .describe('Bytes in this UTC day'),
  undecoded: z.number().describe('How many messages could not be decoded'),
  messages: z.array(messageView).describe('The latest satellite and undecoded messages, oldest first'),
  steering: z.enum(['shore', 'onboard']),
  budget: z.object({ distance: z.number(), used: z.number() }).describe('Metres, for one sortie'),
  end: latLon.nullable(),
  command: commandView.nullable().describe('The newest open command, or else the last one'),
  waypoint: z
    .number()
    .nullable()
    .describe("The index in the command's waypoints of the one that it is making for"),
  planner: z
    .object({ outcome: z.string(), reason: z.string() })
    .nullable()
    .describe('Why nothing is proposed. Null while it flies a plan'),
  imcId: z.number().nullable().describe('The IMC system id that it last reported with'),
  autopilot: z
    .object({
      mode: z.string().describe('In its own words, such as GUIDED'),
      hindrance: z.string().nullable().describe('Why it cannot be steered now'),
      ifLinkDrops: z.string().nullable().describe('What it will do if it loses its link'),
      fence: z.string().nullable(),
    })
    .nullable()
    .describe("What a boat's autopilot says of itself"),
  warnings: z.array(z.string()).describe('Why its readings may not reach the map'),
});

const range = z.tuple([z.number(), z.number()]);
const scaleView = z.object({ mean: range, sd: range });

export const fieldView = z.object({
  scale: scaleView.describe('The range of its colours, which is the same at every depth'),
  field: z.string(),
  unit: z.string().nullable(),
  threshold: z.number().nullable(),
  seq: z.number().describe('The journal position that the map takes in'),
  depths: column,
  cell: z
    .array(z.object({ east: z.number(), north: z.number() }))
    .describe("A cell's corners, in metres from its node"),
  nodes: z.object({
    lat: column,
    lon: column,
    depth: column,
    mean: column,
    sd: column,
    excursion: column.nullable().describe('The probability that the field is below the threshold'),
  }),
});

export type CampaignSummary = z.infer<typeof campaignSummary>;
export type CampaignView = z.infer<typeof campaignView>;
export type FixView = z.infer<typeof fixView>;
export type ObservationView = z.infer<typeof observationView>;
export type CommandView = z.infer<typeof commandView>;
export type MessageView = z.infer<typeof messageView>;
export type VehicleView = z.infer<typeof vehicleView>;
export type ScaleView = z.infer<typeof scaleView>;
export type FieldView = z.infer<typeof fieldView>;
