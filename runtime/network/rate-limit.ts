import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { InputError } from '#lib/core/input-error';

export class TooOften extends InputError {
  constructor(
    what: string,
    /** Until the next try is allowed. */
    readonly seconds: number,
  ) {
    super(`${what} Try again in ${seconds} s.`);
  }
}

/** Allows each key so many tries in a period. The count is this process's own. */
export class RateLimit {
  private readonly limiter: RateLimiterMemory;

  constructor(
    tries: number,
    seconds: number,
    private readonly refusal: string,
  ) {
    this.limiter = new RateLimiterMemory({ points: tries, duration: seconds });
  }

  /** HALOCLINE_RATE_LIMIT, for each caller. */
  static ofRequests(limit: number): RateLimit {
    return new RateLimit(limit, 10, `The limit is ${limit} requests in 10 s (HALOCLINE_RATE_LIMIT).`);
  }

  async spend(key: string): Promise<void> {
    try {
      await this.limiter.consume(key);
    } catch (error) {
      if (!(error instanceof RateLimiterRes)) throw error;
      throw new TooOften(this.refusal, Math.ceil(error.msBeforeNext / 1000));
    }
  }

  /** Gives a try back. */
  async refund(key: string): Promise<void> {
    await this.limiter.reward(key);
  }
}
