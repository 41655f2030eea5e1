import type { ProgressView } from './progress-view.js';
import type { AlarmView, EntryView, ShipView } from './room-views.js';
import type { CommandView, FixView, ObservationView, VehicleView } from './views.js';

/** Every message names its campaign and the journal position that it reflects. */
interface Stamp {
  campaign: string;
  seq: number;
}

/** The socket.io events that the server sends. */
export interface FeedEvents {
  vehicle: (message: Stamp & { vehicle: VehicleView }) => void;
  command: (message: Stamp & { command: CommandView }) => void;
  track: (message: Stamp & { vehicle: string; items: FixView[] }) => void;
  observations: (message: Stamp & { items: ObservationView[] }) => void;
  alarm: (message: Stamp & { alarm: AlarmView }) => void;
  log: (message: Stamp & { entry: EntryView }) => void;
  traffic: (message: Stamp & { items: ShipView[] }) => void;
  progress: (message: Stamp & { progress: ProgressView }) => void;
  /** A field's parameters, refits or rejected readings have changed. */
  model: (message: Stamp) => void;
  /** The campaign's settings have changed, or it has been finished or reopened. */
  campaign: (message: Stamp) => void;
}

/** `time` is the server's, by which a client can tell ages even if its own clock is wrong. */
export type Subscribed = (Stamp & { time: string; vehicles: VehicleView[] }) | { error: string };

/** The socket.io events that a client sends. */
export interface FeedRequests {
  subscribe: (request: { campaign: string }, answer: (result: Subscribed) => void) => void;
  /** Answers whether the server can reach its database, without which the feed is silent. */
  pulse: (answer: (isWell: boolean) => void) => void;
}
