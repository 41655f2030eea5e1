import type { EntryView } from '#lib/api/room-views';
import { isoTime } from '#lib/api/views';
import type { Event } from '#proto/events';

export function toEntryView(event: Event): EntryView {
  const { seq, actor, vehicle } = event;
  // A sortie is dated by its vehicle's readings.
  const time = event.body?.$case === 'sortie' ? event.receivedAt : event.time;
  return { seq, time: isoTime(time), actor, vehicle: vehicle || null, text: describe(event) };
}

/** Whether it is something that a person did, and not what control did as a result. */
export function isAction({ actor, body }: Event): boolean {
  if (body?.$case === 'stage' && body.stage.stage === 'superseded') return false;
  return actor !== 'control';
}

function describe({ body }: Event): string {
  switch (body?.$case) {
    case 'log':
      return body.log.text;
    case 'definition':
      return body.definition.summary || "Set the campaign's settings.";
    case 'command':
      return `Ordered ${body.command.type}, as command ${body.command.id}. ${body.command.reason}`.trim();
    case 'stage':
      return `Command ${body.stage.command} ${body.stage.stage}. ${body.stage.reason}`;
    case 'control':
      return `Control is ${body.control.mode}. ${body.control.reason}`;
    case 'ending':
      return `${body.ending.finished ? 'Finished' : 'Reopened'} the campaign. ${body.ending.reason}`.trim();
    case 'hold':
      return `${body.hold.held ? 'Took hold of' : 'Let go of'} the vehicle. ${body.hold.reason}`;
    case 'sortie':
      return `${body.sortie.stage === 'launched' ? 'Launched' : 'Recovered'}. ${body.sortie.reason}`.trim();
    case 'check': {
      const doubts = body.check.items.filter(({ outcome }) => outcome !== 'pass');
      return `Checked before launch: ${doubts.map(({ name, outcome }) => `${name} ${outcome}s`).join(', ') || 'all pass'}.`;
    }
    case 'pilot':
      return body.pilot.reason;
    case 'token':
      return body.token.sha256 ? 'Made a new vehicle token.' : 'Revoked the vehicle token.';
    case 'rejection':
      return `${body.rejection.lifted ? 'Restored' : 'Rejected'} readings of ${body.rejection.platform}. ${body.rejection.reason}`.trim();
    case 'parameters':
      return `Set the parameters of ${body.parameters.field}.`;
    case 'refit':
      return `Refit ${body.refit.id} of ${body.refit.field} is ${body.refit.stage}.`;
    case 'trackCorrection':
      return `Corrected ${body.trackCorrection.dives.length} dives of ${body.trackCorrection.platform}.`;
    case 'alarm':
      return `Acknowledged: ${body.alarm.message}`;
    case 'webhook':
      return body.webhook.origin
        ? `Alarms are posted to ${body.webhook.origin}.`
        : 'Removed the alarm webhook.';
    default:
      return `Recorded an event of the kind ${body?.$case ?? 'unknown'}.`;
  }
}
