<script setup lang="ts">
import { ref } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import type { NodePath } from '../protocol.js';
import AppIcon from './AppIcon.vue';

const { path } = defineProps<{ path: NodePath }>();
const { tasks, files } = usePlayground();
const typed = ref('');

function useTyped(): Promise<void> {
  return tasks.act('Trying the key', async (call) => {
    await call('useKey', path, typed.value.trim());
    await files.relist();
  });
}
</script>

<template>
  <form class="locked pg-card pg-row" @submit.prevent="useTyped">
    <AppIcon name="lock" :size="22" class="pg-muted" />
    <input
      v-model="typed"
      class="pg-input"
      aria-label="Key"
      placeholder="The game's key"
      title="start:mult:add in hex, a key string, or a 64-bit code"
      autocapitalize="off"
      spellcheck="false"
      required
    />
    <button class="pg-button">Use key</button>
  </form>
</template>

<style scoped>
input {
  flex: 1;
}
</style>
