import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { messageOf } from '#lib/core/input-error';
import { PluginError, type PluginProcess } from '#lib/planning/plugins/installed';

export interface Program {
  command: string[];
  /** Goes before each line that it prints. */
  label: string;
}

/**
 * Runs the command beside a shell that waits for descriptor 4 to close, and then kills their process group. So a
 * plug-in ends when we do, with whatever it has started, even if we were killed and it is in an endless loop.
 */
const TETHER = '(read _ <&4; kill -s KILL -- -$$) >/dev/null 2>&1 3>&- & exec "$@" 4<&-';
/** The shell's, for a command that it cannot find. */
const NOT_FOUND = 127;
const MAX_MESSAGE = 8 * 1024 * 1024;
/** Characters, of what it prints in one call and of a cause. */
const MAX_PRINTED = 20_000;
const MAX_CAUSE = 400;
/** Tokens and passwords, which are none of a plug-in's business. */
const PRIVATE = /^(HALOCLINE_|DATABASE_URL$|NATS_URL$|PG[A-Z])/;

interface Message {
  question?: unknown;
  result?: unknown;
  failure?: unknown;
}

/** One run of a plug-in's program, which takes one call at a time. */
export class PluginChild implements PluginProcess {
  /** Why it has ended, if it has. */
  ending: PluginError | undefined;
  private readonly child: ChildProcess;
  private readonly channel: Socket;
  private caller: { take: (message: Message) => void; reject: (error: Error) => void } | undefined;
  private unread = '';
  private printed = 0;
  private lastComplaint = '';

  constructor(private readonly program: Program) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !PRIVATE.test(name)));
    const child = (this.child = spawn('/bin/sh', ['-c', TETHER, 'sh', ...program.command], {
      // Its own group, which Ctrl-C does not reach either: that would look like a failure.
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
      // Python's sets are otherwise in a new order in each run.
      env: { ...env, PYTHONHASHSEED: '0' },
    }));
    const [stdout, stderr, channel, tether] = child.stdio.slice(1) as Socket[];
    this.channel = channel;
    for (const pipe of [stdout, stderr, channel, tether])
      pipe
        .setEncoding('utf8')
        .on('error', () => undefined)
        .unref();
    channel.on('data', (text: string) => this.read(text));
    stdout.on('data', (text: string) => this.print(text));
    stderr.on('data', (text: string) => {
      this.print(text);
      this.lastComplaint =
        text.split('\n').findLast((line) => /error|not found/i.test(line)) ?? this.lastComplaint;
    });
    child.on('error', (error) => this.end(`could not be started: ${error.message}`));
    // Its pipes close, with its last words in them, once all that it started has gone too.
    child.on('exit', () => tether.destroy());
    child.on('close', (code, signal) => {
      if (code === NOT_FOUND)
        return this.end(`needs ${program.command[0]}. Install it, or set HALOCLINE_PYTHON.`);
      const words = this.lastComplaint && `, after "${this.lastComplaint.trim()}"`;
      this.end(`${signal ? `was killed by ${signal}` : `exited with code ${code ?? 0}`}${words}.`);
    });
    child.unref();
  }

  async call(
    request: object,
    seconds: number,
    answer: (question: unknown) => Promise<unknown>,
  ): Promise<unknown> {
    if (this.ending) throw this.ending;
    const timer = setTimeout(() => this.end(`did not answer within ${seconds} s.`), 1000 * seconds);
    [this.printed, this.lastComplaint] = [0, ''];
    try {
      for (let message = await this.exchange(request); ;) {
        if (typeof message.failure === 'string') throw this.end(`threw ${message.failure}`);
        if (!message.question) return message.result;
        const askedAt = performance.now();
        const reply = await answer(message.question).then(
          (given) => ({ answer: given }),
          (error: unknown) => ({ refusal: messageOf(error) }),
        );
        // A model that is catching up is not the plug-in's fault.
        if (this.hasEnded() && performance.now() - askedAt > 500 * seconds)
          throw new Error(`The model took more than half of the ${seconds} s that a plug-in has.`);
        message = await this.exchange(reply);
      }
    } finally {
      clearTimeout(timer);
    }
  }

  stop(): void {
    this.end('was stopped.');
  }

  private hasEnded(): boolean {
    return this.ending !== undefined;
  }

  private exchange(message: object): Promise<Message> {
    return new Promise((take, reject) => {
      if (this.ending) return reject(this.ending);
      this.caller = { take, reject };
      this.channel.write(`${JSON.stringify(message)}\n`);
    });
  }

  private read(text: string): void {
    this.unread += text;
    if (this.unread.length > MAX_MESSAGE) return void this.end(`sent over ${MAX_MESSAGE >> 20} MB at once.`);
    if (!text.includes('\n')) return;
    const { caller } = this;
    const [line] = this.unread.split('\n');
    this.unread = '';
    try {
      const message = { ...(JSON.parse(line) as Message) };
      this.caller = undefined;
      if (caller) caller.take(message);
      else this.end('spoke out of turn.');
    } catch {
      this.end('sent what is not JSON.');
    }
  }

  /** To stderr, since stdout holds a command's results. */
  private print(text: string): void {
    if (this.printed > MAX_PRINTED) return;
    const lines = text
      .slice(0, MAX_PRINTED - this.printed)
      .split('\n')
      .filter(Boolean);
    if ((this.printed += text.length) > MAX_PRINTED)
      lines.push('(The rest of what it prints in this call is left out.)');
    process.stderr.write(lines.map((line) => `${this.program.label}: ${line}\n`).join(''));
  }

  private end(cause: string): PluginError {
    // A cause is journalled, and shown on one line.
    const line = cause.replace(/[\s\p{Cc}]+/gu, ' ');
    const shown = line.length > MAX_CAUSE ? `${line.slice(0, MAX_CAUSE - 80)}…${line.slice(-80)}` : line;
    this.ending ??= new PluginError(shown.replace(/\p{Cs}/gu, '').replace(/(?<!\.)$/, '.'));
    this.child.kill('SIGKILL');
    this.channel.destroy();
    this.caller?.reject(this.ending);
    return this.ending;
  }
}
