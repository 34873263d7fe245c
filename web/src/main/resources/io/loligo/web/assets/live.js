// Keeps a page current. The server renders everything; this swaps in the parts marked data-live, and follows the log.

import {followLog} from './log.js';

const pause = millis => new Promise(resume => setTimeout(resume, millis));

function localiseTimes(root) {
  for (const time of root.querySelectorAll('time')) {
    time.textContent = new Date(time.dateTime).toLocaleString([], {dateStyle: 'medium', timeStyle: 'short'});
  }
}

function swap(part, fresh) {
  const selecting = !getSelection().isCollapsed && part.contains(getSelection().anchorNode);
  if (!fresh || selecting || fresh.innerHTML === part.innerHTML) return;
  const focused = part.contains(document.activeElement) && document.activeElement.getAttribute('href');
  const scrolled = [...part.querySelectorAll('.list')].map(list => [list.id, list.scrollTop]);
  part.replaceChildren(...fresh.childNodes);
  for (const [id, top] of scrolled) document.getElementById(id)?.scrollTo(0, top);
  if (focused) part.querySelector(`[href="${CSS.escape(focused)}"]`)?.focus({preventScroll: true});
}

async function refresh() {
  const reply = await fetch(location.href, {headers: {'Loligo-Refresh': 'yes'}});
  if (!reply.ok) return;
  const page = new DOMParser().parseFromString(await reply.text(), 'text/html');
  localiseTimes(page);
  for (const part of document.querySelectorAll('[data-live]')) swap(part, page.getElementById(part.id));
}

async function followStore() {
  let stale = false;
  let changes = null;
  // A browser allows six connections to a host, so background tabs close their event streams.
  const connect = () => {
    changes?.close();
    if (document.hidden) return;
    changes = new EventSource('/changes');
    changes.addEventListener('change', () => { stale = true; });
    changes.onopen = changes.onerror = event => { document.getElementById('offline').hidden = event.type === 'open'; };
  };
  document.addEventListener('visibilitychange', connect);
  connect();
  for (let tick = 1; ; tick++) {
    await pause(250);
    const clocksRun = tick % 20 === 0 && !document.hidden && document.querySelector('.status.running, .status.booting');
    if (stale || clocksRun) {
      stale = false;
      await refresh().catch(() => {});
    }
  }
}

localiseTimes(document);
if (document.querySelector('[data-live]')) followStore();
const log = document.getElementById('log');
if (log) followLog(log, pause);
