<script setup lang="ts">
import { computed, ref } from 'vue';
import { download } from '../browser-files.js';
import { usePlayground } from '../composables/use-playground.js';
import type { Description, Export } from '../protocol.js';
import ActionButton from './ActionButton.vue';
import AppIcon from './AppIcon.vue';

const PACKED = ['afs', 'cpk', 'awb', 'acx', 'mix', 'sfd', 'usm'];

const { about } = defineProps<{ about: Description }>();
const { tasks } = usePlayground();
const key = ref('');
const picked = ref('');

const choices = computed(() => {
  const { kind, can, sounds, problem, encodings, format } = about;
  const all = new Map<string, Export>();
  if (kind === 'sound' && !problem) {
    all.set('WAV', { as: 'wav', loops: 1, fadeSeconds: 0 });
    if ((sounds.new ?? sounds.original)?.loop)
      all.set('WAV, looped twice and faded', { as: 'wav', loops: 2, fadeSeconds: 10 });
  }
  if (can.list && !problem) all.set("The game's sounds as WAV, in a ZIP", { as: 'sounds' });
  if (can.list && !problem && kind !== 'folder') all.set("The game's files in it, in a ZIP", { as: 'entries' });
  if (kind !== 'folder' && kind !== 'empty')
    all.set(can.list ? 'A copy of the original' : 'A copy of this file', { as: 'copy' });
  if (can.decrypt && !problem) all.set('A decrypted copy', { as: 'decrypted' });
  if (can.encrypt && !problem) all.set('An encrypted copy', { as: 'encrypted', key: key.value.trim() });
  for (const id of kind === 'sound' && !problem
    ? encodings.filter((one) => one !== format || one === 'wav').sort()
    : [])
    all.set(`Encoded as ${id === 'wav' ? 'IMA WAV' : id.toUpperCase()}`, { as: 'encoded', format: id });
  for (const id of can.pack ? PACKED : [])
    all.set(`Packed as ${id.toUpperCase()}, or as its crikit.json says`, { as: 'packed', format: id });
  return all;
});
const label = computed({
  get: () => (choices.value.has(picked.value) ? picked.value : [...choices.value.keys()][0]),
  set: (value) => (picked.value = value),
});
const choice = computed(() => choices.value.get(label.value));

function run(): void {
  const [{ path }, chosen] = [about, choice.value];
  if (chosen) void tasks.act('Exporting', async (call) => (await call('export', path, chosen)).forEach(download));
}
</script>

<template>
  <div v-if="choice" class="export pg-row">
    <select v-model="label" class="pg-input" aria-label="What to export">
      <option v-for="text in choices.keys()" :key="text">{{ text }}</option>
    </select>
    <input
      v-if="choice.as === 'encrypted'"
      v-model="key"
      class="pg-input"
      aria-label="Key to encrypt with"
      placeholder="Key"
      spellcheck="false"
    />
    <ActionButton @act="run"><AppIcon name="download" />Export</ActionButton>
  </div>
</template>

<style scoped>
.export {
  min-width: 0;
}

select {
  max-width: min(300px, 60vw);
}
</style>
