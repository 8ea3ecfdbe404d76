<script setup lang="ts">
import type { Loop } from 'crikit';
import { moveLoopPoint } from '../logic/loop-points.js';

const { loop, sampleCount } = defineProps<{ loop: Loop | null; sampleCount: number; disabled: boolean }>();
const emit = defineEmits<{ update: [loop: Loop | null] }>();

function onTyped(point: keyof Loop, event: Event): void {
  if (!loop) return;
  const input = event.target as HTMLInputElement;
  const moved = moveLoopPoint(loop, point, input.valueAsNumber, sampleCount);
  input.valueAsNumber = moved[point];
  emit('update', moved);
}
</script>

<template>
  <div class="loop pg-row">
    <label class="toggle pg-row">
      <input
        type="checkbox"
        :checked="loop !== null"
        :disabled="disabled"
        @change="emit('update', loop ? null : { start: 0, end: sampleCount })"
      />
      Loop
    </label>
    <div v-if="loop" class="pg-row">
      <label v-for="point in ['start', 'end'] as const" :key="point" class="pg-row pg-muted">
        {{ point === 'start' ? 'from' : 'to' }}
        <input
          class="pg-input"
          type="number"
          :aria-label="`Loop ${point} in samples`"
          :value="loop[point]"
          :disabled="disabled"
          @change="onTyped(point, $event)"
        />
      </label>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.loop {
  min-height: 47px;
  padding-top: 12px;
  border-top: var(--pg-line);
}

.toggle {
  font-weight: 500;
  accent-color: var(--vp-c-brand-1);
}

.pg-input {
  width: 90px;
  padding-right: 2px;
}
</style>
