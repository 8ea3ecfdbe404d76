<script setup lang="ts">
import { ref, useTemplateRef, watch } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import { explain } from '../logic/wording.js';
import type { NodePath } from '../protocol.js';

const { video } = defineProps<{ video: NodePath }>();
const { tasks, files, player } = usePlayground();
const canvas = useTemplateRef('canvas');
const problem = ref('');
let [isReading, isStale] = [false, false];

/** One picture is asked for at a time, so a slow machine shows fewer and keeps in step with the sound. */
async function show(): Promise<void> {
  isStale = true;
  if (isReading) return;
  isReading = true;
  try {
    while (isStale && !problem.value) {
      isStale = false;
      const picture = await tasks.call('readPicture', video, player.seconds.value);
      if (!picture || !canvas.value) continue;
      Object.assign(canvas.value, { width: picture.width, height: picture.height });
      canvas.value.getContext('2d')?.drawImage(picture, 0, 0);
      picture.close();
    }
  } catch (error) {
    problem.value = explain(error);
  }
  isReading = false;
}

watch([() => video, files.revision], () => (problem.value = ''));
watch([() => video, files.revision, player.seconds], show, { immediate: true });
</script>

<template>
  <p v-if="problem" class="pg-muted">{{ problem }} Its sound still plays.</p>
  <canvas v-else ref="canvas" class="picture" role="img" aria-label="The movie's picture" @click="player.toggle" />
</template>

<style scoped>
.picture {
  width: 100%;
  height: min(34vh, 52vw);
  border-radius: 4px;
  background: black;
  object-fit: contain;
}
</style>
