<script setup lang="ts">
import { computed } from 'vue';
import { useActions } from '../composables/use-actions.js';
import { usePlayground } from '../composables/use-playground.js';
import { isWithin, rootOf } from '../logic/paths.js';
import { baseName } from '../logic/wording.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';

const { files } = usePlayground();
const actions = useActions();
const root = computed(() => rootOf(files.selectedPath.value));
const name = computed(() => baseName(files.itemAt(root.value)?.name ?? ''));
const count = computed(() => [...files.edited].filter((path) => isWithin(path, root.value)).length);
</script>

<template>
  <div v-if="count > 0" class="changes pg-row">
    <span class="summary">
      <strong>{{ name }}</strong> is rebuilt, with {{ count }} {{ count === 1 ? 'change' : 'changes' }}.
    </span>
    <ActionButton class="pg-push" @act="actions.revert(root)">Undo all</ActionButton>
    <ActionButton class="primary" @act="actions.saveStored(root)">
      <AppIcon name="download" />Download rebuilt file
    </ActionButton>
  </div>
</template>

<style scoped>
.changes {
  padding: 10px 20px;
  border-bottom: var(--pg-line);
  background: var(--vp-c-success-soft);
}

.summary {
  overflow-wrap: anywhere;
}
</style>
