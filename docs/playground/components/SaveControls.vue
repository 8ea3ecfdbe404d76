<script setup lang="ts">
import { ref } from 'vue';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';

const FORMATS = { pcm: 'WAV', adx: 'ADX', ahx: 'AHX', aix: 'AIX', aud: 'AUD', wav: 'IMA WAV' };

const emit = defineEmits<{ save: [format: string] }>();
const format = ref<keyof typeof FORMATS>('pcm');
</script>

<template>
  <div class="pg-row">
    <select v-model="format" class="pg-input" aria-label="Format to save in">
      <option v-for="(label, id) in FORMATS" :key="id" :value="id">{{ label }}</option>
    </select>
    <ActionButton @act="emit('save', format)"><AppIcon name="download" />Save {{ FORMATS[format] }}</ActionButton>
  </div>
</template>
