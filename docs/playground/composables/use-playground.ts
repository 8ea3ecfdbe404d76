import { effectScope, watch } from 'vue';
import { type Changes, useChanges } from './use-changes.js';
import { type Files, useFiles } from './use-files.js';
import { type Player, usePlayer } from './use-player.js';
import { type Tasks, useTasks } from './use-tasks.js';

export interface Playground {
  tasks: Tasks;
  files: Files;
  changes: Changes;
  player: Player;
}

let playground: Playground | undefined;

function create(): Playground {
  const tasks = useTasks();
  const files = useFiles(tasks);
  const changes = useChanges(tasks, files);
  // A message is about the file that was in view, unless it is about the very action that has brought another.
  watch(files.selectedPath, () => tasks.isBusy.value || (tasks.messages.value = []), { flush: 'sync' });
  addEventListener('beforeunload', (event) => changes.isSaved.value || event.preventDefault());
  return { tasks, files, changes, player: usePlayer(tasks) };
}

/** The one playground. It belongs to no component, so that it outlasts a visit to another page of the site. */
export const usePlayground = (): Playground => (playground ??= effectScope(true).run(create) as Playground);
