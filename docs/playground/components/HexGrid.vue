<script setup lang="ts">
import { computed, onWatcherCleanup, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import { useSize } from '../composables/use-size.js';
import { formatHex } from '../logic/wording.js';
import type { Field, NodePath } from '../protocol.js';

const PAGE_ROWS = 16;
const WIDE_PIXELS = 570;

const { path, size, cursor, field } = defineProps<{
  path: NodePath;
  size: number;
  cursor: number;
  field: Field | undefined;
}>();
const emit = defineEmits<{ pick: [offset: number] }>();
const { tasks } = usePlayground();

const box = useSize(useTemplateRef<HTMLElement>('frame'));
const rowBytes = computed(() => (box.width >= WIDE_PIXELS ? 16 : 8));
const pageBytes = computed(() => PAGE_ROWS * rowBytes.value);
const pageStart = computed(() => Math.floor(Math.max(0, cursor) / pageBytes.value) * pageBytes.value);
const page = shallowRef<{ start: number; bytes: Uint8Array }>({ start: 0, bytes: new Uint8Array() });
const typedOffset = ref('');

watch(
  [pageStart, pageBytes],
  ([start, length]) => {
    let isStale = false;
    onWatcherCleanup(() => (isStale = true));
    tasks
      .call('readBytes', path, start, length)
      .then((bytes) => isStale || (page.value = { start, bytes }), tasks.report);
  },
  { immediate: true },
);

const rows = computed(() => {
  const { start, bytes } = page.value;
  const fieldStart = field?.offset ?? Infinity;
  const cells = Array.from(bytes, (byte, at) => ({
    offset: start + at,
    hex: formatHex(byte, 2),
    character: byte > 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·',
    look: {
      zero: byte === 0,
      marked: start + at >= fieldStart && start + at < fieldStart + (field?.size ?? 0),
      cursor: start + at === cursor,
    },
  }));
  const width = rowBytes.value;
  return Array.from({ length: Math.ceil(cells.length / width) }, (_row, row) =>
    cells.slice(row * width, (row + 1) * width),
  );
});

function pick(offset: number): void {
  if (size > 0 && !Number.isNaN(offset)) emit('pick', Math.min(size - 1, Math.max(0, offset)));
}

function onKey(event: KeyboardEvent): void {
  const steps: Partial<Record<string, number>> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -rowBytes.value,
    ArrowDown: rowBytes.value,
    PageUp: -pageBytes.value,
    PageDown: pageBytes.value,
    Home: -size,
    End: size,
  };
  const step = steps[event.key];
  if (step === undefined) return;
  event.preventDefault();
  pick(cursor + step);
}
</script>

<template>
  <div ref="frame" class="hex">
    <div class="grid pg-mono" role="group" aria-label="Bytes" tabindex="0" @keydown="onKey">
      <div v-for="cells in rows" :key="cells[0].offset" class="line">
        <span class="offset">{{ formatHex(cells[0].offset, 8) }}</span>
        <span :style="{ width: `${3 * rowBytes}ch` }">
          <span v-for="{ offset, hex, look } in cells" :key="offset" class="byte" :class="look" @click="pick(offset)">{{
            hex
          }}</span>
        </span>
        <span :style="{ width: `${rowBytes}ch` }" aria-hidden="true">
          <span
            v-for="{ offset, character, look } in cells"
            :key="offset"
            class="character"
            :class="look"
            @click="pick(offset)"
            >{{ character }}</span
          >
        </span>
      </div>
    </div>
    <form class="paging" @submit.prevent="pick(Number.parseInt(typedOffset, 16))">
      <input
        v-model="typedOffset"
        class="pg-input"
        aria-label="Go to offset, in hex"
        placeholder="Go to offset (hex)"
      />
      <button type="button" class="pg-button" :aria-disabled="pageStart === 0" @click="pick(pageStart - pageBytes)">
        Back
      </button>
      <button
        type="button"
        class="pg-button"
        :aria-disabled="pageStart + pageBytes >= size"
        @click="pick(pageStart + pageBytes)"
      >
        Next
      </button>
    </form>
  </div>
</template>

<style scoped>
.hex {
  display: flex;
  flex-direction: column;
  height: 412px;
  border: var(--pg-line);
  border-radius: 12px;
}

.grid {
  flex: 1;
  padding: 9px 8px;
  border-radius: 12px;
}

.line {
  display: flex;
  justify-content: space-around;
  line-height: 21px;
  white-space: nowrap;
}

.byte,
.character {
  display: inline-block;
  width: 3ch;
  text-align: center;
  cursor: pointer;
}

.character {
  width: 1ch;
}

.offset,
.zero {
  color: var(--vp-c-text-2);
}

.marked {
  background: var(--vp-c-brand-soft);
  color: var(--vp-c-brand-1);
  font-weight: 700;
}

.byte.cursor {
  box-shadow: inset 0 0 0 1px var(--vp-c-brand-1);
}

.paging {
  display: flex;
  gap: 8px;
  padding: 10px;
  border-top: var(--pg-line);
}

.paging input {
  flex: 1;
}
</style>
