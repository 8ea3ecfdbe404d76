<script setup lang="ts">
import { computed, onMounted, ref, useTemplateRef } from 'vue';
import { useActions } from '../composables/use-actions.js';
import { usePlayground } from '../composables/use-playground.js';
import { flattenTree, type TreeRow } from '../logic/tree-rows.js';
import { baseName, formatSize } from '../logic/wording.js';
import type { Listed, NodePath } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';
import PickButton from './PickButton.vue';
import VirtualTree from './VirtualTree.vue';

const ICONS = { audio: 'wave', container: 'folder', other: 'file' } as const;

const emit = defineEmits<{ pick: [files: File[]]; play: [] }>();
const { tasks, files } = usePlayground();
const { formats, roots, selectedPath } = files;
const actions = useActions();
const filter = ref('');

const rows = computed(() => {
  const wanted = filter.value.trim().toLowerCase();
  void files.revision.value;
  return flattenTree<Listed>(
    files.branches,
    ({ path }) => path,
    ({ name }) => name.toLowerCase().includes(wanted),
  );
});

const kindOf = ({ path }: Listed): keyof typeof ICONS => formats.get(path)?.kind ?? 'other';
const isContainer = (item: Listed): boolean => kindOf(item) === 'container';
const folderOf = ({ name }: Listed): string => name.slice(0, name.lastIndexOf('/') + 1);
const saveEverything = (): Promise<void> =>
  actions.saveZip(
    roots.value.map(({ path }) => path),
    'wav',
  );

// The button that opened the first file is gone, and the focus with it.
const section = useTemplateRef<HTMLElement>('section');
onMounted(() => section.value?.querySelector<HTMLElement>('[role=tree]')?.focus({ preventScroll: true }));

let waiting: NodePath[] | null = null;
let isDetecting = false;

/** Rows that scroll past while one batch is being read are never asked about. */
async function detectShown(shown: TreeRow<Listed>[]): Promise<void> {
  waiting = shown.map(({ key }) => key);
  if (isDetecting) return;
  isDetecting = true;
  while (waiting) {
    const paths = waiting;
    waiting = null;
    await files.detect(paths).catch(tasks.report);
  }
  isDetecting = false;
}
</script>

<template>
  <section ref="section" class="file-browser" aria-label="Open files">
    <div class="tools">
      <PickButton picks="files" @pick="emit('pick', $event)"><AppIcon name="file" />Add files</PickButton>
      <PickButton picks="folder" aria-label="Add a folder" @pick="emit('pick', $event)">
        <AppIcon name="folder" />Folder
      </PickButton>
      <ActionButton
        aria-label="Save everything as a ZIP"
        title="Save everything, with sounds as WAV"
        @act="saveEverything"
      >
        <AppIcon name="download" />ZIP
      </ActionButton>
      <input v-model="filter" class="pg-input" type="search" placeholder="Filter by name" aria-label="Filter by name" />
    </div>
    <p v-if="rows.length === 0" class="none pg-muted">No name in an open container matches.</p>
    <VirtualTree
      v-slot="{ item }"
      v-model="selectedPath"
      class="rows"
      aria-label="Files"
      :rows="rows"
      :can-open="isContainer"
      @show="detectShown"
      @toggle="files.toggle"
      @activate="emit('play')"
    >
      <AppIcon :name="ICONS[kindOf(item)]" :class="['kind', kindOf(item)]" :size="15" />
      <span class="name" :title="item.name">
        <span class="folder-name pg-clip pg-muted">{{ folderOf(item) }}</span>
        <span class="pg-clip">{{ baseName(item.name) }}</span>
      </span>
      <span v-if="files.isChanged(item.path)" class="dot" role="img" aria-label="changed" title="Changed" />
      <span v-if="formats.get(item.path)" :class="['pg-badge', kindOf(item)]">
        {{ formats.get(item.path)?.id.toUpperCase() }}
      </span>
      <span class="size pg-muted">{{ item.size === null ? 'empty' : formatSize(item.size) }}</span>
    </VirtualTree>
    <p class="keys pg-muted"><kbd>↑</kbd> <kbd>↓</kbd> move · <kbd>→</kbd> open · <kbd>Space</kbd> play</p>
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
  grid-template-columns: repeat(3, auto);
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

.kind.audio {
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

.dot {
  flex: none;
  width: 8px;
  height: 8px;
  border-radius: 50%;
  background: var(--vp-c-success-1);
}

.size {
  flex: none;
  width: 48px;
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
