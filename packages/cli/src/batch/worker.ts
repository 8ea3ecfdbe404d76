// A worker thread, and what it can be asked to do.
import { parentPort } from 'node:worker_threads';
import { runOffloadedWork } from 'crikit';
import { decodeHcaPiece } from 'crikit/internal';
import { runJobs } from './jobs.js';

const FUNCTIONS = { decodeHcaPiece, runJobs, runOffloadedWork };

export type Functions = typeof FUNCTIONS;

export interface Request {
  name: keyof Functions;
  argument: unknown;
}

// Requests are answered one at a time and in order. What one throws ends the thread, which the pool reports.
let last: Promise<unknown> = Promise.resolve();
parentPort?.on('message', ({ name, argument }: Request) => {
  const run = FUNCTIONS[name] as (argument: unknown) => Promise<unknown>;
  last = last.then(async () => parentPort?.postMessage(await run(argument)));
});
