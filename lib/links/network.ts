export interface Address {
  transport: 'tcp' | 'udp';
  host: string;
  port: number;
  /** UDP only. Default: any free port. */
  listenPort?: number;
}

export interface Wire {
  /** A datagram may go to another port of the same host. */
  send(bytes: Uint8Array, port?: number): void;
  /** Discards whatever has not been delivered. No event follows. */
  close(): void;
}

export interface WireEvents {
  /** Our own end, as the far one sees it if there is no NAT between. */
  opened(local: { host: string; port: number }): void;
  /** A datagram comes with the port that it was sent from. */
  received(bytes: Uint8Array, port?: number): void;
  closed(cause: string): void;
}

/** Real sockets in a service, and faulty ones in a seeded test. Events come only after it has returned. */
export type Network = (address: Address, events: WireEvents) => Wire;

export interface FileEntry {
  name: string;
  size: number;
  isFolder: boolean;
}

/** A vehicle's files, which can only be read. It connects at the first call, and takes one call at a time. */
export interface FileServer {
  list(path: string): Promise<FileEntry[]>;
  /** Rejects if the file did not come to its end. */
  read(path: string, offset: number, take: (bytes: Uint8Array) => void): Promise<void>;
  /** A call that is under way rejects. */
  close(): void;
}

export type OpenFiles = (host: string, port: number) => FileServer;

export function hostAndPort(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
