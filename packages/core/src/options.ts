import type { CrikitError } from './errors.js';
import type { Hint } from './hints.js';

/** How a function tells of things that do not stop it. Libraries never print. */
export interface ReportOptions {
  /** Called for damage that was worked around, and for a result that may not be what the user wants. */
  onWarning?: (warning: CrikitError) => void;
  /** Called for a choice that was made for the user, such as a new sample rate, and at times with how to choose otherwise. */
  onNote?: (note: string, hint?: Hint) => void;
}

/** The options of work that may take long. */
export interface TaskOptions extends ReportOptions {
  /** Cancels the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** How hard an encoder searches. */
export type Effort = 'fast' | 'normal' | 'best';

// A turn by timer costs milliseconds, so it has to be rare. Node has a way that costs next to nothing.
const [nextTurn, TURN_MILLISECONDS]: [(callback: () => void) => unknown, number] =
  'setImmediate' in globalThis ? [setImmediate, 2] : [setTimeout, 50];
let lastTurn = 0;

/** Lets the event loop turn, so that signals and other threads' messages arrive. */
export const letEventsIn = (): Promise<void> => new Promise((resolve) => nextTurn(resolve));

/**
 * Call between steps of long work. It reports progress and throws if the work was cancelled. Now and then it lets the
 * event loop turn, without which no cancellation could arrive.
 * @internal
 */
export async function checkpoint(options: TaskOptions, fraction: number): Promise<void> {
  options.onProgress?.(Math.min(fraction, 1));
  if (!options.signal) return;
  if (Date.now() - lastTurn > TURN_MILLISECONDS) {
    await letEventsIn();
    lastTurn = Date.now();
  }
  options.signal.throwIfAborted();
}
