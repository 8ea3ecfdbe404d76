<script setup lang="ts">
import type { Finding } from 'crikit';
import { shallowRef } from 'vue';
import { usePlayground } from '../composables/use-playground.js';
import { summarise, worded } from '../logic/wording.js';
import type { NodePath } from '../protocol.js';
import ActionButton from './ActionButton.vue';

const LISTED_FINDINGS = 100;

const { path } = defineProps<{ path: NodePath }>();
const { tasks } = usePlayground();
const findings = shallowRef<Finding[]>();

const verify = (): Promise<void> =>
  tasks.act('Verifying', async (call) => void (findings.value = await call('verify', path)));
</script>

<template>
  <ActionButton @act="verify">Verify</ActionButton>
  <div v-if="findings" class="findings pg-card" role="status">
    <strong>{{ summarise(findings) }}</strong>
    <p v-for="(finding, index) in findings.slice(0, LISTED_FINDINGS)" :key="index">
      <span class="pg-badge">{{ finding.kind === 'note' ? finding.severity : finding.kind }}</span>
      {{ [...finding.path, worded(finding)].join(' › ') }}
    </p>
    <p v-if="findings.length > LISTED_FINDINGS" class="pg-muted">And {{ findings.length - LISTED_FINDINGS }} more.</p>
  </div>
</template>

<style scoped>
.findings {
  display: grid;
  gap: 6px;
  width: 100%;
  overflow-wrap: anywhere;
}
</style>
