import type { Command } from '#proto/events';

export const COMMAND_TYPES = ['goto', 'path', 'hold', 'surface', 'home', 'stop', 'abort'] as const;
export type CommandType = (typeof COMMAND_TYPES)[number];

const OPEN_STAGES = ['proposed', 'approved', 'queued', 'sent', 'acknowledged', 'executing'] as const;
export const STAGES = [
  ...OPEN_STAGES,
  'done',
  'rejected',
  'failed',
  'expired',
  'superseded',
  'cancelled',
] as const;
export type Stage = (typeof STAGES)[number];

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

/** Stages only move forward, whatever order their evidence comes in. A command can be sent more than once. */
export function mayFollow(current: Stage, next: Stage): boolean {
  return isOpen(current) && (isBefore(current, next) || (current === 'sent' && next === 'sent'));
}

/** Stop and abort are safe to repeat, and need no position. */
export function isHalt({ type }: Pick<Command, 'type'>): boolean {
  return type === 'stop' || type === 'abort';
}
