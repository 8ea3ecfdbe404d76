<script setup lang="ts">
import { usePlayground } from '../composables/use-playground.js';
import { formatTime } from '../logic/wording.js';
import AppIcon from './AppIcon.vue';

const emit = defineEmits<{ step: [step: 1 | -1] }>();
const { files, player } = usePlayground();
const { track, isPlaying, seconds, volume, repeats } = player;
</script>

<template>
  <div v-if="track" class="pg-row">
    <button
      type="button"
      class="pg-icon"
      aria-label="Previous sound"
      title="Previous sound"
      :disabled="!files.neighbour(-1)"
      @click="emit('step', -1)"
    >
      <AppIcon name="previous" />
    </button>
    <button
      type="button"
      class="play pg-button primary"
      :aria-label="isPlaying ? 'Pause' : 'Play'"
      :disabled="track.sound.sampleCount === 0"
      @click="player.toggle"
    >
      <AppIcon :name="isPlaying ? 'pause' : 'play'" :size="18" />
    </button>
    <button
      type="button"
      class="pg-icon"
      aria-label="Next sound"
      title="Next sound"
      :disabled="!files.neighbour(1)"
      @click="emit('step', 1)"
    >
      <AppIcon name="next" />
    </button>
    <span class="time">
      {{ formatTime(seconds) }}
      <span class="pg-muted">/ {{ formatTime(track.sound.sampleCount / track.sound.sampleRate) }}</span>
    </span>
    <slot />
    <label v-if="track.sound.loop" class="pg-check pg-push"
      ><input v-model="repeats" type="checkbox" />Repeat for ever</label
    >
    <label :class="['pg-check', { 'pg-push': !track.sound.loop }]">
      <AppIcon name="volume" />
      <input v-model.number="volume" class="volume" type="range" max="1" step="0.02" aria-label="Listening volume" />
    </label>
  </div>
</template>

<style scoped>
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

.volume {
  width: 80px;
}
</style>
