<script setup lang="ts">
import { computed, nextTick, onWatcherCleanup, ref, shallowRef, watch } from 'vue';
import { filesOfPicker } from '../browser-files.js';
import { isAsideRow } from '../composables/use-files.js';
import { usePlayground } from '../composables/use-playground.js';
import { parentOf } from '../logic/paths.js';
import type { Description, NodePath } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';
import ByteInspector from './ByteInspector.vue';
import ExportControls from './ExportControls.vue';
import FactList from './FactList.vue';
import KeyPanel from './KeyPanel.vue';
import MoviePanel from './MoviePanel.vue';
import PickButton from './PickButton.vue';
import SoundPanel from './SoundPanel.vue';
import TablesView from './TablesView.vue';
import VerifyPanel from './VerifyPanel.vue';

const { tasks, files, changes, player } = usePlayground();
const wantedTab = ref('Overview');
/** The last file that was read. It stays until the next is ready, so that moving through the tree does not flicker. */
const shown = shallowRef<{ key: string; about: Description }>();
/** A request to play may come before the sound has been read. */
let pathToPlay: NodePath | undefined;

const tabs = computed(() => {
  const { kind = 'empty', can } = shown.value?.about ?? {};
  return kind === 'folder' || kind === 'empty' ? [] : ['Overview', ...(can?.tables ? ['Tables'] : []), 'Bytes'];
});
const tab = computed(() => (tabs.value.includes(wantedTab.value) ? wantedTab.value : 'Overview'));

watch(
  [files.selectedPath, files.revision],
  ([selected, revision]) => {
    const path = isAsideRow(selected) ? parentOf(selected) : selected;
    if (path === '') return;
    if (path !== shown.value?.about.path) player.load(null);
    const controller = new AbortController();
    onWatcherCleanup(() => controller.abort());
    void tasks.load(
      'Reading',
      async (call) => {
        shown.value = { key: `${path}@${revision}`, about: await call('describe', path) };
        await nextTick();
        if (pathToPlay === path) player.play();
        pathToPlay = undefined;
      },
      controller.signal,
    );
  },
  { immediate: true },
);

async function play(): Promise<void> {
  wantedTab.value = 'Overview';
  await nextTick();
  if (player.track.value?.path === files.selectedPath.value) player.toggle();
  else pathToPlay = files.selectedPath.value;
}

function step(by: 1 | -1): void {
  const path = files.neighbour(by);
  pathToPlay = player.isPlaying.value ? path : undefined;
  if (path) files.selectedPath.value = path;
}
defineExpose({ play });
</script>

<template>
  <section class="pane pg-stack" aria-label="Selected file" tabindex="0">
    <template v-for="{ key, about } in shown ? [shown] : []" :key="about.path">
      <header class="pg-row">
        <div class="title">
          <h1>{{ about.name }}</h1>
          <p class="pg-muted">
            {{ about.label }}
            <template v-if="parentOf(about.path)">in {{ parentOf(about.path).replaceAll('/', ' › ') }}</template>
          </p>
        </div>
        <div v-if="tabs.length > 0" class="pg-switch" role="group" aria-label="View">
          <button v-for="name in tabs" :key="name" type="button" :aria-pressed="tab === name" @click="wantedTab = name">
            {{ name }}
          </button>
        </div>
        <ActionButton v-if="!parentOf(about.path)" @act="changes.close(about.path)"
          ><AppIcon name="close" />Close</ActionButton
        >
      </header>
      <ByteInspector v-if="tab === 'Bytes'" :key="key" :path="about.path" :size="about.size" />
      <TablesView v-else-if="tab === 'Tables'" :key="`tables ${key}`" :path="about.path" />
      <template v-else>
        <p v-if="about.problem" class="pg-problem">{{ about.problem }}</p>
        <div class="pg-row">
          <PickButton
            v-if="about.can.replace"
            :class="{ primary: about.kind === 'sound' }"
            picks="file"
            @pick="changes.replace(about.path, $event[0])"
          >
            <AppIcon name="swap" />Replace…
          </PickButton>
          <PickButton
            v-if="about.can.replace && about.problem && parentOf(about.path)"
            picks="file"
            title="The file goes in unchecked, and is not encoded"
            @pick="changes.replace(about.path, $event[0], true)"
          >
            Replace with a file as it is…
          </PickButton>
          <PickButton
            v-if="about.can.list && !about.problem"
            picks="folder"
            title="Each file replaces the sound that exports to its path"
            @pick="changes.replaceFromFolder(about.path, filesOfPicker($event))"
          >
            <AppIcon name="swap" />Replace from a folder…
          </PickButton>
          <ExportControls :about="about" />
          <VerifyPanel v-if="about.can.verify" :key="key" :path="about.path" />
        </div>
        <KeyPanel v-if="about.needsKey" :path="about.path" />
        <SoundPanel v-else-if="about.kind === 'sound' && !about.problem" :about="about" @step="step" />
        <MoviePanel v-else-if="about.movie" :movie="about.movie" />
        <FactList v-if="about.facts.length > 0" :facts="about.facts" />
        <p v-if="about.can.list && !about.movie && !about.problem" class="hint pg-card pg-muted">
          <AppIcon name="wave" :size="28" />
          Pick a sound in the list to play or replace it.
        </p>
      </template>
    </template>
  </section>
</template>

<style scoped>
.pane {
  padding: 16px 20px 20px;
}

.title {
  flex: 1 1 auto;
  min-width: 0;
  overflow-wrap: anywhere;
}

h1 {
  font-size: 20px;
  font-weight: 650;
  line-height: 1.3;
}

.hint {
  display: grid;
  gap: 10px;
  justify-items: center;
  padding: 56px 14px;
  text-align: center;
}

@media (max-width: 767px) {
  .pane {
    padding: 14px 12px;
  }
}
</style>
