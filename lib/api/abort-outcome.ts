/** How far an abort that was given to a gateway has got with one vehicle. */
export interface AbortOutcome {
  vehicle: string;
  stage: 'done' | 'sent' | 'queued' | 'failed';
  detail: string;
}
