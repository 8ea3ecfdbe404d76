<script setup lang="ts">
defineProps<{ facts: [string, string][] }>();
</script>

<template>
  <dl>
    <div v-for="([label, value], index) in facts" :key="index">
      <dt class="pg-muted">{{ label }}</dt>
      <dd>{{ value }}</dd>
    </div>
  </dl>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(130px, 1fr));
  gap: 12px 16px;
  margin: 0;
  padding-top: 14px;
  border-top: var(--pg-line);
}

dt {
  font-size: 12px;
}

dd {
  margin: 0;
  font-weight: 500;
  overflow-wrap: anywhere;
}
</style>
