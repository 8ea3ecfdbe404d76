<script setup lang="ts">
import { computed, onWatcherCleanup, ref, shallowRef, watch } from 'vue';
import { useActions } from '../composables/use-actions.js';
import { usePlayground } from '../composables/use-playground.js';
import { ancestorsOf, parentOf } from '../logic/paths.js';
import type { Description, NodePath } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';
import ByteInspector from './ByteInspector.vue';
import FactList from './FactList.vue';
import KeyPanel from './KeyPanel.vue';
import PickButton from './PickButton.vue';
import SoundPanel from './SoundPanel.vue';
import VerifyPanel from './VerifyPanel.vue';

/** What crikit only recognises, and a browser may be able to decode. */
const BROWSER_FORMATS = ['mp3', 'ogg', 'flac', 'mp4', 'mkv'];

const { tasks, files } = usePlayground();
const actions = useActions();
const tab = ref<'Overview' | 'Bytes'>('Overview');
/** The last file that was read. It stays until the next is ready, so that moving through the tree does not flicker. */
const shown = shallowRef<{ key: string; path: NodePath; name: string; about: Description | null }>();
/** Set by a request to play, which may come before the sound has loaded. */
const wantsPlay = ref(false);

watch(files.selectedPath, () => (wantsPlay.value = false), { flush: 'sync' });
watch(
  [files.selectedPath, files.revision],
  ([path, revision]) => {
    const item = files.itemAt(path);
    if (!item) return;
    const controller = new AbortController();
    onWatcherCleanup(() => controller.abort());
    const place = { key: `${path}@${revision}`, path, name: item.name };
    if (item.size === null) shown.value = { ...place, about: null };
    else
      void tasks.load(
        'Reading',
        async (call) => void (shown.value = { ...place, about: await call('describe', path) }),
        controller.signal,
      );
  },
  { immediate: true },
);

const trail = computed(() => ancestorsOf(shown.value?.path ?? '').map((path) => files.itemAt(path)?.name));
const canReplace = computed(() => {
  const { path = '', about } = shown.value ?? {};
  return parentOf(path) === '' ? !!about?.sound : about?.isReplaceable;
});

function play(): void {
  tab.value = 'Overview';
  wantsPlay.value = true;
}
defineExpose({ play });
</script>

<template>
  <section class="pane pg-stack" aria-label="Selected file">
    <template v-if="shown">
      <header class="pg-row">
        <div class="title">
          <h1>{{ shown.name }}</h1>
          <p class="pg-muted">
            {{ shown.about ? (shown.about.format?.label ?? 'Unknown format') : 'An empty slot' }}
            <template v-if="trail.length > 0">in {{ trail.join(' › ') }}</template>
          </p>
        </div>
        <div v-if="shown.about" class="pg-switch" role="group" aria-label="View">
          <button
            v-for="name in ['Overview', 'Bytes'] as const"
            :key="name"
            type="button"
            :aria-pressed="tab === name"
            @click="tab = name"
          >
            {{ name }}
          </button>
        </div>
      </header>
      <ByteInspector
        v-if="shown.about && tab === 'Bytes'"
        :key="shown.key"
        :path="shown.path"
        :size="shown.about.size"
      />
      <template v-else-if="shown.about">
        <p v-if="shown.about.problem" class="problem">{{ shown.about.problem }}</p>
        <KeyPanel
          v-if="shown.about.sound?.isLocked"
          :path="shown.path"
          :can-recover="shown.about.sound.canRecoverKey"
        />
        <SoundPanel
          v-else-if="shown.about.sound"
          :key="shown.key"
          :path="shown.path"
          :sound="shown.about.sound"
          :can-edit="shown.about.isReplaceable && shown.about.format?.id !== 'hca'"
          :wants-play="wantsPlay && shown.path === files.selectedPath.value"
          @played="wantsPlay = false"
        />
        <div class="pg-row">
          <template v-if="shown.about.format?.kind === 'container' && !shown.about.problem">
            <ActionButton class="primary" @act="actions.saveZip([shown.path], 'wav')">
              <AppIcon name="download" />ZIP with sounds as WAV
            </ActionButton>
            <ActionButton @act="actions.saveZip([shown.path], 'stored')">
              <AppIcon name="download" />ZIP of files as stored
            </ActionButton>
          </template>
          <ActionButton
            v-if="BROWSER_FORMATS.includes(shown.about.format?.id ?? '')"
            class="primary"
            @act="actions.importSound(shown.path)"
          >
            <AppIcon name="wave" />Let the browser decode it
          </ActionButton>
          <PickButton v-if="canReplace" picks="file" @pick="actions.replace(shown.path, shown.about, $event[0])">
            <AppIcon name="swap" />Replace…
          </PickButton>
          <ActionButton @act="actions.saveStored(shown.path)"><AppIcon name="download" />Save as stored</ActionButton>
          <VerifyPanel v-if="(shown.about.format?.kind ?? 'other') !== 'other'" :key="shown.key" :path="shown.path" />
        </div>
        <FactList :facts="shown.about.facts" />
        <p v-if="shown.about.format?.kind === 'container' && !shown.about.problem" class="hint pg-card pg-muted">
          <AppIcon name="wave" :size="28" />
          Pick an entry in the list to play it, save it or see its bytes.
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

.problem {
  padding: 12px 14px;
  border-radius: var(--pg-radius);
  background: var(--vp-c-warning-soft);
}

@media (max-width: 767px) {
  .pane {
    padding: 14px 12px;
  }
}
</style>
