<script setup lang="ts">
import ActionButton from './ActionButton.vue';

const { picks } = defineProps<{ picks: 'file' | 'files' | 'folder' }>();
const emit = defineEmits<{ pick: [files: File[]] }>();

const input = document.createElement('input');
input.type = 'file';
input.onchange = () => {
  const files = [...(input.files ?? [])];
  // Otherwise the same file could not be picked twice running.
  input.value = '';
  if (files.length > 0) emit('pick', files);
};

function showPicker(): void {
  input.multiple = picks === 'files';
  input.webkitdirectory = picks === 'folder';
  input.click();
}
</script>

<template>
  <ActionButton @act="showPicker"><slot /></ActionButton>
</template>
