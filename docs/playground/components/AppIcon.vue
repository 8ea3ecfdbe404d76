<script setup lang="ts">
const OUTLINES = {
  box: 'M4 7l8-4 8 4v10l-8 4-8-4zM4 7l8 4 8-4M12 11v10',
  film: 'M3 5h18v14H3zM7 5v14M17 5v14M3 12h4M17 12h4',
  loop: 'M4 12V9a3 3 0 0 1 3-3h12M16 3l3 3-3 3M20 12v3a3 3 0 0 1-3 3H5M8 21l-3-3 3-3',
  minus: 'M5 12h14',
  next: 'M6 6l9 6-9 6zM18 6v12',
  plus: 'M5 12h14M12 5v14',
  previous: 'M18 6l-9 6 9 6zM6 6v12',
  undo: 'M8 5L4 9l4 4M4 9h11a5 5 0 0 1 0 10h-4',
  volume: 'M4 10v4h4l5 4V6l-5 4zM17 9a4 4 0 0 1 0 6',
  chevron: 'M9 6l6 6-6 6',
  close: 'M6 6l12 12M18 6L6 18',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  file: 'M6 3h8l4 4v14H6zM14 3v4h4',
  folder: 'M3 6h6l2 2h10v11H3z',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
  pause: 'M7 5h3v14H7zM14 5h3v14h-3z',
  play: 'M8 5l11 7-11 7z',
  swap: 'M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4',
  wave: 'M4 10v4M8 6v12M12 3v18M16 8v8M20 11v2',
};

const { name, size = 16 } = defineProps<{ name: keyof typeof OUTLINES; size?: number }>();
</script>

<template>
  <svg
    viewBox="0 0 24 24"
    :width="size"
    :height="size"
    :class="{ solid: name === 'play' || name === 'pause' }"
    aria-hidden="true"
  >
    <path :d="OUTLINES[name]" />
  </svg>
</template>

<style scoped>
svg {
  flex: none;
  fill: none;
  stroke: currentcolor;
  stroke-linecap: round;
  stroke-linejoin: round;
  stroke-width: 2;
}

.solid {
  fill: currentcolor;
}
</style>
