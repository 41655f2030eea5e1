import type { MavMessage, MavType } from '#lib/protocols/mavlink/message';

/** Something to say, again and again until it is answered. */
export interface Question<Answer = unknown> {
  say?: MavMessage;
  /** Undefined for a message that is no answer. */
  answer(message: MavMessage, now: number): Answer | undefined;
  /** For what must not be said twice in vain: it is repeated only when a report of this type shows that it was lost. */
  repeatOn?: MavType;
}

/** A series of questions, written as straight-line code. */
export type Exchange<Result> = Generator<Question, Result, unknown>;

export function* ask<Answer>(question: Question<Answer>): Exchange<Answer> {
  return (yield question) as Answer;
}

/** The time of the next message, or of the first that comes after `time`. */
export function waitUntil(time = -Infinity): Exchange<number> {
  return ask({ answer: (_, now) => (now >= time ? now : undefined) });
}

/** Seconds before a question is repeated. They grow, for a slow link. */
const PATIENCE = { least: 0.5, most: 2, growth: 1.3 };

/** Carries an exchange through over a link that loses and repeats. */
export class Errand<Result> {
  private question: Question | undefined;
  private saidAt = 0;
  private patience = 0;

  constructor(
    private readonly exchange: Exchange<Result>,
    private readonly send: (message: MavMessage, now: number) => void,
    private readonly onEnd: (result: Result, now: number) => void,
    now: number,
  ) {
    this.proceed(undefined, now);
  }

  hear(message: MavMessage, now: number): void {
    const answer = this.question?.answer(message, now);
    if (answer !== undefined) this.proceed(answer, now);
    else if (this.question?.repeatOn === message.type) this.repeat(now);
  }

  tick(now: number): void {
    if (!this.question?.repeatOn) this.repeat(now);
  }

  private repeat(now: number): void {
    if (!this.question?.say || Math.abs(now - this.saidAt) < this.patience) return;
    [this.saidAt, this.patience] = [now, Math.min(PATIENCE.most, PATIENCE.growth * this.patience)];
    this.send(this.question.say, now);
  }

  private proceed(answer: unknown, now: number): void {
    const step = this.exchange.next(answer);
    this.question = step.done ? undefined : step.value;
    [this.saidAt, this.patience] = [now, PATIENCE.least];
    if (step.done) this.onEnd(step.value, now);
    else if (step.value.say) this.send(step.value.say, now);
  }
}
