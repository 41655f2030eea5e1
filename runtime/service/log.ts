import { writeSync } from 'node:fs';
import { type Logger, pino } from 'pino';

export type Log = Logger;

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export interface LogSettings {
  level: (typeof LOG_LEVELS)[number];
  /** `json` for a collector, `text` for a person at a terminal. */
  format: 'json' | 'text';
}

/** Logs to stderr, which a worker thread can write to directly. */
export function createLog(service: string, { level, format }: LogSettings): Log {
  const options = { level, base: { service } };
  return format === 'json'
    ? pino(options, pino.destination(2))
    : pino(options, { write: (line) => writeText(line, level === 'debug') });
}

function writeText(line: string, isVerbose: boolean): void {
  const { time, level, msg, err, command } = JSON.parse(line) as {
    time: number;
    level: number;
    msg: string;
    err?: Error;
    command?: string;
  };
  // A command's every step is for a collector to search, and would flood a terminal.
  if (command && level < 40 && !isVerbose) return;
  const label = level >= 50 ? 'error: ' : level >= 40 ? 'warning: ' : '';
  // A vehicle's own words end up in messages, and must not be able to drive the terminal.
  const text = `${msg}${err ? `\n${err.stack ?? err.message}` : ''}`.replace(/[^\P{Cc}\n]/gu, ' ');
  try {
    writeSync(2, `${new Date(time).toISOString().slice(11, 19)}Z ${label}${text}\n`);
  } catch {
    // A closed terminal is no reason to stop steering.
  }
}
