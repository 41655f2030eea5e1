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
  /** The campaign's settings have changed. */
  campaign: (message: Stamp) => void;
}

export type Subscribed = (Stamp & { vehicles: VehicleView[] }) | { error: string };

/** The socket.io events that a client sends. */
export interface FeedRequests {
  subscribe: (request: { campaign: string }, answer: (result: Subscribed) => void) => void;
}
