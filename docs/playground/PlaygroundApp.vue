<script setup lang="ts">
import { onMounted, onUnmounted, ref, useTemplateRef } from 'vue';
import { filesOfDrop, filesOfPicker } from './browser-files.js';
import ChangeBar from './components/ChangeBar.vue';
import DetailPane from './components/DetailPane.vue';
import FileBrowser from './components/FileBrowser.vue';
import StatusArea from './components/StatusArea.vue';
import WelcomePanel from './components/WelcomePanel.vue';
import { providePlayground } from './composables/use-playground.js';
import { childOf } from './logic/paths.js';
import './playground.css';

const { tasks, files } = providePlayground();
const { roots, selectedPath } = files;
const detail = useTemplateRef('detail');
/** Counts the elements that a drag has entered and not left. */
const dragDepth = ref(0);

const openPicked = (picked: File[]): Promise<void> =>
  tasks.act('Opening', (call) => files.add(filesOfPicker(picked), call));

function openDropped({ dataTransfer }: DragEvent): void {
  dragDepth.value = 0;
  if (!dataTransfer?.types.includes('Files')) return;
  void tasks.act('Opening', async (call) => files.add(await filesOfDrop(dataTransfer), call));
}

function openSample(): Promise<void> {
  return tasks.act('Composing and encoding the sample', async (call) => {
    await files.add([{ folder: '', file: await call('makeSample') }], call);
    selectedPath.value = childOf(selectedPath.value, 0);
  });
}

function warnOfChanges(event: Event): void {
  if (files.edited.size > 0) event.preventDefault();
}
onMounted(() => addEventListener('beforeunload', warnOfChanges));
onUnmounted(() => removeEventListener('beforeunload', warnOfChanges));
</script>

<template>
  <main
    class="playground"
    :class="{ dragging: dragDepth > 0 }"
    @dragenter="dragDepth++"
    @dragleave="dragDepth--"
    @dragover.prevent
    @drop.prevent="openDropped"
  >
    <WelcomePanel v-if="roots.length === 0" @pick="openPicked" @sample="openSample" />
    <div v-else class="workspace">
      <FileBrowser class="browser" @pick="openPicked" @play="detail?.play()" />
      <div class="right">
        <ChangeBar />
        <DetailPane ref="detail" class="detail" />
      </div>
    </div>
    <StatusArea />
  </main>
</template>

<style scoped>
.playground {
  max-width: 1440px;
  margin: 0 auto;
  padding: 16px 24px 20px;
}

.workspace {
  display: grid;
  grid-template-columns: minmax(280px, 360px) minmax(0, 1fr);
  height: calc(100dvh - var(--vp-nav-height) - 36px);
  min-height: 480px;
  overflow: hidden;
  border: var(--pg-line);
  border-radius: 12px;
}

.dragging > :first-child {
  outline: 2px dashed var(--vp-c-brand-1);
  outline-offset: 4px;
}

.browser {
  border-right: var(--pg-line);
}

.right {
  display: flex;
  flex-direction: column;
  min-height: 0;
}

.detail {
  flex: 1;
  overflow-y: auto;
}

@media (max-width: 767px) {
  .playground {
    padding: 10px;
  }

  .workspace {
    grid-template-columns: minmax(0, 1fr);
    height: auto;
  }

  .browser {
    height: 300px;
    border-right: 0;
    border-bottom: var(--pg-line);
  }
}
</style>
