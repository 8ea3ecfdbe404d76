<script setup lang="ts">
import type { AudioInfo } from '@crikit/core';
import type { Loop } from 'crikit';
import { computed, onUnmounted, ref, shallowReactive, shallowRef, watch } from 'vue';
import { useActions } from '../composables/use-actions.js';
import { usePlayer } from '../composables/use-player.js';
import { usePlayground } from '../composables/use-playground.js';
import { seamOf } from '../logic/loop-points.js';
import { formatTime } from '../logic/wording.js';
import type { Clip, NodePath } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';
import LoopControls from './LoopControls.vue';
import SaveControls from './SaveControls.vue';
import WaveformView from './WaveformView.vue';

type Version = 'original' | 'current';

const { path, sound, canEdit, wantsPlay } = defineProps<{
  path: NodePath;
  sound: AudioInfo & { savesAs: string[] };
  canEdit: boolean;
  wantsPlay: boolean;
}>();
const emit = defineEmits<{ played: [] }>();
const { tasks, files } = usePlayground();
const actions = useActions();
const player = usePlayer();
const { isPlaying, position } = player;

const clips = shallowReactive<Partial<Record<Version, Clip>>>({});
const version = ref<Version>('current');
const draftLoop = shallowRef<Loop | null>(sound.loop);
const isLoading = ref(false);
const clip = computed(() => clips[version.value]);
const length = computed(() => clip.value?.planes[0].length ?? 0);
const sampleRate = computed(() => (clip.value ?? sound).sampleRate);
/** The loop of what is being heard. One that ends past the part that is loaded cannot be played. */
const loop = computed(() => {
  const chosen = version.value === 'current' ? draftLoop.value : (clip.value?.loop ?? null);
  return chosen && chosen.end <= length.value ? chosen : null;
});
const isLoopMoved = computed(
  () => draftLoop.value?.start !== sound.loop?.start || draftLoop.value?.end !== sound.loop?.end,
);

const controller = new AbortController();
onUnmounted(() => controller.abort());

async function show(wanted: Version): Promise<void> {
  if (!clips[wanted]) {
    isLoading.value = true;
    await tasks.load(
      'Decoding',
      async (call) => void (clips[wanted] = await call('loadClip', path, wanted)),
      controller.signal,
    );
    isLoading.value = false;
  }
  const next = clips[wanted];
  if (!next) return;
  const sample = Math.round((position.value / sampleRate.value) * next.sampleRate);
  version.value = wanted;
  seek(sample < next.planes[0].length ? sample : 0);
}

function play(from: number, count?: number): void {
  try {
    if (clip.value && length.value > 0) player.play(clip.value, loop.value, from, count);
  } catch (error) {
    tasks.report(error);
  }
}

function seek(sample: number): void {
  position.value = sample;
  if (isPlaying.value) play(sample);
}

const togglePlay = (): void => (isPlaying.value ? player.pause() : play(position.value));

function playSeam(): void {
  if (!loop.value) return;
  const seam = seamOf(loop.value, sampleRate.value);
  play(seam.from, seam.length);
}

void show('current');
watch(draftLoop, () => seek(position.value));
watch(
  () => wantsPlay && !!clip.value,
  (isDue) => {
    if (!isDue) return;
    emit('played');
    togglePlay();
  },
);
</script>

<template>
  <div class="pg-card pg-stack">
    <WaveformView
      v-if="clip"
      :clip="clip"
      :loop="loop"
      :position="position"
      :is-loop-fixed="version === 'original'"
      @seek="seek"
      @toggle="togglePlay"
      @move-loop="draftLoop = $event"
    />
    <div v-else class="placeholder pg-muted">
      <span v-if="isLoading">Decoding…</span>
      <button v-else type="button" class="pg-button" @click="show('current')">Decode again</button>
    </div>
    <div class="pg-row">
      <button
        type="button"
        class="play pg-button primary"
        :aria-label="isPlaying ? 'Pause' : 'Play'"
        :disabled="length === 0"
        @click="togglePlay"
      >
        <AppIcon :name="isPlaying ? 'pause' : 'play'" :size="18" />
      </button>
      <span class="time">
        {{ formatTime(position / sampleRate) }}
        <span class="pg-muted">/ {{ formatTime((clip ? length : sound.sampleCount) / sampleRate) }}</span>
      </span>
      <div v-if="files.edited.has(path)" class="pg-switch" role="group" aria-label="Compare">
        <button type="button" :aria-pressed="version === 'original'" @click="show('original')">Before</button>
        <button type="button" :aria-pressed="version === 'current'" @click="show('current')">After</button>
      </div>
      <SaveControls class="save" :formats="sound.savesAs" @save="actions.saveConverted(path, $event, draftLoop)" />
    </div>
    <LoopControls
      :loop="version === 'current' ? draftLoop : loop"
      :sample-count="sound.sampleCount"
      :disabled="version === 'original' || sound.sampleCount === 0"
      @update="draftLoop = $event"
    >
      <button v-if="loop" type="button" class="pg-button" @click="playSeam">Hear the seam</button>
      <template v-if="isLoopMoved && version === 'current'">
        <button type="button" class="pg-button" @click="draftLoop = sound.loop">Reset</button>
        <ActionButton
          v-if="canEdit"
          title="Encodes the sound again, with this loop"
          @act="actions.applyLoop(path, draftLoop)"
        >
          Apply loop
        </ActionButton>
      </template>
    </LoopControls>
  </div>
</template>

<style scoped>
.placeholder {
  display: grid;
  place-items: center;
  height: 204px;
}

.play {
  width: 42px;
  height: 42px;
  padding: 0;
  border-radius: 50%;
}

.time {
  margin: 0 6px;
  font-variant-numeric: tabular-nums;
  font-weight: 500;
}

@media (min-width: 768px) {
  .save {
    margin-left: auto;
  }
}
</style>
