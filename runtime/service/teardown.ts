export interface Closable {
  close(): Promise<void> | void;
}

/** Closes what was started, last first. */
export class Teardown implements Closable {
  private readonly parts: Closable[] = [];

  /** Runs `start`, and closes whatever it had added if it fails. */
  static async guard<T>(start: (teardown: Teardown) => Promise<T>): Promise<T & Closable> {
    const teardown = new Teardown();
    try {
      return { ...(await start(teardown)), close: () => teardown.close() };
    } catch (error) {
      await teardown.close();
      throw error;
    }
  }

  add<Part extends Closable>(part: Part): Part {
    this.parts.push(part);
    return part;
  }

  every(milliseconds: number, action: () => void): void {
    const timer = setInterval(action, milliseconds);
    this.add({ close: () => clearInterval(timer) });
  }

  /** One part's failure does not leave the others running. */
  async close(): Promise<void> {
    const part = this.parts.pop();
    if (!part) return;
    try {
      await part.close();
    } finally {
      await this.close();
    }
  }
}
