import { LINK_CLOSED } from '#lib/fleet/reporter';
import type { Event } from '#proto/events';
import type { Log } from './log.js';

/** Logs the events that someone watching the terminal should know of. */
export function narrate(log: Log, { campaign, vehicle, body }: Event): void {
  const say = (level: 'info' | 'warn', text: string): void =>
    log[level]({ campaign, vehicle }, `${vehicle}: ${text}`);
  switch (body?.$case) {
    case 'link':
      if (body.link.reason !== LINK_CLOSED) say(body.link.up ? 'info' : 'warn', body.link.reason);
      return;
    case 'message':
      if (body.message.undecoded)
        say(
          'warn',
          `kept ${body.message.payload.length} bytes from ${body.message.link}. ${body.message.summary}.`,
        );
      return;
    case 'note':
      return say(
        body.note.outcome === 'finished' ? 'info' : 'warn',
        `${body.note.outcome}. ${body.note.reason}`,
      );
    case 'control':
      return say('info', `control is ${body.control.mode}. ${body.control.reason}`);
    case 'stage': {
      const { command, stage, reason } = body.stage;
      if (['rejected', 'failed', 'expired'].includes(stage))
        say('warn', `command ${command} ${stage}. ${reason}`);
      return;
    }
    default:
  }
}
