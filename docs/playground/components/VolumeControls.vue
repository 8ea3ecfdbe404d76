<script setup lang="ts">
import { computed } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import type { NodePath } from '../protocol.js';

const { path } = defineProps<{ path: NodePath }>();
const { changes } = usePlayground();
const change = computed(() => changes.at(path));
const isMatched = computed(() => change.value?.volume === 'match');
const set = (volume: number | 'match' | undefined): Promise<void> => changes.adjust(path, { volume });
</script>

<template>
  <div class="volume pg-row">
    <label class="pg-check">
      Volume
      <input
        class="pg-input"
        type="number"
        step="0.5"
        aria-label="Volume in decibels"
        :value="isMatched ? '' : (change?.volume ?? 0)"
        :disabled="isMatched"
        @change="set(($event.target as HTMLInputElement).valueAsNumber || undefined)"
      />
      <span class="pg-muted">dB</span>
    </label>
    <label v-if="change?.sourceName" class="pg-check">
      <input type="checkbox" :checked="isMatched" @change="set(isMatched ? undefined : 'match')" />
      Match the original's loudness
    </label>
  </div>
</template>

<style scoped>
.volume {
  gap: 8px 18px;
  padding-top: 12px;
  border-top: var(--pg-line);
}

.pg-input {
  width: 76px;
  padding-right: 2px;
}
</style>
