<script setup lang="ts" generic="Item">
import { computed, ref, useId, useTemplateRef, watch } from 'vue';
import { useSize } from '../composables/use-size.js';
import { parentOf } from '../logic/paths.js';
import type { TreeRow } from '../logic/tree-rows.js';
import AppIcon from './AppIcon.vue';

const ROW_PIXELS = 30;
const SPARE_ROWS = 6;

const {
  rows,
  canOpen,
  markedKey = undefined,
} = defineProps<{
  rows: TreeRow<Item>[];
  canOpen: (item: Item) => boolean;
  markedKey?: string;
}>();
const emit = defineEmits<{
  toggle: [key: string];
  activate: [];
  show: [rows: TreeRow<Item>[]];
  hover: [item: Item | undefined];
  land: [item: Item, event: DragEvent];
}>();
const selectedKey = defineModel<string>({ required: true });
defineSlots<{ default(props: { item: Item }): unknown }>();

const id = useId();
const viewport = useTemplateRef<HTMLElement>('viewport');
const size = useSize(viewport);
const scrollTop = ref(0);
const pageRows = computed(() => Math.ceil(size.height / ROW_PIXELS));
const first = computed(() => Math.max(0, Math.floor(scrollTop.value / ROW_PIXELS) - SPARE_ROWS));
const shown = computed(() => rows.slice(first.value, first.value + pageRows.value + 2 * SPARE_ROWS));
const selectedIndex = computed(() => rows.findIndex(({ key }) => key === selectedKey.value));

watch(shown, () => emit('show', shown.value), { immediate: true });
watch([selectedKey, pageRows], scrollToSelected, { flush: 'post' });

function scrollToSelected(): void {
  const element = viewport.value;
  if (!element || selectedIndex.value < 0) return;
  const top = selectedIndex.value * ROW_PIXELS;
  element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + ROW_PIXELS - element.clientHeight));
  scrollTop.value = element.scrollTop;
}

function moveTo(index: number): void {
  selectedKey.value = rows[Math.min(rows.length - 1, Math.max(0, index))].key;
}

function activate({ key, item }: TreeRow<Item>): void {
  if (canOpen(item)) emit('toggle', key);
  else emit('activate');
}

function onKey(event: KeyboardEvent): void {
  if (rows.length === 0 || event.altKey || event.ctrlKey || event.metaKey) return;
  const index = selectedIndex.value;
  const row = rows[Math.max(0, index)];
  const commands: Partial<Record<string, () => unknown>> = {
    ArrowDown: () => moveTo(index + 1),
    ArrowUp: () => moveTo(index - 1),
    PageDown: () => moveTo(index + pageRows.value - 1),
    PageUp: () => moveTo(index - pageRows.value + 1),
    Home: () => moveTo(0),
    End: () => moveTo(rows.length),
    ArrowRight: () => (row.isOpen ? moveTo(index + 1) : canOpen(row.item) && emit('toggle', row.key)),
    ArrowLeft: () => (row.isOpen ? emit('toggle', row.key) : (selectedKey.value = parentOf(row.key) || row.key)),
    Enter: () => activate(row),
    ' ': () => activate(row),
  };
  const command = commands[event.key];
  if (!command) return;
  event.preventDefault();
  command();
}

function onClick(row: TreeRow<Item>): void {
  selectedKey.value = row.key;
  if (canOpen(row.item) && !row.isOpen) emit('toggle', row.key);
}
</script>

<template>
  <div
    ref="viewport"
    class="tree"
    role="tree"
    tabindex="0"
    :aria-activedescendant="shown.includes(rows[selectedIndex]) ? `${id}-${selectedIndex}` : undefined"
    @scroll="scrollTop = viewport?.scrollTop ?? 0"
    @keydown="onKey"
  >
    <div :style="{ height: `${rows.length * ROW_PIXELS}px`, paddingTop: `${first * ROW_PIXELS}px` }">
      <div
        v-for="(row, at) in shown"
        :id="`${id}-${first + at}`"
        :key="row.key"
        :class="['row', { marked: row.key === markedKey }]"
        role="treeitem"
        :aria-level="row.depth + 1"
        :aria-posinset="row.position"
        :aria-setsize="row.siblings"
        :aria-selected="row.key === selectedKey"
        :aria-expanded="canOpen(row.item) ? row.isOpen : undefined"
        :style="{ height: `${ROW_PIXELS}px`, paddingLeft: `${4 + 14 * row.depth}px` }"
        @click="onClick(row)"
        @dragover="emit('hover', row.item)"
        @dragleave="emit('hover', undefined)"
        @drop="emit('land', row.item, $event)"
        @dblclick="canOpen(row.item) || emit('activate')"
      >
        <span v-if="canOpen(row.item)" class="twisty" @click.stop="emit('toggle', row.key)">
          <AppIcon name="chevron" :size="14" />
        </span>
        <span v-else class="twisty" />
        <slot :item="row.item" />
      </div>
    </div>
  </div>
</template>

<style scoped>
.tree {
  min-height: 0;
  overflow-y: auto;
  overflow-anchor: none;
}

.playground .tree:focus-visible {
  outline: none;
}

.tree:focus-visible .row[aria-selected='true'],
.playground .tree:focus-visible:not([aria-activedescendant]) {
  outline: 2px solid var(--vp-c-brand-1);
  outline-offset: -2px;
}

.row {
  display: flex;
  gap: 6px;
  align-items: center;
  padding-right: 12px;
  cursor: pointer;
  user-select: none;
}

.row:hover {
  background: var(--vp-c-default-soft);
}

.row[aria-selected='true'] {
  background: var(--vp-c-brand-soft);
  box-shadow: inset 2px 0 var(--vp-c-brand-1);
}

.row.marked {
  outline: 2px dashed var(--vp-c-brand-1);
  outline-offset: -2px;
}

.twisty {
  display: grid;
  flex: none;
  place-items: center;
  width: 20px;
  height: 100%;
  color: var(--vp-c-text-2);
}

[aria-expanded='true'] > .twisty svg {
  rotate: 90deg;
}
</style>
