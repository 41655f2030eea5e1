import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LocalBus } from '#runtime/journal/bus/local-bus';
import { decodeEvent } from '#runtime/journal/decode-event';
import type { LogSettings } from '#runtime/service/log';
import type { ServiceContext } from '#runtime/service/service-context';
import { Teardown } from '#runtime/service/teardown';
import { Workshop } from '#runtime/work/workshop';
import { whenClosed } from '#services/control/archive/exports/send-file';
import type { ControlOptions } from '#services/control/options';
import { reportCommit } from '#services/control/store/journal/report-commit';

/** Seconds. HTTP clients commonly give up after 300. */
const LONGEST = 120;

/** What an office's thread needs to be a replica of control. */
export interface OfficeSettings extends Pick<
  ControlOptions,
  'env' | 'databaseUrl' | 'isAlone' | 'simulateNew' | 'simulator'
> {
  serviceToken: string;
  /** The local bus on which it announces. */
  busName: string;
  logging: LogSettings;
}

export interface Letter {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: Uint8Array | undefined;
  modelAddress: string;
}

export interface Reply {
  status: number;
  headers: Record<string, string | string[] | number | undefined>;
  body: Uint8Array;
}

/**
 * Answers heavy requests on other threads. Each is a replica of control with the same routes, so nothing about a route
 * changes when it is answered there, and the campaign's row lock orders its writes with ours.
 */
export class Office {
  private constructor(
    private readonly workshop: Workshop,
    private readonly context: ServiceContext,
  ) {}

  static async open(context: ServiceContext, options: ControlOptions, teardown: Teardown): Promise<Office> {
    const { bus, log, serviceToken } = context;
    const { env, databaseUrl, isAlone, simulateNew, simulator } = options;
    const busName = `office-${randomUUID()}`;
    await teardown.add(new LocalBus(busName)).listen((announcement) => {
      bus.announce(announcement);
      reportCommit(log, announcement.events.map(decodeEvent));
    });
    const logging = {
      level: env.HALOCLINE_LOG_LEVEL,
      format: isAlone ? ('text' as const) : ('json' as const),
    };
    const settings: OfficeSettings = {
      env,
      databaseUrl,
      isAlone,
      simulateNew,
      simulator,
      serviceToken,
      busName,
      logging,
    };
    return new Office(
      teardown.add(new Workshop(new URL('./office-thread.js', import.meta.url), settings)),
      context,
    );
  }

  async answer(
    request: FastifyRequest,
    body: Uint8Array | undefined,
    reply: FastifyReply,
  ): Promise<FastifyReply> {
    const { method, url, headers, actor } = request;
    const { campaign } = request.params as { campaign?: string };
    const { modelAddress: usual, modelAddressOf } = this.context;
    const abandoned = whenClosed(reply);
    const isRead = method === 'GET' || method === 'HEAD';
    // Only such a route asks the model, and its campaign is known to exist.
    const modelAddress =
      campaign && modelAddressOf && request.routeOptions.config.heavy === 'if large'
        ? await modelAddressOf(campaign)
        : usual;
    const letter: Letter = { method, url, headers, body, modelAddress };
    const owner = `${campaign ?? `by ${actor}`}/${isRead ? 'read' : 'write'}`;
    const answer = (await this.workshop.run({ owner, seconds: LONGEST, abandoned }, (ask) =>
      ask(letter),
    )) as Reply;
    const { buffer, byteOffset, length } = answer.body;
    return reply
      .code(answer.status)
      .headers(answer.headers)
      .send(Buffer.from(buffer, byteOffset, length));
  }
}
