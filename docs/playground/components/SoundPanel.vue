<script setup lang="ts">
import type { Loop } from 'crikit';
import { computed, onMounted, onUnmounted, ref, shallowRef, watch } from 'vue';
import { isTyping } from '../browser-files.js';
import { usePlayground } from '../composables/use-playground.js';
import { mapSample, seamOf } from '../logic/loop-points.js';
import type { Description, Playable } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import LoopControls from './LoopControls.vue';
import PictureView from './PictureView.vue';
import PlayerBar from './PlayerBar.vue';
import SeamView from './SeamView.vue';
import VolumeControls from './VolumeControls.vue';
import WaveformView from './WaveformView.vue';

const { about } = defineProps<{ about: Description }>();
const emit = defineEmits<{ step: [step: 1 | -1] }>();
const { tasks, changes, player } = usePlayground();

let isSeamDue = false;
const wantsOriginal = ref(false);
const change = computed(() => changes.at(about.path));
const version = computed(() =>
  about.sounds.new && !(wantsOriginal.value && about.sounds.original) ? 'new' : 'original',
);
const heard = computed(() => about.sounds[version.value] as Playable);
const isComparing = computed(() => version.value === 'original' && !!about.sounds.new);
/** Loops are set on the audio that is encoded, whose samples may be others than those of the result. */
const drawn = computed(() => (version.value === 'new' && about.sounds.source ? 'source' : version.value));
const source = computed(() => about.sounds[drawn.value] as Playable);
const chosenLoop = computed(() => {
  if (drawn.value !== 'source') return heard.value.loop;
  const own = change.value?.loop === undefined ? source.value.loop : change.value.loop;
  return own ?? (heard.value.loop && { start: 0, end: source.value.sampleCount });
});
/** Follows the pointer at once, while the encoder catches up. */
const loop = shallowRef<Loop | null>(null);
const canLoop = computed(() => about.can.loop && !isComparing.value);
const timeline = computed(() => ({ ...source.value, loop: chosenLoop.value }));

watch(
  [() => about, version],
  () => {
    // The same loop in a new object would wipe what is being typed.
    if (JSON.stringify(loop.value) !== JSON.stringify(chosenLoop.value)) loop.value = chosenLoop.value;
    player.load({ path: about.path, version: version.value, sound: heard.value });
  },
  { immediate: true },
);
watch(
  () => about,
  () => {
    wantsOriginal.value = false;
    if (isSeamDue) playSeam();
  },
);

function setLoop(next: Loop | null): void {
  loop.value = next;
  void changes.adjust(about.path, { loop: next && { ...next } });
}

/** A loop that has just been typed is heard once it has been encoded. */
function playSeam(): void {
  isSeamDue = tasks.isBusy.value;
  if (isSeamDue) return;
  const seam = heard.value.loop && seamOf(heard.value.loop, heard.value.sampleRate);
  if (seam) player.play(seam.from, seam.length);
}

function onKey(event: KeyboardEvent): void {
  if (event.key.toLowerCase() === 'o' && !isTyping(event) && !event.ctrlKey && !event.metaKey)
    wantsOriginal.value = !wantsOriginal.value;
}
onMounted(() => addEventListener('keydown', onKey));
onUnmounted(() => removeEventListener('keydown', onKey));
</script>

<template>
  <div class="pg-card pg-stack">
    <PictureView v-if="about.movie" :video="about.movie.video" />
    <WaveformView
      :path="about.path"
      :version="drawn"
      :sound="source"
      :loop="loop"
      :position="mapSample(player.position.value, heard, timeline)"
      :is-loop-fixed="!canLoop"
      :is-low="!!about.movie"
      @seek="player.seek(mapSample($event, timeline, heard))"
      @toggle="player.toggle"
      @move-loop="loop = $event"
      @set-loop="setLoop"
    />
    <PlayerBar @step="emit('step', $event)">
      <div
        v-if="about.sounds.new && about.sounds.original"
        class="pg-switch"
        role="group"
        aria-label="Compare"
        title="Press O to switch"
      >
        <button type="button" :aria-pressed="isComparing" @click="wantsOriginal = true">Original</button>
        <button type="button" :aria-pressed="!isComparing" @click="wantsOriginal = false">New</button>
      </div>
    </PlayerBar>
    <LoopControls
      v-if="about.can.loop || loop"
      :loop="loop"
      :sample-count="source.sampleCount"
      :disabled="!canLoop || source.sampleCount === 0"
      @update="setLoop"
    >
      <ActionButton v-if="canLoop" title="For a track that plays twice and fades" @act="changes.findLoop(about.path)"
        >Find the loop</ActionButton
      >
      <ActionButton v-if="loop" @act="playSeam">Hear the seam</ActionButton>
    </LoopControls>
    <SeamView v-if="loop && !isComparing" :path="about.path" :loop="loop" />
    <VolumeControls v-if="about.can.match && !isComparing" :path="about.path" />
    <ul v-if="change?.messages.length" class="notes" aria-label="What was done">
      <li v-for="{ kind, text } in change.messages" :key="text" :class="kind === 'note' ? 'pg-muted' : 'pg-problem'">
        {{ text }}
      </li>
    </ul>
  </div>
</template>

<style scoped>
.notes {
  display: grid;
  gap: 4px;
  font-size: 13px;
  overflow-wrap: anywhere;
}
</style>
