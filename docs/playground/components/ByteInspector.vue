<script setup lang="ts">
import { computed, ref, shallowReactive } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import { ancestorsOf, indexesOf, parentOf } from '../logic/paths.js';
import { flattenTree } from '../logic/tree-rows.js';
import { formatHex } from '../logic/wording.js';
import type { Field, NodePath } from '../protocol.js';
import HexGrid from './HexGrid.vue';
import VirtualTree from './VirtualTree.vue';

const { path, size } = defineProps<{ path: NodePath; size: number }>();
const { tasks } = usePlayground();
const branches = shallowReactive(new Map<string, Field[]>());
const selectedKey = ref('');
/** The byte that the grid keeps in view. */
const cursor = ref(0);

const rows = computed(() => flattenTree<Field>(branches, ({ key }) => key));
const field = computed(() => fieldAt(selectedKey.value));
const hasChildren = (item: Field): boolean => item.hasChildren;
const fieldAt = (key: string): Field | undefined => branches.get(parentOf(key))?.[indexesOf(key).at(-1) ?? -1];

async function open(key: string): Promise<void> {
  if (!branches.has(key)) branches.set(key, await tasks.call('listFields', path, key));
}

function toggle(key: string): void {
  if (!branches.delete(key)) open(key).catch(tasks.report);
}

function selectField(key: string): void {
  selectedKey.value = key;
  cursor.value = Math.min(fieldAt(key)?.offset ?? cursor.value, size - 1);
}

async function selectByte(offset: number): Promise<void> {
  cursor.value = offset;
  const key = await tasks.call('findField', path, offset);
  for (const ancestor of ancestorsOf(key)) await open(ancestor);
  if (cursor.value === offset) selectedKey.value = key;
}

async function start(): Promise<void> {
  await open('');
  if (rows.value.length === 0) return;
  await open('0');
  // A byte may have been picked while the fields were being read.
  if (cursor.value === 0 && selectedKey.value === '') selectField('0/0');
}
start().catch(tasks.report);
</script>

<template>
  <div class="inspector">
    <div class="panes">
      <VirtualTree
        v-if="rows.length > 0"
        v-slot="{ item }"
        class="fields pg-mono"
        aria-label="Fields"
        :model-value="selectedKey"
        :rows="rows"
        :can-open="hasChildren"
        @update:model-value="selectField"
        @toggle="toggle"
      >
        <span>{{ item.name.replaceAll(' ', '\u00a0') }}</span>
        <span class="pg-clip pg-muted pg-push">{{ item.value }}</span>
      </VirtualTree>
      <p v-else class="fields none pg-muted">{{ branches.has('') ? 'No schema describes this file.' : 'Reading…' }}</p>
      <HexGrid
        :path="path"
        :size="size"
        :cursor="cursor"
        :field="field"
        @pick="selectByte($event).catch(tasks.report)"
      />
      <div v-if="field" class="about pg-card" role="region" aria-label="Field" aria-live="polite">
        <p class="pg-row">
          <strong class="pg-mono">{{ field.name }}</strong>
          <span class="value pg-mono">{{ field.value }}</span>
          <span v-if="field.offset === null" class="pg-muted pg-push">computed from other fields</span>
          <span v-else class="pg-muted pg-push">
            {{ field.size.toLocaleString('en') }} {{ field.size === 1 ? 'byte' : 'bytes' }} at 0x{{
              formatHex(field.offset, 2)
            }}
          </span>
        </p>
        <p v-if="field.doc">{{ field.doc }}</p>
      </div>
    </div>
  </div>
</template>

<style scoped>
.inspector {
  container-type: inline-size;
}

.panes {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 600px;
  gap: 12px;
}

.fields {
  height: 412px;
  border: var(--pg-line);
  border-radius: 12px;
}

.none {
  padding: 14px;
}

.about {
  display: grid;
  grid-column: 1 / -1;
  gap: 6px;
  overflow-wrap: anywhere;
}

.value {
  color: var(--vp-c-brand-1);
}

@container (max-width: 880px) {
  .panes {
    grid-template-columns: minmax(0, 1fr) 340px;
  }
}

@container (max-width: 580px) {
  .panes {
    grid-template-columns: minmax(0, 1fr);
  }

  .fields {
    height: 212px;
  }

  .about {
    grid-row: 2;
  }
}
</style>
