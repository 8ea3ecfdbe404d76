import type { TaskOptions } from '@crikit/core';
import { explain, toSentence } from '../logic/wording.js';
import type { OperationName, Reply, Request } from '../protocol.js';
import { handlers } from './operations.js';

const PROGRESS_MILLISECONDS = 50;
const running = new Map<number, AbortController>();

function send(reply: Reply, transfer: Transferable[] = []): void {
  self.postMessage(reply, { transfer });
}

function createTask(id: number, signal: AbortSignal): TaskOptions {
  let lastReport = 0;
  return {
    signal,
    onNote: (note) => send({ id, kind: 'note', text: toSentence(note) }),
    onWarning: (warning) => send({ id, kind: 'warning', text: explain(warning) }),
    onProgress(fraction) {
      if (Date.now() - lastReport < PROGRESS_MILLISECONDS) return;
      lastReport = Date.now();
      send({ id, kind: 'progress', fraction });
    },
  };
}

async function run(id: number, operation: OperationName, args: unknown[]): Promise<void> {
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const handler = handlers[operation] as (task: TaskOptions, ...args: unknown[]) => unknown;
    const result = await handler(createTask(id, controller.signal), ...args);
    const transfer = operation === 'readPicture' && result ? [result as ImageBitmap] : [];
    send({ id, kind: 'done', result }, transfer);
  } catch (error) {
    send(controller.signal.aborted ? { id, kind: 'cancelled' } : { id, kind: 'failed', text: explain(error) });
  } finally {
    running.delete(id);
  }
}

export function receive(request: Request): void {
  if (request.kind === 'cancel') running.get(request.id)?.abort();
  else void run(request.id, request.operation, request.args);
}
