<script setup lang="ts">
import { usePlayground } from '../composables/use-playground.js';
import AppIcon from './AppIcon.vue';

const { jobs, messages } = usePlayground().tasks;
</script>

<template>
  <div class="status">
    <div aria-live="polite">
      <div v-if="messages.length > 0" class="toast">
        <ul class="messages" tabindex="0" aria-label="Messages">
          <li v-for="{ kind, text } in messages" :key="text" :class="kind">
            {{ text }}
          </li>
        </ul>
        <button type="button" class="dismiss" aria-label="Dismiss the messages" @click="messages = []">
          <AppIcon name="close" />
        </button>
      </div>
    </div>
    <div v-for="job in jobs.slice(0, 1)" :key="job.id" class="toast job">
      <div class="meter">
        <p class="pg-clip">{{ job.label }}…</p>
        <progress v-if="job.fraction === null" :aria-label="job.label" />
        <progress v-else :value="job.fraction" :aria-label="job.label" />
      </div>
      <button type="button" class="pg-button" @click="job.cancel">Cancel</button>
    </div>
  </div>
</template>

<style scoped>
/* Messages take room of their own, since over the page they would hide its buttons. */
.status {
  position: relative;
}

.toast {
  display: flex;
  gap: 12px;
  align-items: flex-start;
  padding: 10px 20px;
  border-top: var(--pg-line);
  background: var(--vp-c-bg-elv);
}

/* Work that ends at once should not flash past. */
.job {
  position: fixed;
  z-index: 20;
  top: calc(var(--vp-nav-height) + 8px);
  left: 50%;
  width: min(380px, 92vw);
  border: var(--pg-line);
  border-radius: 12px;
  box-shadow: var(--vp-shadow-3);
  translate: -50%;
  align-items: center;
  animation: appear 0.15s 0.4s backwards;
}

@keyframes appear {
  from {
    visibility: hidden;
    opacity: 0;
  }
}

.meter,
.messages {
  flex: 1;
  min-width: 0;
}

progress {
  width: 100%;
  accent-color: var(--vp-c-brand-1);
}

.messages {
  display: grid;
  gap: 6px;
  max-height: 20vh;
  overflow-y: auto;
}

li {
  padding-left: 10px;
  border-left: 3px solid var(--vp-c-brand-1);
  overflow-wrap: anywhere;
}

.warning {
  border-color: var(--vp-c-warning-1);
}

.error {
  border-color: var(--vp-c-danger-1);
}

.dismiss {
  padding: 3px;
  color: var(--vp-c-text-2);
}
</style>
