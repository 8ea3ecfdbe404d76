<script setup lang="ts">
import { computed, onMounted, onUnmounted, ref, useTemplateRef } from 'vue';
import { filesOfDrop, filesOfPicker, isTyping, keepOffline } from './browser-files.js';
import ChangeList from './components/ChangeList.vue';
import DetailPane from './components/DetailPane.vue';
import FileBrowser from './components/FileBrowser.vue';
import StatusArea from './components/StatusArea.vue';
import WelcomePanel from './components/WelcomePanel.vue';
import { usePlayground } from './composables/use-playground.js';
import './playground.css';

const { tasks, files, changes, player } = usePlayground();
const isEmpty = computed(() => !files.branches.get('')?.length);
const detail = useTemplateRef('detail');
/** Counts the elements that a drag has entered and not left. */
const dragDepth = ref(0);

const openPicked = (picked: File[]): Promise<void> =>
  tasks.act('Opening', (call) => files.add(filesOfPicker(picked), call));

function openDropped(event: DragEvent): void {
  dragDepth.value = 0;
  // A row may have taken it.
  if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  const dropped = filesOfDrop(event.dataTransfer);
  void tasks.act('Opening', async (call) => files.add(await dropped, call));
}

function openSample(): Promise<void> {
  return tasks.act('Composing and encoding the sample', async (call) => {
    await files.add([{ folder: '', file: await call('makeSample') }], call);
    files.selectedPath.value = files.branches.get(files.selectedPath.value)?.[0].path ?? '';
  });
}

function onKey(event: KeyboardEvent): void {
  if (
    event.key !== 'z' ||
    !(event.ctrlKey || event.metaKey) ||
    event.shiftKey ||
    isTyping(event) ||
    !changes.canUndo.value
  )
    return;
  event.preventDefault();
  void changes.undo();
}
onMounted(() => {
  addEventListener('keydown', onKey);
  keepOffline();
});
onUnmounted(() => {
  removeEventListener('keydown', onKey);
  player.pause();
});
</script>

<template>
  <main
    class="playground"
    :class="{ dragging: dragDepth > 0 }"
    @dragenter="dragDepth++"
    @dragleave="dragDepth--"
    @dragover.prevent
    @drop="openDropped"
  >
    <WelcomePanel v-if="isEmpty" @pick="openPicked" @sample="openSample" />
    <div v-else class="workspace">
      <FileBrowser class="browser" @pick="openPicked" @play="detail?.play()" />
      <div class="right">
        <DetailPane ref="detail" class="detail" />
        <StatusArea />
        <ChangeList />
      </div>
    </div>
    <StatusArea v-if="isEmpty" />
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
  grid-template-columns: minmax(280px, 400px) minmax(0, 1fr);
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
