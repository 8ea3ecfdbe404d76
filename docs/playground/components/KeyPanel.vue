<script setup lang="ts">
import { ref } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import type { NodePath } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';

const { path, canRecover } = defineProps<{ path: NodePath; canRecover: boolean }>();
const { tasks, files } = usePlayground();
const typed = ref('');

function recover(): Promise<void> {
  return tasks.act('Searching for the key', async (call) => {
    await call('recoverKey', path);
    files.revision.value++;
  });
}

function useTyped(): Promise<void> {
  return tasks.act('Trying the key', async (call) => {
    await call('useKey', path, typed.value.trim());
    files.revision.value++;
  });
}
</script>

<template>
  <div class="locked pg-card pg-stack">
    <AppIcon name="lock" :size="28" class="pg-muted" />
    <div>
      <h2>This sound is encrypted</h2>
      <p class="pg-muted">
        {{ canRecover ? 'Its key can usually be worked out from the audio itself.' : 'Its key cannot be recovered.' }}
        Once known, a key is tried on every other sound.
      </p>
    </div>
    <ActionButton v-if="canRecover" class="primary" @act="recover">Recover the key</ActionButton>
    <form class="pg-row" @submit.prevent="useTyped">
      <input
        v-model="typed"
        class="pg-input"
        aria-label="Key"
        placeholder="Or type a key"
        title="start:mult:add in hex, a key string, or a 64-bit code"
        autocapitalize="off"
        spellcheck="false"
        required
      />
      <button class="pg-button">Use key</button>
    </form>
  </div>
</template>

<style scoped>
.locked {
  align-items: center;
  padding: 28px 14px;
  text-align: center;
}

h2 {
  font-size: 16px;
  font-weight: 600;
}

form {
  width: min(100%, 380px);
}

input {
  flex: 1;
}
</style>
