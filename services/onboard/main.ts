import { setTimeout as sleep } from 'node:timers/promises';
import type { Campaign } from '#lib/campaign/campaign';
import { fieldNamesOf } from '#lib/campaign/steered-fields';
import { narrate } from '#runtime/service/narrate';
import { messageOf } from '#lib/core/input-error';
import { LogSummary } from '#lib/links/onboard/log-summary';
import { type AgentHost, OnboardAgent } from '#lib/links/onboard/onboard-agent';
import type { Event } from '#proto/events';
import { SteadyClock } from '#runtime/service/clock';
import { digestOf, modelsDigest } from '#runtime/journal/settings-digest';
import type { Log } from '#runtime/service/log';
import { sockets } from '#runtime/system/sockets';
import { tune } from '#runtime/system/tuning/tune';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { Trouble } from '#runtime/service/trouble';
import { AgentStore } from './agent-store.js';
import type { CallShore } from './call-shore.js';
import { EventLog } from './event-log.js';

export interface AgentOptions {
  /** Used until the shore has sent its own. */
  campaign: Campaign;
  vehicle: string;
  dune: { host: string; port: number };
  directory: string;
  callShore: CallShore | undefined;
  log: Log;
}

/** Milliseconds. */
const STEP_INTERVAL = 200;
const CALL_INTERVAL = 1000;
/** Bytes of the log in one call: a few seconds of a poor connection. */
const UPLOAD_SIZE = 100_000;

/** Runs the agent, with its disk, its socket to the vehicle and its calls to the shore. */
export function startAgent(options: AgentOptions): Promise<Closable> {
  return Teardown.guard(async (teardown) => {
    const { vehicle, dune, directory, callShore, log } = options;
    const store = await AgentStore.open(directory);
    const { memory } = store;
    const events = teardown.add(
      await EventLog.open(directory, (bytes) =>
        log.warn(`Cut ${bytes} unfinished bytes off the end of the log.`),
      ),
    );
    const append = (added: Event[]): Promise<void> => (
      added.forEach((event) => narrate(log, event)),
      events.append(added)
    );
    // A vehicle's computer often has its clock set by GPS, under way.
    const clock = new SteadyClock();
    let campaign = (await store.campaign()) ?? options.campaign;
    const { simulated } = options.campaign;
    const stop = new AbortController();
    const host: AgentHost = {
      now: clock.now,
      network: sockets,
      append,
      remember: store.remember,
      tune: (task) => tune(task, stop.signal),
    };
    const agent = new OnboardAgent({ ...campaign, simulated }, vehicle, dune, memory, host);
    for await (const event of events.replay()) {
      clock.reach(event.receivedAt);
      agent.replay(event);
    }
    let adopted: Campaign | undefined;
    const loop = async (
      what: string,
      turn: () => Promise<number>,
      pauseAfterFailure: number,
    ): Promise<void> => {
      const trouble = new Trouble(log, what);
      while (!stop.signal.aborted) {
        const pause = await turn().then(
          (wait) => (trouble.clear(), wait),
          (error: unknown) => (stop.signal.aborted || trouble.report(messageOf(error)), pauseAfterFailure),
        );
        await sleep(pause, undefined, stop).catch(() => undefined);
      }
    };

    const steer = async (): Promise<number> => {
      if (adopted) {
        const isSameModel = modelOf(adopted, vehicle) === modelOf(campaign, vehicle);
        await agent.redefine({ ...adopted, simulated }, isSameModel ? undefined : events.replay());
        [campaign, adopted] = [adopted, undefined];
        log.info("Now using the shore's settings.");
      }
      await agent.step();
      return STEP_INTERVAL;
    };
    const pruning = new Trouble(log, 'Cannot prune the log');
    const prune = (): Promise<void> =>
      events
        .prune(memory.uploaded, () => new LogSummary({ ...campaign, simulated }, vehicle))
        .then(
          () => pruning.clear(),
          (error: unknown) => pruning.report(messageOf(error)),
        );
    const call = async (shore: CallShore): Promise<number> => {
      // The log may be being read.
      if (adopted) return STEP_INTERVAL;
      const upload: Event[] = [];
      let end = memory.uploaded;
      for await (const record of events.read(end)) {
        upload.push(...record.events.filter((event) => agent.isForShore(event)));
        if ((end = record.end) - memory.uploaded >= UPLOAD_SIZE) break;
      }
      const response = await shore(
        { ...agent.report(), log: memory.log, events: upload, definitionSeq: store.definitionSeq },
        stop.signal,
      );
      const isBehind = end - memory.uploaded >= UPLOAD_SIZE;
      memory.uploaded = end;
      await agent.obey(response, upload);
      await prune();
      if (response.settings) adopted = await store.adopt(response.settings);
      return isBehind ? 0 : CALL_INTERVAL;
    };

    const loops = [
      loop('Cannot steer', steer, STEP_INTERVAL),
      callShore && loop('Cannot reach the shore', () => call(callShore), CALL_INTERVAL),
    ];
    teardown.add({
      async close() {
        stop.abort();
        for (const running of loops) await running;
        await agent.close();
      },
    });
    return {};
  });
}

/** All that the model on board depends on. */
function modelOf(campaign: Campaign, vehicle: string): string {
  const { vehicles, quality } = campaign.settings;
  const strategy = vehicles.find(({ name }) => name === vehicle)?.strategy;
  const fields = strategy && fieldNamesOf(strategy, '');
  return digestOf(campaign, [modelsDigest({ ...campaign, simulated: false }), quality, fields]);
}
