// Without the default theme's web font, so that text is set in the reader's own.
import DefaultTheme from 'vitepress/theme-without-fonts';
import './reference.css';

export default DefaultTheme;
