<script setup lang="ts">
import { withBase } from 'vitepress';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';
import PickButton from './PickButton.vue';

const emit = defineEmits<{ pick: [files: File[]]; sample: [] }>();

const USES = [
  ['Listen', 'Browse a disc, its archives, banks and movies, and hear each loop as the game plays it.'],
  ['Replace', 'Drop an MP3, Ogg, FLAC or WAV on a sound, set its loop and loudness, and save the rebuilt file.'],
  ['Look inside', "See a sound's key, a bank's tables, and what any byte means."],
];
</script>

<template>
  <section class="welcome">
    <div class="zone">
      <span class="mark"><AppIcon name="wave" :size="32" /></span>
      <h1>Drop a game's disc image, folder or files here</h1>
      <p class="pg-muted">Everything runs in this tab. Nothing is uploaded.</p>
      <div class="pg-row">
        <ActionButton class="primary" @act="emit('sample')"
          ><AppIcon name="play" :size="14" />Try a sample</ActionButton
        >
        <PickButton picks="files" @pick="emit('pick', $event)"><AppIcon name="file" />Open files</PickButton>
        <PickButton picks="folder" @pick="emit('pick', $event)"><AppIcon name="folder" />Open a folder</PickButton>
      </div>
      <a :href="withBase('/guides/use-the-playground')">How to use it</a>
    </div>
    <div class="uses">
      <div v-for="[title, text] in USES" :key="title">
        <h2>{{ title }}</h2>
        <p class="pg-muted">{{ text }}</p>
      </div>
    </div>
  </section>
</template>

<style scoped>
.welcome {
  max-width: 860px;
  margin: 6vh auto;
}

.zone {
  display: grid;
  gap: 14px;
  justify-items: center;
  padding: 56px 20px 44px;
  border: 2px dashed var(--vp-c-divider);
  border-radius: 16px;
  background: var(--vp-c-bg-soft);
  text-align: center;
}

.zone .pg-row {
  justify-content: center;
  margin-top: 10px;
}

.zone .pg-button {
  height: 40px;
  padding: 0 16px;
}

a {
  color: var(--vp-c-brand-1);
  text-decoration: underline;
}

.mark {
  padding: 14px;
  border-radius: 16px;
  background: var(--vp-c-brand-soft);
  color: var(--vp-c-brand-1);
}

h1 {
  font-size: 26px;
  font-weight: 650;
  line-height: 1.25;
}

.uses {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(220px, 1fr));
  gap: 20px 32px;
  padding: 28px 12px 0;
}

h2 {
  font-size: 15px;
  font-weight: 600;
}
</style>
