<script setup lang="ts">
import { ref } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import { baseName } from '../logic/paths.js';
import { describeChange } from '../logic/wording.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';

const LISTED_CHANGES = 200;

const { files, changes } = usePlayground();
const { list, canUndo, isSaved } = changes;
const isOpen = ref(true);
</script>

<template>
  <section v-if="list.length > 0 || canUndo" class="changes" aria-label="Changes">
    <div class="pg-row">
      <button type="button" class="title pg-row" :aria-expanded="isOpen" @click="isOpen = !isOpen">
        <AppIcon name="chevron" :size="14" />
        <strong>{{ list.length || 'No' }} {{ list.length === 1 ? 'change' : 'changes' }}</strong>
        <span v-if="list.length > 0" class="pg-muted">{{ isSaved ? 'saved' : 'not saved yet' }}</span>
      </button>
      <ActionButton class="pg-push" title="Ctrl+Z" @act="changes.undo"><AppIcon name="undo" />Undo</ActionButton>
      <template v-if="list.length > 0">
        <ActionButton @act="changes.revert(list.map(({ path }) => path))">Undo all</ActionButton>
        <ActionButton class="primary" @act="changes.save"><AppIcon name="download" />Save changed files</ActionButton>
      </template>
    </div>
    <ul v-if="isOpen && list.length > 0">
      <li v-for="change in list.slice(-LISTED_CHANGES).toReversed()" :key="change.path">
        <button type="button" class="name pg-clip" :title="change.path" @click="files.reveal(change.path)">
          {{ baseName(change.path).replace(/^:/, 'Slot ') }}
        </button>
        <span class="what pg-clip pg-muted">{{ describeChange(change) }}</span>
        <span v-if="change.messages.some(({ kind }) => kind === 'warning')" class="pg-badge warning">Warning</span>
        <button
          type="button"
          class="pg-icon"
          :aria-label="`Undo the change to ${baseName(change.path)}`"
          title="Undo this change"
          @click="changes.revert([change.path])"
        >
          <AppIcon name="close" :size="14" />
        </button>
      </li>
      <li v-if="list.length > LISTED_CHANGES" class="pg-muted">And {{ list.length - LISTED_CHANGES }} earlier ones.</li>
    </ul>
  </section>
</template>

<style scoped>
.changes {
  padding: 10px 20px;
  border-top: var(--pg-line);
  background: var(--vp-c-bg-alt);
}

.title {
  min-height: 34px;
  font: inherit;
}

.title[aria-expanded='true'] svg {
  rotate: 90deg;
}

ul {
  max-height: 116px;
  margin-top: 6px;
  overflow-y: auto;
}

li {
  display: flex;
  gap: 10px;
  align-items: center;
}

.name {
  flex: 0 1 auto;
  color: var(--vp-c-brand-1);
  font: inherit;
  font-weight: 500;
}

.what {
  flex: 1;
}

@media (max-width: 767px) {
  .changes {
    padding: 10px 12px;
  }
}
</style>
