import { computed, type ComputedRef, reactive, type Ref, ref } from 'vue';
import { explain } from '../logic/wording.js';
import type { Message, OperationName, Operations } from '../protocol.js';
import { WorkerClient } from '../worker-client.js';

const MAX_MESSAGES = 50;

export interface Job {
  id: number;
  label: string;
  /** Null until the work has reported any progress. */
  fraction: number | null;
  cancel: () => void;
}

export type Call = <Name extends OperationName>(
  operation: Name,
  ...args: Parameters<Operations[Name]>
) => Promise<ReturnType<Operations[Name]>>;

type Work = (call: Call) => Promise<void>;

export interface Tasks {
  jobs: readonly Job[];
  messages: Ref<Message[]>;
  /** Whether an action is under way. */
  isBusy: ComputedRef<boolean>;
  /** For reads that are too short to need progress. */
  call: Call;
  /** Does what the user asked for, with progress and a way to cancel. Each waits for the last, since edits build on one another. */
  act: (label: string, work: Work) => Promise<void>;
  /** Like `act`, for work that the page starts by itself. `signal` ends it silently. */
  load: (label: string, work: Work, signal?: AbortSignal) => Promise<void>;
  tell: (kind: Message['kind'], text: string) => void;
  report: (error: unknown) => void;
}

export function useTasks(): Tasks {
  const client = new WorkerClient();
  const jobs = reactive<Job[]>([]);
  const messages = ref<Message[]>([]);
  const actionCount = ref(0);
  let lastId = 0;
  let lastAction = Promise.resolve();

  function tell(kind: Message['kind'], text: string): void {
    const others = messages.value.filter((message) => message.text !== text);
    messages.value = [...others.slice(1 - MAX_MESSAGES), { kind, text }];
  }
  const report = (error: unknown): void => tell('error', explain(error));

  async function load(label: string, work: Work, outer?: AbortSignal): Promise<void> {
    const controller = new AbortController();
    const { signal } = controller;
    const job = reactive<Job>({ id: ++lastId, label, fraction: null, cancel: () => controller.abort() });
    const onProgress = (fraction: number): void => void (job.fraction = fraction);
    outer?.addEventListener('abort', job.cancel);
    jobs.push(job);
    try {
      await work(async (operation, ...args) => {
        const result = await client.call(operation, args, { signal, onProgress, onMessage: tell });
        outer?.throwIfAborted();
        return result;
      });
    } catch (error) {
      if (!signal.aborted) report(error);
      else if (!outer?.aborted) tell('note', 'Cancelled.');
    } finally {
      jobs.splice(jobs.indexOf(job), 1);
    }
  }

  async function act(label: string, work: Work): Promise<void> {
    if (actionCount.value++ === 0) messages.value = [];
    await (lastAction = lastAction.then(() => load(label, work)));
    actionCount.value--;
  }

  const call: Call = (operation, ...args) => client.call(operation, args);
  return { jobs, messages, isBusy: computed(() => actionCount.value > 0), call, act, load, tell, report };
}
