<script setup lang="ts">
import { computed, onMounted, ref, useTemplateRef } from 'vue';
import { filesOfDrop } from '../browser-files.js';
import { isAsideRow } from '../composables/use-files.js';
import { usePlayground } from '../composables/use-playground.js';
import { parentOf } from '../logic/paths.js';
import { flattenTree, type TreeRow } from '../logic/tree-rows.js';
import { formatSize, formatTime } from '../logic/wording.js';
import type { NodePath, Row } from '../protocol.js';
import AppIcon from './AppIcon.vue';
import PickButton from './PickButton.vue';
import VirtualTree from './VirtualTree.vue';

const ICONS = {
  folder: 'folder',
  container: 'box',
  movie: 'film',
  video: 'film',
  sound: 'wave',
  other: 'file',
  empty: 'file',
} as const;

const emit = defineEmits<{ pick: [files: File[]]; play: [] }>();
const { tasks, files, changes } = usePlayground();
const { facts, selectedPath, query, found } = files;
const dropPath = ref<NodePath>();

const rows = computed(() => {
  void files.revision.value;
  return flattenTree<Row>(found.value ? new Map([['', found.value]]) : files.branches, ({ path }) => path);
});
const holdsFiles = ({ kind }: Row): boolean => kind === 'folder' || kind === 'container' || kind === 'movie';
const canOpen = (row: Row): boolean => !found.value && holdsFiles(row);

function lastColumn({ path, kind, size }: Row): string {
  const seconds = facts.get(path)?.seconds;
  return kind === 'folder' || kind === 'empty' ? '' : seconds === undefined ? formatSize(size) : formatTime(seconds);
}

/** A file replaces the row that it lands on, and a folder what is in that row. Anything else is opened. */
function onDrop(row: Row, event: DragEvent): void {
  dropPath.value = undefined;
  const { dataTransfer } = event;
  if (!dataTransfer?.types.includes('Files') || isAsideRow(row.path)) return;
  const isFolder = [...dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory);
  const isTop = parentOf(row.path) === '';
  if (
    holdsFiles(row)
      ? !isFolder && (isTop || row.kind === 'folder')
      : isFolder || dataTransfer.files.length !== 1 || (isTop && row.kind !== 'sound')
  )
    return;
  event.preventDefault();
  selectedPath.value = row.path;
  void (isFolder || dataTransfer.files.length > 1
    ? changes.replaceFromFolder(row.path, filesOfDrop(dataTransfer))
    : changes.replace(row.path, dataTransfer.files[0]));
}

// The button that opened the first file is gone, and the focus with it.
const section = useTemplateRef<HTMLElement>('section');
onMounted(() => section.value?.querySelector<HTMLElement>('[role=tree]')?.focus({ preventScroll: true }));

let waiting: NodePath[] | null = null;
let isReading = false;

/** Rows that scroll past while one batch is being read are never asked about. */
async function readShown(shown: TreeRow<Row>[]): Promise<void> {
  waiting = shown.filter(({ item }) => item.kind === 'sound').map(({ key }) => key);
  if (isReading) return;
  isReading = true;
  while (waiting) {
    const paths = waiting;
    waiting = null;
    await files.readFacts(paths).catch(tasks.report);
  }
  isReading = false;
}
</script>

<template>
  <section ref="section" class="file-browser" aria-label="Open files">
    <div class="tools">
      <PickButton picks="files" @pick="emit('pick', $event)"><AppIcon name="file" />Add files</PickButton>
      <PickButton picks="folder" @pick="emit('pick', $event)"><AppIcon name="folder" />Add a folder</PickButton>
      <input
        v-model="query"
        class="pg-input"
        type="search"
        placeholder="Search inside everything"
        aria-label="Search by name"
      />
    </div>
    <p v-if="rows.length === 0" class="none pg-muted">No name matches.</p>
    <VirtualTree
      v-else
      v-slot="{ item }"
      v-model="selectedPath"
      class="rows"
      aria-label="Files"
      :rows="rows"
      :can-open="canOpen"
      :marked-key="dropPath"
      @show="readShown"
      @toggle="files.toggle"
      @activate="emit('play')"
      @hover="dropPath = $event?.path"
      @land="onDrop"
    >
      <span v-if="item.slot !== null" class="slot pg-muted">{{ item.slot }}</span>
      <AppIcon :name="ICONS[item.kind]" :class="['kind', item.kind]" :size="15" />
      <span :class="['name', { 'pg-muted': item.isAside }]" :title="item.path">
        <span v-if="found && parentOf(item.path)" class="folder-name pg-clip pg-muted">{{ parentOf(item.path) }}/</span>
        <span class="pg-clip">{{ item.name }}</span>
      </span>
      <span v-if="changes.touches(item.path)" class="dot" role="img" aria-label="changed" title="Changed" />
      <span v-if="facts.get(item.path)?.loops" role="img" aria-label="loops" title="Loops"
        ><AppIcon name="loop" class="kind" :size="13"
      /></span>
      <span v-if="item.format" :class="['pg-badge', item.kind]">{{ item.format.toUpperCase() }}</span>
      <span class="size pg-muted">{{ lastColumn(item) }}</span>
    </VirtualTree>
    <p class="keys pg-muted"><kbd>Space</kbd> plays. Drop a file on a row to replace it.</p>
  </section>
</template>

<style scoped>
.file-browser {
  display: flex;
  flex-direction: column;
  min-height: 0;
  background: var(--vp-c-bg-alt);
}

.tools {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 8px;
  padding: 12px;
}

.tools .pg-button {
  padding: 0 6px;
}

.tools input {
  grid-column: 1 / -1;
}

.rows {
  flex: 1;
}

.kind {
  color: var(--vp-c-text-2);
}

.kind.sound {
  color: var(--vp-c-brand-1);
}

.name {
  display: flex;
  flex: 1;
  min-width: 0;
}

.folder-name {
  flex-shrink: 1000;
}

.slot {
  flex: none;
  min-width: 14px;
  font-size: 11px;
  font-variant-numeric: tabular-nums;
  text-align: right;
}

.dot {
  flex: none;
  width: 8px;
  height: 8px;
  border-radius: 50%;
  background: var(--vp-c-success-1);
}

.size {
  flex: none;
  width: 52px;
  font-variant-numeric: tabular-nums;
  font-size: 12px;
  text-align: right;
  white-space: nowrap;
}

.none,
.keys {
  padding: 8px 12px;
  font-size: 12px;
}

kbd {
  padding: 0 5px;
  border: var(--pg-line);
  border-radius: 4px;
  font-family: inherit;
}

@media (max-width: 767px) {
  .keys {
    display: none;
  }
}
</style>
