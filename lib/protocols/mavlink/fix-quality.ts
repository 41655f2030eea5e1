import type { MavMessage } from './message.js';

/** GPS_RAW_INT.fix_type. */
const FIX = { noReceiver: 0, threeD: 3 };
/** Millimetres of a receiver's own estimate of its error. */
const WORST_ACCURACY = 10_000;
/** Bits of EKF_STATUS_REPORT.flags. */
const EKF = { hasPosition: 16, isGlitching: 32_768 };

/** Whether a boat's position can be believed. With no fix it goes on giving one, by dead reckoning, which soon drifts. */
export class FixQuality {
  private readonly receivers = new Map<string, 'good' | 'poor' | 'absent'>();
  private filter: number | undefined;

  /** A boat that has said nothing of its fix is believed, and so is one that navigates by other means. */
  get isGood(): boolean {
    const { filter } = this;
    const receivers = [...this.receivers.values()];
    if (filter !== undefined && filter & EKF.isGlitching) return false;
    if (receivers.length === 0 || receivers.includes('good')) return true;
    return !receivers.includes('poor') && filter !== undefined && (filter & EKF.hasPosition) !== 0;
  }

  accept({ type, fields }: MavMessage): void {
    if (type === 'EKF_STATUS_REPORT') this.filter = fields.flags;
    if (type !== 'GPS_RAW_INT' && type !== 'GPS2_RAW') return;
    const isGood = fields.fix_type >= FIX.threeD && fields.h_acc <= WORST_ACCURACY;
    // One that has come unplugged is not one that was never fitted.
    const isAbsent =
      fields.fix_type === FIX.noReceiver && (this.receivers.get(type) ?? 'absent') === 'absent';
    this.receivers.set(type, isGood ? 'good' : isAbsent ? 'absent' : 'poor');
  }
}
