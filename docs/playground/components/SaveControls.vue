<script setup lang="ts">
import { ref } from 'vue';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';

const { formats } = defineProps<{ formats: string[] }>();
const emit = defineEmits<{ save: [format: string] }>();
const format = ref('pcm');
const labelOf = (id: string): string => ({ pcm: 'WAV', wav: 'IMA WAV' })[id] ?? id.toUpperCase();
</script>

<template>
  <div class="pg-row">
    <select v-model="format" class="pg-input" aria-label="Format to save in">
      <option v-for="id in ['pcm', ...formats.toSorted()]" :key="id" :value="id">{{ labelOf(id) }}</option>
    </select>
    <ActionButton @act="emit('save', format)"><AppIcon name="download" />Save {{ labelOf(format) }}</ActionButton>
  </div>
</template>
