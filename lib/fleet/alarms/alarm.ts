import { type AlarmKind, SEVERITIES } from '#lib/api/vocabulary';

export function isAlarmKind(text: string): text is AlarmKind {
  return Object.hasOwn(SEVERITIES, text);
}

/** Something that is wrong now. */
export interface Condition {
  kind: AlarmKind;
  subject: string;
  /** Tells apart several of one kind about one subject. */
  detail?: string;
  message: string;
}

/** The same for as long as the same thing is wrong. */
export function causeOf({ kind, subject, detail }: Omit<Condition, 'message'>): string {
  return JSON.stringify([kind, subject, detail ?? '']);
}

export interface Alarm {
  id: string;
  kind: AlarmKind;
  cause: string;
  subject: string;
  message: string;
  /** The journal position at which it was raised. */
  seq: number;
  raisedAt: number;
  /** When its message was last brought up to date. */
  wordedAt: number;
  clearedAt: number | undefined;
  acknowledged: { actor: string; time: number } | undefined;
}
