import { OPEN_STAGES, type Stage, STAGES } from '#lib/api/vocabulary';
import type { Command, Course } from '#proto/events';

/** The actor of what control does of its own accord, such as approving a proposal under auto. */
export const CONTROL = 'control';
/** The actor of an onboard agent's events, and the source of its full data. */
export const ONBOARD = 'onboard';
/** The actor of a stop or an abort that was given to the gateway, and reaches the journal afterwards. */
export const EMERGENCY = 'emergency abort';
/** The actor of a refusal, and of the cancelling of a command that new settings have made unsafe. */
export const SAFETY_CHECK = 'safety check';
/** The source of readings that came in a satellite digest. */
export const DIGEST = 'digest';

/** These show that a command was handed to a link. */
const TOLD: Stage[] = ['sent', 'acknowledged', 'executing', 'done', 'failed'];

export interface StageRecord {
  stage: Stage;
  time: number;
  reason: string;
  actor: string;
  link: string | undefined;
}

/** A command with everything that has happened to it. */
export interface CommandRecord extends Command {
  vehicle: string;
  /** The journal position of its proposal. */
  seq: number;
  stage: Stage;
  history: StageRecord[];
  expiresAt: number | undefined;
  /** Why it is still queued, once that has been for a while. */
  waiting?: string;
  /** As it was last sent. */
  course?: Course;
  /** Its decision's candidates and tour are now only in the journal. */
  isAbridged?: boolean;
}

export function isStage(text: string): text is Stage {
  return STAGES.some((stage) => stage === text);
}

export function isOpen(stage: Stage): boolean {
  return OPEN_STAGES.some((open) => open === stage);
}

export function isBefore(stage: Stage, other: Stage): boolean {
  return STAGES.indexOf(stage) < STAGES.indexOf(other);
}

/** Stages only move forward, whatever order their evidence comes in. */
export function mayFollow({ type, stage, history }: CommandRecord, next: Stage): boolean {
  if (isOpen(stage)) return isBefore(stage, next) || (stage === 'sent' && next === 'sent');
  // An abort that was released on its way may still have stopped the vehicle.
  if (type === 'abort' && stage === 'cancelled' && next === 'done') return true;
  // A withdrawal can cross with the sending, and operators must then see that the vehicle was told after all.
  // The vehicle's answer may even overtake the word that it was sent.
  return (
    TOLD.includes(next) &&
    (stage === 'cancelled' || stage === 'superseded') &&
    !history.some((entry) => TOLD.includes(entry.stage))
  );
}

/** An agent's own commands are history by the time that the shore hears of them. */
export function isFromAgent({ history }: CommandRecord): boolean {
  return history[0].actor === ONBOARD;
}

/** Stop and abort are safe to repeat, and need no position. */
export function isHalt({ type }: Pick<Command, 'type'>): boolean {
  return type === 'stop' || type === 'abort';
}

/** A halt as it stands before the journal has it. */
export function unjournalled(
  halt: Command,
  vehicle: string,
  time: number,
  expiresAt?: number,
): CommandRecord {
  const history = [
    { stage: 'queued' as const, time, reason: halt.reason, actor: EMERGENCY, link: undefined },
  ];
  return { ...halt, vehicle, seq: Infinity, stage: 'queued', history, expiresAt };
}

/** Each time that it was handed to a link. */
export function sendingsOf({ history }: CommandRecord): StageRecord[] {
  return history.filter(({ stage, link }) => stage === 'sent' && link !== undefined);
}

export const PAST_EXPIRY = 'past its expiry, and the vehicle has not confirmed it';

/** It stays `sent`, since only the vehicle can say whether it started in time. */
export function isPastExpiry({ stage, expiresAt = Infinity }: CommandRecord, now: number): boolean {
  return stage === 'sent' && now > expiresAt;
}
