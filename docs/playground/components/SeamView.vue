<script setup lang="ts">
import type { Loop } from 'crikit';
import { ref, watchEffect } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import type { NodePath } from '../protocol.js';

/** On each side of the jump. */
const SAMPLES = 160;

const { path, loop } = defineProps<{ path: NodePath; loop: Loop }>();
const { tasks, files } = usePlayground();
const lines = ref(['', '']);

watchEffect(async (onCleanup) => {
  let isStale = false;
  onCleanup(() => (isStale = true));
  void files.revision.value;
  const count = Math.min(SAMPLES, loop.end - loop.start);
  const reads = [loop.end - count, loop.start].map((from) =>
    tasks.call('readSound', path, 'source', from, count, false),
  );
  const [before, after] = await Promise.all(reads).then(
    (clips) => clips.map(({ planes }) => [...planes[0]]),
    () => [[], []],
  );
  if (isStale) return;
  const scale = Math.max(0.01, ...[...before, ...after].map(Math.abs));
  const points = [...before, ...after].map((value, at) => `${at - before.length + 0.5},${(-value / scale).toFixed(3)}`);
  lines.value = [points.slice(0, before.length), points.slice(Math.max(0, before.length - 1))].map((some) =>
    some.join(' '),
  );
});
</script>

<template>
  <figure>
    <svg :viewBox="`${-SAMPLES} -1.15 ${2 * SAMPLES} 2.3`" preserveAspectRatio="none" role="img" aria-label="The seam">
      <path class="jump" d="M0 -2V2" />
      <polyline v-for="(line, at) in lines" :key="at" :points="line" />
    </svg>
    <figcaption class="pg-muted">The loop's end, then its start. A step at the line is a click.</figcaption>
  </figure>
</template>

<style scoped>
svg {
  width: 100%;
  height: 64px;
  border-radius: 4px;
  background: var(--vp-c-bg);
  fill: none;
  stroke: var(--vp-c-brand-1);
  stroke-width: 1.5;
}

svg * {
  vector-effect: non-scaling-stroke;
}

.jump {
  stroke: var(--pg-loop);
}

figcaption {
  font-size: 12px;
}
</style>
