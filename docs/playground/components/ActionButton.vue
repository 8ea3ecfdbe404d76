<script setup lang="ts">
import { usePlayground } from '../composables/use-playground.js';

const emit = defineEmits<{ act: [] }>();
const { isBusy } = usePlayground().tasks;
</script>

<template>
  <!-- A button that is `disabled` would drop the keyboard's focus each time that it is pressed. -->
  <button type="button" class="pg-button" :aria-disabled="isBusy" @click="isBusy || emit('act')"><slot /></button>
</template>
