import type { Event } from '#proto/events';
import type { Log } from './log.js';

/** Logs the events that someone watching the terminal should know of. */
export function narrate(log: Log, { campaign, vehicle, actor, seq, body }: Event): void {
  const say = (level: 'info' | 'warn', text: string, command?: string): void =>
    log[level]({ campaign, vehicle, actor, seq, command }, `${vehicle}: ${text}`);
  switch (body?.$case) {
    case 'link': {
      const { up, reason, excuse } = body.link;
      if (excuse !== 'closed') say(up || excuse ? 'info' : 'warn', reason);
      return;
    }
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
    case 'hold':
      return say(
        body.hold.holder ? 'warn' : 'info',
        `${campaign} ${body.hold.held ? 'holds' : 'does not hold'} it. ${body.hold.reason}`,
      );
    case 'sortie':
      return say('info', `${body.sortie.stage}. ${body.sortie.reason}`.trim());
    case 'ending':
      return log.info(
        { campaign, actor, seq },
        `${campaign} is ${body.ending.finished ? 'finished' : 'reopened'}.`,
      );
    case 'command':
      return say('info', `command ${body.command.id} (${body.command.type}) proposed.`, body.command.id);
    case 'stage': {
      const { command, stage, reason } = body.stage;
      const level = ['rejected', 'failed', 'expired'].includes(stage) ? 'warn' : 'info';
      return say(level, `command ${command} ${stage}. ${reason}`, command);
    }
    case 'refit': {
      const { field, stage, reason } = body.refit;
      if (stage === 'failed') log.warn({ campaign, actor, seq }, `${field}: ${reason}`);
      return;
    }
    default:
  }
}

/** Logs a service's own part in a command, under the id by which control logs the rest. */
export function traceCommand(log: Log, { campaign, vehicle, body }: Event): void {
  if (body?.$case !== 'command' && body?.$case !== 'stage') return;
  const [command, stage] =
    body.$case === 'stage' ? [body.stage.command, body.stage.stage] : [body.command.id, 'proposed'];
  log.info({ campaign, vehicle, command, stage }, `${vehicle}: command ${command} ${stage}.`);
}
