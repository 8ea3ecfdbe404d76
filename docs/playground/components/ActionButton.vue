<script setup lang="ts">
const emit = defineEmits<{ act: [] }>();
</script>

<template>
  <button type="button" class="pg-button" @click="emit('act')"><slot /></button>
</template>
