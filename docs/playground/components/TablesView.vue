<script setup lang="ts">
import { ref, shallowRef } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import type { NodePath, TablePage } from '../protocol.js';

const { path } = defineProps<{ path: NodePath }>();
const { tasks } = usePlayground();
const names = ref<string[]>([]);
/** The table that is shown, after those that it is inside. */
const trail = shallowRef<(TablePage & { key: string })[]>([]);

function show(key: string, depth: number): Promise<void> {
  return tasks.load(
    'Reading',
    async (call) =>
      void (trail.value = [...trail.value.slice(0, depth), { ...(await call('readTable', path, key, 0)), key }]),
  );
}

function showMore(table: TablePage & { key: string }): Promise<void> {
  return tasks.load('Reading', async (call) => {
    const { rows } = await call('readTable', path, table.key, table.rows.length);
    trail.value = trail.value.map((one) => (one === table ? { ...table, rows: [...table.rows, ...rows] } : one));
  });
}

/** A table of one row is a list of settings, and reads better on its side. */
const gridOf = ({
  columns,
  rows,
  rowCount,
}: TablePage): { heads: string[]; lines: [string, TablePage['rows'][number]][] } =>
  rowCount === 1
    ? { heads: ['Column', 'Value'], lines: columns.map((name, at) => [name, [rows[0][at]]]) }
    : { heads: ['Row', ...columns], lines: rows.map((cells, at) => [String(at), cells]) };

void tasks.load('Reading', async (call) => {
  names.value = await call('listTables', path);
  if (names.value.length > 0) await show('0', 0);
});
</script>

<template>
  <div class="pg-stack">
    <nav class="pg-row" aria-label="Tables">
      <select
        v-if="names.length > 1"
        class="pg-input"
        aria-label="Table"
        @change="show(($event.target as HTMLSelectElement).value, 0)"
      >
        <option v-for="(name, at) in names" :key="at" :value="at">{{ name }}</option>
      </select>
      <button
        v-for="({ name, key }, depth) in trail"
        :key="key"
        type="button"
        class="pg-button"
        :aria-current="depth === trail.length - 1"
        @click="trail = trail.slice(0, depth + 1)"
      >
        {{ depth > 0 ? '› ' : '' }}{{ name }}
      </button>
    </nav>
    <div
      v-for="table in trail.slice(-1)"
      :key="table.key"
      class="grid pg-mono"
      tabindex="0"
      role="group"
      :aria-label="table.name"
    >
      <table>
        <thead>
          <tr>
            <th v-for="(head, at) in gridOf(table).heads" :key="at" scope="col">{{ head }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="([head, cells], line) in gridOf(table).lines" :key="line">
            <th scope="row">{{ head }}</th>
            <td v-for="({ text, key }, at) in cells" :key="at">
              <button
                v-if="key"
                type="button"
                class="inner"
                :aria-label="`Open the table in ${head}`"
                @click="show(key, trail.length)"
              >
                {{ text }} ›
              </button>
              <template v-else>{{ text }}</template>
            </td>
          </tr>
        </tbody>
      </table>
      <button v-if="table.rows.length < table.rowCount" type="button" class="more pg-button" @click="showMore(table)">
        More of its {{ table.rowCount }} rows
      </button>
    </div>
  </div>
</template>

<style scoped>
.grid {
  max-height: 60vh;
  overflow: auto;
  border: var(--pg-line);
  border-radius: 12px;
}

table {
  min-width: 100%;
  border-collapse: collapse;
  white-space: nowrap;
}

th,
td {
  padding: 4px 12px;
  border-bottom: var(--pg-line);
  font-weight: 400;
  text-align: left;
}

thead th {
  position: sticky;
  top: 0;
  background: var(--vp-c-bg-soft);
  font-weight: 600;
}

.inner {
  color: var(--vp-c-brand-1);
  font: inherit;
}

.more {
  margin: 8px;
}
</style>
