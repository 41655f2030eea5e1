import { expect, it } from 'vitest';
import { Command } from '#proto/events';
import { fjord, open } from '#test/campaigns';
import { CommandDesk } from './command-desk.js';
import { newEvent } from '../events.js';
import { Fleet } from '../fleet.js';
import { Ledger } from '../ledger.js';

it.each([
  ['sent', 'done'],
  ['done', 'sent'],
])('ends an abort that was released as it went, on hearing %s and then %s', async (...stages) => {
  const ledger = new Ledger(new Fleet(await open(fjord())), 1000);
  const desk = new CommandDesk(ledger);
  const abort = desk.order('auv-1', Command.create({ id: 'a', type: 'abort' }), 'kari');
  desk.release('auv-1', 'kari');
  expect(abort.stage).toBe('cancelled');

  const source = { campaign: 'fjord', vehicle: 'auv-1', actor: 'gateway' };
  for (const stage of stages)
    desk.admit(newEvent(source, stage, 1001, { $case: 'stage', stage: { command: 'a', stage, reason: '' } }));
  expect(abort.stage).toBe('done');
  expect(ledger.fleet.members.get('auv-1').state.open).toEqual([]);
});
