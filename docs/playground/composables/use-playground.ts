import { inject, type InjectionKey, provide } from 'vue';
import { type Files, useFiles } from './use-files.js';
import { type Tasks, useTasks } from './use-tasks.js';

export interface Playground {
  tasks: Tasks;
  files: Files;
}

const KEY: InjectionKey<Playground> = Symbol('playground');

export function providePlayground(): Playground {
  const tasks = useTasks();
  const playground = { tasks, files: useFiles(tasks) };
  provide(KEY, playground);
  return playground;
}

export function usePlayground(): Playground {
  const playground = inject(KEY);
  if (!playground) throw new Error('This component belongs inside the playground.');
  return playground;
}
