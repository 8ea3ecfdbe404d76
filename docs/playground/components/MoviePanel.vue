<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import type { Description } from '../protocol.js';
import PictureView from './PictureView.vue';
import PlayerBar from './PlayerBar.vue';

const { movie } = defineProps<{ movie: NonNullable<Description['movie']> }>();
const { tasks, files, changes, player } = usePlayground();
const chosen = ref(0);
/** A movie without sound plays its video's silence. */
const path = computed(() => movie.tracks[chosen.value]?.path ?? movie.video);

watch(
  [path, files.revision],
  ([wanted], [before], onCleanup) => {
    const controller = new AbortController();
    onCleanup(() => controller.abort());
    void tasks.load(
      'Reading',
      async (call) => {
        const { sounds, problem } = await call('describe', wanted);
        const [version, seconds, wasPlaying] = [
          sounds.new ? ('new' as const) : ('original' as const),
          player.seconds.value,
          player.isPlaying.value,
        ];
        const sound = sounds[version];
        player.load(sound ? { path: wanted, version, sound } : null);
        if (!sound) throw new Error(problem ?? 'The track cannot be played.');
        if (before === undefined || before === wanted) return;
        player.seek(Math.min(Math.round(seconds * sound.sampleRate), sound.sampleCount));
        if (wasPlaying) player.play();
      },
      controller.signal,
    );
  },
  { immediate: true },
);
</script>

<template>
  <div class="pg-card pg-stack">
    <PictureView :video="movie.video" />
    <input
      v-if="player.track.value"
      class="position"
      type="range"
      aria-label="Position"
      :max="player.track.value.sound.sampleCount"
      :value="player.position.value"
      @input="player.seek(($event.target as HTMLInputElement).valueAsNumber)"
    />
    <PlayerBar>
      <select v-if="movie.tracks.length > 0" v-model="chosen" class="pg-input" aria-label="Audio track">
        <option v-for="(track, at) in movie.tracks" :key="track.path" :value="at">
          {{ track.name }}{{ changes.at(track.path) ? ', replaced' : '' }}
        </option>
      </select>
    </PlayerBar>
  </div>
</template>

<style scoped>
.position {
  accent-color: var(--vp-c-brand-1);
}
</style>
