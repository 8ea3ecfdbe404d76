<script setup lang="ts">
import type { Loop } from 'crikit';
import { computed, shallowRef, useTemplateRef, watch } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import { useSize } from '../composables/use-size.js';
import { moveLoopPoint } from '../logic/loop-points.js';
import { placed, type ViewRange, zoomed } from '../logic/view-range.js';
import { formatTime } from '../logic/wording.js';
import type { NodePath, Playable, Version } from '../protocol.js';
import AppIcon from './AppIcon.vue';

const BAR_PIXELS = 3;
const ZOOM_STEP = 4;
const DIRECTIONS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

const { path, version, sound, loop, position } = defineProps<{
  path: NodePath;
  version: Version;
  sound: Playable;
  loop: Loop | null;
  position: number;
  isLoopFixed: boolean;
  isLow: boolean;
}>();
const emit = defineEmits<{ seek: [sample: number]; toggle: []; moveLoop: [loop: Loop]; setLoop: [loop: Loop] }>();
const { tasks } = usePlayground();

const area = useTemplateRef<HTMLElement>('area');
const size = useSize(area);
const view = shallowRef<ViewRange>({ start: 0, end: 0 });
const span = computed(() => view.value.end - view.value.start);
const outline = shallowRef({ columns: 1, path: '' });
/** The loop point that was last taken hold of, which zooming keeps in view. */
let held: keyof Loop | undefined;
let isMoved = false;

watch(
  () => sound.sampleCount,
  (end) => (view.value = { start: 0, end }),
  { immediate: true },
);
watch(
  [view, () => sound, () => version, () => Math.floor(size.width / BAR_PIXELS)],
  ([{ start, end }, , , columns], _old, onCleanup) => {
    const controller = new AbortController();
    onCleanup(() => controller.abort());
    if (columns === 0 || end === start) return;
    void tasks.load(
      'Drawing',
      async (call) => {
        const { lows, highs } = await call('readPeaks', path, version, start, end, columns);
        const bar = (high: number, at: number): string =>
          `M${at + 0.5} ${(-Math.max(0, high) - 0.005).toFixed(3)}V${(0.005 - Math.min(0, lows[at])).toFixed(3)}`;
        outline.value = { columns: highs.length, path: Array.from(highs, bar).join('') };
      },
      controller.signal,
    );
  },
);

const shareOf = (sample: number): number => (sample - view.value.start) / Math.max(1, span.value);
const percentOf = (sample: number): string => `${100 * Math.min(1, Math.max(0, shareOf(sample)))}%`;
const isInView = (sample: number): boolean => sample >= view.value.start && sample <= view.value.end;
const timeOf = (sample: number): string => formatTime(sample / sound.sampleRate);
const inside = (sample: number): number => Math.min(sound.sampleCount, Math.max(0, Math.round(sample)));

function sampleAt({ clientX }: MouseEvent): number {
  return inside(
    view.value.start + ((clientX - (area.value?.getBoundingClientRect().left ?? 0)) / size.width) * span.value,
  );
}

function zoom(factor: number, anchor = (held && loop?.[held]) ?? position): void {
  view.value = zoomed(view.value, factor, anchor, sound.sampleCount);
}

function onWheel(event: WheelEvent): void {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.5 : 1 / 1.5, sampleAt(event));
}

/** Where a key sends a slider: an arrow moves a hundredth of the view, or with Shift one sample. */
function sampleAfter(event: KeyboardEvent, sample: number): number | null {
  const direction = DIRECTIONS[event.key];
  if (!direction && event.key !== 'Home' && event.key !== 'End') return null;
  event.preventDefault();
  if (!direction) return event.key === 'Home' ? 0 : sound.sampleCount;
  return inside(sample + direction * (event.shiftKey ? 1 : Math.ceil(span.value / 100)));
}

function move(point: keyof Loop, sample: number | null): void {
  if (!loop || sample === null) return;
  [held, isMoved] = [point, true];
  emit('moveLoop', moveLoopPoint(loop, point, sample, sound.sampleCount));
}

function release(): void {
  if (loop && isMoved) emit('setLoop', loop);
  isMoved = false;
}

function seek(sample: number | null): void {
  if (sample === null) return;
  held = undefined;
  emit('seek', sample);
}

function grab(point: keyof Loop, event: PointerEvent): void {
  held = point;
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
}

function drag(point: keyof Loop, event: PointerEvent): void {
  if ((event.currentTarget as Element).hasPointerCapture(event.pointerId)) move(point, sampleAt(event));
}
</script>

<template>
  <div>
    <div ref="area" :class="['waveform', { low: isLow }]" @wheel="onWheel">
      <div
        v-if="loop"
        class="region"
        :style="{ left: percentOf(loop.start), right: `calc(100% - ${percentOf(loop.end)})` }"
      >
        <span class="pg-clip">Loop {{ timeOf(loop.start) }} to {{ timeOf(loop.end) }}</span>
      </div>
      <div
        class="wave"
        role="slider"
        tabindex="0"
        aria-label="Position"
        :aria-valuemax="sound.sampleCount"
        :aria-valuenow="position"
        :aria-valuetext="timeOf(position)"
        @click="seek(sampleAt($event))"
        @keydown="seek(sampleAfter($event, position))"
        @keydown.space.prevent="emit('toggle')"
      >
        <svg :viewBox="`0 -1.05 ${outline.columns} 2.1`" preserveAspectRatio="none"><path :d="outline.path" /></svg>
      </div>
      <div v-if="isInView(position)" class="playhead" :style="{ left: percentOf(position) }" />
      <template v-if="loop && !isLoopFixed">
        <div
          v-for="point in (['start', 'end'] as const).filter((one) => isInView(loop?.[one] ?? -1) || one === held)"
          :key="point"
          :class="['handle', point]"
          :style="{ left: percentOf(loop[point]) }"
          role="slider"
          tabindex="0"
          title="Drag, or use the arrow keys. With Shift they move one sample."
          :aria-label="`Loop ${point}`"
          :aria-valuemax="sound.sampleCount"
          :aria-valuenow="loop[point]"
          @pointerdown="grab(point, $event)"
          @pointermove="drag(point, $event)"
          @pointerup="release"
          @keydown="move(point, sampleAfter($event, loop[point]))"
          @keyup="release"
        />
      </template>
    </div>
    <div class="zoom pg-row">
      <input
        v-if="span < sound.sampleCount"
        type="range"
        aria-label="Scroll"
        :max="sound.sampleCount - span"
        :value="view.start"
        @input="view = placed(($event.target as HTMLInputElement).valueAsNumber, span, sound.sampleCount)"
      />
      <span class="pg-muted pg-push">{{ timeOf(view.start) }} to {{ timeOf(view.end) }}</span>
      <button type="button" class="pg-icon" aria-label="Zoom out" title="Zoom out" @click="zoom(1 / ZOOM_STEP)">
        <AppIcon name="minus" />
      </button>
      <button
        type="button"
        class="pg-icon"
        aria-label="Zoom in"
        title="Zoom in, or Ctrl and the wheel"
        @click="zoom(ZOOM_STEP)"
      >
        <AppIcon name="plus" />
      </button>
    </div>
  </div>
</template>

<style scoped>
.waveform {
  position: relative;
  height: 164px;
  border-radius: 4px;
  background: var(--vp-c-bg);
  user-select: none;
}

.low {
  height: 70px;
}

.low .wave,
.low .playhead {
  top: 0;
}

.zoom {
  gap: 2px 6px;
  margin: 2px 0 -10px;
  font-size: 12px;
}

.zoom input {
  flex: 1;
  accent-color: var(--vp-c-brand-1);
}

.wave {
  position: absolute;
  inset: 24px 0 0;
  cursor: pointer;
}

.wave svg {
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
  overflow: hidden;
  background: color-mix(in srgb, var(--vp-c-yellow-soft) 55%, transparent);
}

.region span {
  display: block;
  padding: 0 18px;
  background: var(--vp-c-yellow-soft);
  color: var(--vp-c-text-1);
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
