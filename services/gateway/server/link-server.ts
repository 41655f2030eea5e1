import type { AddressInfo } from 'node:net';
import { messageOf } from '#lib/core/input-error';
import { hostAndPort } from '#lib/links/network';
import { createHttpServer, type HttpServer } from '#runtime/network/http-server';
import type { Log } from '#runtime/service/log';
import type { Endpoint } from '#runtime/network/rpc/rpc-server';
import { listenError } from '#runtime/system/ports';
import { Trouble } from '#runtime/service/trouble';

const BODY_LIMIT = 4 * 1024 * 1024;
const RETRY = 5000;

/** The gateway's HTTP port. It is apart from control's, so that it works while the database is down. */
export class LinkServer {
  readonly app: HttpServer;
  private readonly trouble: Trouble;
  private listening: Promise<string | undefined> | undefined;
  /** Empty until it listens. */
  url = '';
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly log: Log,
  ) {
    this.trouble = new Trouble(log, 'Platforms and satellite messages cannot reach the gateway');
    this.app = createHttpServer(log, BODY_LIMIT, { tls: endpoint.tls });
  }

  /** No port is opened until a link needs one. Resolves to the URL, or to undefined while the port is taken. */
  open(): Promise<string | undefined> {
    return (this.listening ??= this.listen());
  }

  whyClosed(): string | undefined {
    return this.trouble.isOngoing ? 'The link port cannot be opened.' : undefined;
  }

  async close(): Promise<void> {
    await this.listening;
    clearTimeout(this.retry);
    await this.app.close();
  }

  private async listen(): Promise<string | undefined> {
    const { host, port, tls } = this.endpoint;
    try {
      await this.app.listen({ host, port });
    } catch (error) {
      this.trouble.report(messageOf(listenError(error, host, port, 'HALOCLINE_LINK_PORT')));
      this.retry = setTimeout(() => void (this.listening = this.listen()), RETRY);
      return undefined;
    }
    this.url = `http${tls ? 's' : ''}://${hostAndPort(host, (this.app.server.address() as AddressInfo).port)}`;
    this.trouble.clear();
    this.log.info(`Vehicles report to ${this.url}/links/v1.`);
    return this.url;
  }
}
