import type { FeedEvents } from '#lib/api/feed';
import { framesOf, type Message, type Viewer } from './viewer.js';

/** Those who watch one campaign. What is emitted in one go is encoded once, and reaches each of them in one write. */
export class Audience {
  readonly viewers = new Set<Viewer>();
  private readonly burst: Message[] = [];

  /** A message with a `subject` makes earlier ones of that subject needless. */
  emit<Name extends keyof FeedEvents>(
    name: Name,
    body: Parameters<FeedEvents[Name]>[0],
    subject?: string,
  ): void {
    // An event of the main namespace, in socket.io's protocol.
    const text = `2${JSON.stringify([name, body])}`;
    if (this.burst.push({ text, subject }) === 1) queueMicrotask(() => this.send());
  }

  private send(): void {
    const messages = this.burst.splice(0);
    const frames = framesOf(messages);
    for (const viewer of this.viewers) viewer.send(messages, frames);
  }
}
