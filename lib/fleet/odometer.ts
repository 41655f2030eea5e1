import { geodesicDistance } from '#lib/geo/local-frame';
import type { LatLon } from '#lib/geo/point';
import { type CommandRecord, isFromAgent } from './commands.js';

/** Moves shorter than this are not added up, or the jitter of a waiting vehicle's GPS would spend its budget. */
const STEP = 5;
/** Cut corners make a track a little shorter than its plan. One shorter than this share has gaps. */
const WHOLE_TRACK = 0.8;

/** Metres travelled since the first command was sent. */
export class Odometer {
  metres = 0;
  private mark: LatLon | undefined;
  private isRunning = false;
  private departure: { command: string; metres: number; from: LatLon | undefined } | undefined;

  move(to: LatLon): void {
    const step = this.mark && this.isRunning ? geodesicDistance(this.mark, to) : undefined;
    if (step !== undefined && step < STEP) return;
    this.metres += step ?? 0;
    this.mark = to;
  }

  atLeast(metres: number): void {
    this.metres = Math.max(this.metres, metres);
  }

  /** A vehicle reports nothing under water, so a finished plan counts in full even if the track shows less. */
  follow(command: CommandRecord): void {
    const { id, stage, waypoints } = command;
    this.isRunning ||= stage === 'sent' || stage === 'executing';
    if (isFromAgent(command)) return;
    if (stage === 'sent' && this.departure?.command !== id)
      this.departure = { command: id, metres: this.metres, from: this.mark };
    if (stage !== 'done' || this.departure?.command !== id) return;
    const { metres, from } = this.departure;
    const planned = waypoints.reduce(
      (sum, to, k) => sum + geodesicDistance(k === 0 ? (from ?? to) : waypoints[k - 1], to),
      0,
    );
    if (this.metres - metres < WHOLE_TRACK * planned) this.metres = metres + planned;
  }
}
