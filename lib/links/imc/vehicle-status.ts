import type { Status } from '#proto/events';
import { progressOf } from './command-message.js';
import { MEDIUM, OPERATING_MODES, PLAN_STATE } from '#lib/protocols/imc/constants';
import type { Message } from '#lib/protocols/imc/message';

/** Why DUNE would fail any plan in this mode. */
export function hindranceOf(mode: string | undefined): string | undefined {
  if (mode === 'booting') return 'the vehicle is booting';
  return mode === 'error' ? 'the vehicle reports an error' : undefined;
}

/** What an IMC message says of the vehicle's state, which for most is nothing. */
export function statusIn({ type, fields }: Message): Status {
  switch (type) {
    case 'VehicleState': {
      const mode = OPERATING_MODES.at(fields.op_mode);
      // last_error stays set after the vehicle has recovered.
      return { mode, error: mode === 'error' ? fields.last_error : '' };
    }
    case 'PlanControlState':
      if (fields.state === PLAN_STATE.initializing) return {};
      return fields.state === PLAN_STATE.executing
        ? progressOf(fields.plan_id, fields.man_id)
        : { command: '' };
    case 'VehicleMedium':
      return { submerged: fields.medium === MEDIUM.underwater };
    case 'FuelLevel':
      return fields.value >= 0 && fields.value <= 100 ? { battery: Math.round(fields.value) } : {};
    default:
      return {};
  }
}
