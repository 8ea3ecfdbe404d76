<script setup lang="ts">
import type { Loop } from 'crikit';
import { computed, useTemplateRef } from 'vue';
import { useSize } from '../composables/use-size.js';
import { moveLoopPoint } from '../logic/loop-points.js';
import { findPeaks } from '../logic/peaks.js';
import { formatTime } from '../logic/wording.js';
import type { Clip } from '../protocol.js';

const BAR_PIXELS = 3;
const DIRECTIONS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

const { clip, loop } = defineProps<{ clip: Clip; loop: Loop | null; position: number; isLoopFixed: boolean }>();
const emit = defineEmits<{ seek: [sample: number]; toggle: []; moveLoop: [loop: Loop] }>();

const area = useTemplateRef<HTMLElement>('area');
const size = useSize(area);
const length = computed(() => clip.planes[0].length);
const columns = computed(() => Math.max(1, Math.floor(size.width / BAR_PIXELS)));
const outline = computed(() => {
  const { lows, highs } = findPeaks(clip.planes, columns.value);
  const bar = (high: number, column: number): string =>
    `M${column + 0.5} ${(-high - 0.005).toFixed(3)}V${(0.005 - lows[column]).toFixed(3)}`;
  return highs.map(bar).join('');
});

const percentOf = (sample: number): string => `${(100 * sample) / Math.max(1, length.value)}%`;
const timeOf = (sample: number): string => formatTime(sample / clip.sampleRate);
const inside = (sample: number): number => Math.min(length.value, Math.max(0, Math.round(sample)));

function sampleAt({ clientX }: MouseEvent): number {
  return inside(((clientX - (area.value?.getBoundingClientRect().left ?? 0)) / size.width) * length.value);
}

/** Where a key sends a slider: an arrow moves a hundredth of the sound, or with Shift one sample. */
function sampleAfter(event: KeyboardEvent, sample: number): number | null {
  const direction = DIRECTIONS[event.key];
  if (!direction && event.key !== 'Home' && event.key !== 'End') return null;
  event.preventDefault();
  if (!direction) return event.key === 'Home' ? 0 : length.value;
  return inside(sample + direction * (event.shiftKey ? 1 : Math.ceil(length.value / 100)));
}

function move(point: keyof Loop, sample: number | null): void {
  if (loop && sample !== null) emit('moveLoop', moveLoopPoint(loop, point, sample, length.value));
}

function seek(sample: number | null): void {
  if (sample !== null) emit('seek', sample);
}

const grab = (event: PointerEvent): void => (event.currentTarget as Element).setPointerCapture(event.pointerId);

function drag(point: keyof Loop, event: PointerEvent): void {
  if ((event.currentTarget as Element).hasPointerCapture(event.pointerId)) move(point, sampleAt(event));
}
</script>

<template>
  <div ref="area" class="waveform">
    <div v-if="loop" class="region" :style="{ left: percentOf(loop.start), width: percentOf(loop.end - loop.start) }">
      <span class="pg-clip">Loop {{ timeOf(loop.start) }} to {{ timeOf(loop.end) }}</span>
    </div>
    <div
      class="wave"
      role="slider"
      tabindex="0"
      aria-label="Position"
      :aria-valuemax="length"
      :aria-valuenow="position"
      :aria-valuetext="timeOf(position)"
      @click="seek(sampleAt($event))"
      @keydown="seek(sampleAfter($event, position))"
      @keydown.space.prevent="emit('toggle')"
    >
      <svg :viewBox="`0 -1.05 ${columns} 2.1`" preserveAspectRatio="none"><path :d="outline" /></svg>
    </div>
    <div class="playhead" :style="{ left: percentOf(position) }" />
    <template v-if="loop && !isLoopFixed">
      <div
        v-for="point in ['start', 'end'] as const"
        :key="point"
        :class="['handle', point]"
        :style="{ left: percentOf(loop[point]) }"
        role="slider"
        tabindex="0"
        title="Drag, or use the arrow keys. With Shift they move one sample."
        :aria-label="`Loop ${point}`"
        :aria-valuemax="length"
        :aria-valuenow="loop[point]"
        @pointerdown="grab"
        @pointermove="drag(point, $event)"
        @keydown="move(point, sampleAfter($event, loop[point]))"
      />
    </template>
  </div>
</template>

<style scoped>
.waveform {
  position: relative;
  height: 204px;
  border-radius: 4px;
  background: var(--vp-c-bg);
  user-select: none;
}

.wave {
  position: absolute;
  inset: 24px 0 0;
  cursor: pointer;
}

svg {
  width: 100%;
  height: 100%;
  stroke: var(--vp-c-brand-1);
  stroke-width: 0.67;
}

.region,
.playhead,
.handle {
  position: absolute;
  top: 0;
  bottom: 0;
}

.region {
  background: color-mix(in srgb, var(--vp-c-yellow-soft) 55%, transparent);
}

.region span {
  display: block;
  padding: 0 18px;
  background: var(--vp-c-yellow-soft);
  color: var(--vp-c-yellow-1);
  font-size: 12px;
  font-weight: 500;
  line-height: 24px;
}

.playhead {
  top: 24px;
  border-left: 2px solid var(--vp-c-text-1);
  pointer-events: none;
}

.handle {
  width: 24px;
  margin-left: -12px;
  background: linear-gradient(var(--pg-loop) 0 0) center / 2px 100% no-repeat;
  cursor: ew-resize;
  touch-action: none;
}

.handle::before {
  position: absolute;
  left: 12px;
  width: 11px;
  height: 24px;
  border-radius: 0 6px 6px 0;
  background: var(--pg-loop);
  content: '';
}

.handle.end::before {
  left: 1px;
  border-radius: 6px 0 0 6px;
}
</style>
