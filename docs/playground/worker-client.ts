import type { OperationName, Operations, Reply, Request } from './protocol.js';

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
  onMessage?: (kind: 'note' | 'warning', text: string) => void;
}

interface PendingCall extends CallOptions {
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

/** Calls the worker's operations as if they were local functions. */
export class WorkerClient {
  readonly #worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
  readonly #pending = new Map<number, PendingCall>();
  #lastId = 0;
  #failure: Error | null = null;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(data);
    this.#worker.onerror = () => {
      this.#failure = new Error('The part of this page that reads files has stopped. Reload the page.');
      for (const call of this.#pending.values()) call.reject(this.#failure);
      this.#pending.clear();
    };
  }

  /** A cancelled call still waits for the worker, so that an edit that did finish is never taken for undone. */
  async call<Name extends OperationName>(
    operation: Name,
    args: Parameters<Operations[Name]>,
    options: CallOptions = {},
  ): Promise<ReturnType<Operations[Name]>> {
    options.signal?.throwIfAborted();
    if (this.#failure) throw this.#failure;
    const id = ++this.#lastId;
    const cancel = (): void => this.#send({ kind: 'cancel', id });
    options.signal?.addEventListener('abort', cancel);
    try {
      const result = await new Promise((resolve, reject) => {
        this.#pending.set(id, { ...options, resolve, reject });
        this.#send({ kind: 'call', id, operation, args });
      });
      return result as ReturnType<Operations[Name]>;
    } finally {
      this.#pending.delete(id);
      options.signal?.removeEventListener('abort', cancel);
    }
  }

  #send(request: Request): void {
    this.#worker.postMessage(request);
  }

  #receive(reply: Reply): void {
    const call = this.#pending.get(reply.id);
    if (!call) return;
    if (reply.kind === 'done') call.resolve(reply.result);
    else if (reply.kind === 'cancelled') call.reject(call.signal?.reason);
    else if (reply.kind === 'failed') call.reject(new Error(reply.text));
    else if (reply.kind === 'progress') call.onProgress?.(reply.fraction);
    else call.onMessage?.(reply.kind, reply.text);
  }
}
